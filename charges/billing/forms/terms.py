from django import forms
from django.core.validators import RegexValidator

from charges.billing.models import DocumentType, Terms
from portal.core.forms import DateField

SORT_CODE = RegexValidator(r"^[0-9]{2}-?[0-9]{2}-?[0-9]{2}$", "A sort code has six digits.")
ACCOUNT_NUMBER = RegexValidator(r"^[0-9]{8}$", "An account number has eight digits.")
SECTIONS = {
    "Bank account, as invoices show it": ("bank_account_name", "sort_code", "account_number"),
    "Invoicing": ("invoice_day", "days_after_month", "days_after_receipt"),
    "Late payment": ("reminder_days", "interest_margin", "credit_support_days"),
    "Account codes for the journal": (
        *("debtors_code", "bank_code", "vat_code", "deposits_code", "suspense_code"),
        *("primary_code", "non_primary_code", "interest_code"),
    ),
}


class TermsForm(forms.ModelForm[Terms]):
    sort_code = forms.CharField(required=False, validators=[SORT_CODE])
    account_number = forms.CharField(required=False, validators=[ACCOUNT_NUMBER])

    class Meta:
        model = Terms
        fields = [name for names in SECTIONS.values() for name in names]

    def sections(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[name] for name in names] for title, names in SECTIONS.items()}


class SeriesForm(forms.Form):
    document_type = forms.ChoiceField(
        label="Series", choices=DocumentType.choices, widget=forms.RadioSelect, initial=DocumentType.INVOICE
    )
    next_number = forms.CharField(
        max_length=45, help_text="In full, such as WH-004172. Later numbers count on from it."
    )


class BaseRateForm(forms.Form):
    starts_on = DateField(label="From")
    percent = forms.DecimalField(label="Base rate (%)", max_digits=4, decimal_places=2, min_value=0)
