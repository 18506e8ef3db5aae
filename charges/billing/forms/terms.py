from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from charges.billing.models import DocumentType, Terms
from portal.core.forms import DateField, NumberField
from portal.core.inputs import Input, declare
from portal.core.readers import Number

SORT_CODE = RegexValidator(r"^[0-9]{2}-?[0-9]{2}-?[0-9]{2}$", "A sort code has six digits.")
ACCOUNT_NUMBER = RegexValidator(r"^[0-9]{8}$", "An account number has eight digits.")
SECTIONS = {
    "Bank account, as invoices show it": ("bank_account_name", "sort_code", "account_number"),
    "Invoicing": ("invoice_day", "days_after_month", "days_after_receipt", "time_of_supply"),
    "Late payment": ("reminder_days", "interest_margin", "interest_margin_from", "credit_support_days"),
    "Account codes for the journal": (
        *("debtors_code", "bank_code", "vat_code", "deposits_code", "suspense_code"),
        *("primary_code", "non_primary_code", "interest_code", "accrued_code", "bad_debts_code"),
    ),
}


def _field_for(column: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """The column's usual field, except that a number is read as all numbers are, within the column's own bounds."""
    usual = column.formfield(**options)
    if not isinstance(usual, forms.IntegerField):
        return usual
    reader = Number(
        places=getattr(column, "decimal_places", 0),
        minimum=max(each.limit_value for each in column.validators if isinstance(each, MinValueValidator)),
        maximum=min(each.limit_value for each in column.validators if isinstance(each, MaxValueValidator)),
    )
    field = NumberField(reader, label=usual.label, help_text=usual.help_text, required=usual.required)
    return declare(field, api_null=column.null)


class BillingTermsForm(Input, forms.ModelForm[Terms]):
    sort_code = forms.CharField(required=False, validators=[SORT_CODE])
    account_number = forms.CharField(required=False, validators=[ACCOUNT_NUMBER])
    interest_margin_from = DateField(
        label="That margin applies from", required=False, help_text="Leave it empty for a change from today."
    )

    class Meta:
        model = Terms
        fields = [name for names in SECTIONS.values() for name in names if name != "interest_margin_from"]
        formfield_callback = _field_for

    def clean(self) -> None:
        # These may be left out, and then stay as they are.
        for name in ("time_of_supply", "accrued_code", "bad_debts_code"):
            if self.cleaned_data.get(name) == "":
                self.cleaned_data[name] = getattr(self.instance, name)

    def sections(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[name] for name in names] for title, names in SECTIONS.items()}


class NumberSeriesForm(Input):
    document_type = declare(
        forms.ChoiceField(
            label="Series", choices=DocumentType.choices, widget=forms.RadioSelect, initial=DocumentType.INVOICE
        ),
        api_name="type",
    )
    next_number = forms.CharField(
        max_length=45, help_text="In full, such as WH-004172. Later numbers count on from it."
    )


class BaseRateForm(Input):
    starts_on = DateField(label="From")
    percent = NumberField(Number(places=2, minimum=0, maximum=Decimal("99.99"), unit="%"), label="Base rate (%)")


class VatRateForm(Input):
    starts_on = DateField(label="From")
    percent = NumberField(Number(places=2, minimum=0, maximum=Decimal("99.99"), unit="%"), label="Standard rate (%)")
