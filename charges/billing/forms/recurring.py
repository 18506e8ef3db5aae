from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.utils import timezone

from charges.billing.forms.fields import OnceForm, RetailerField
from charges.engine import Rate
from portal.core.forms import DateField, NumberField, TextField
from portal.core.inputs import Input, declare
from portal.core.money import format_pounds
from portal.core.readers import SPID, Number

SPID_SHAPE = RegexValidator(r"^[0-9]{9}[0-9X][WS][0-9][0-9X]\Z", "A SPID has 13 characters, such as 3999001003W15.")
QUANTITY = Number(places=2, minimum=Decimal("0.01"), maximum=Decimal("999999.99"))


class NewRecurringItemForm(OnceForm):
    retailer = RetailerField()
    ref = forms.CharField(max_length=60, help_text="A recurring rate of the tariff.")
    deposit_ref = forms.CharField(max_length=60, required=False)
    starts_on = DateField(label="First day", initial=timezone.localdate)
    quantity = declare(NumberField(QUANTITY, initial=1), api_required=False)
    spid = TextField(SPID, label="SPID", required=False, validators=[SPID_SHAPE])
    their_reference = forms.CharField(label="Retailer's reference", max_length=200, required=False)


class OfferedItemForm(NewRecurringItemForm):
    """Narrows the references to the rates on offer."""

    def __init__(self, *, rates: Sequence[Rate], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["ref"] = forms.ChoiceField(
            label="Service or hire", choices=[("", "Choose…"), *_choices(rates, deposits=False)]
        )
        self.fields["deposit_ref"] = forms.ChoiceField(
            label="Deposit",
            required=False,
            choices=[("", "None"), *_choices(rates, deposits=True)],
            help_text="It bears no VAT, and is returned at the end.",
        )


def _choices(rates: Sequence[Rate], *, deposits: bool) -> list[tuple[str, str]]:
    return [
        (r.ref, f"{r.description}: {format_pounds(r.amount or Decimal(0))}") for r in rates if r.deposit == deposits
    ]


class EndRecurringItemForm(Input):
    ends_on = DateField(
        label="Last day", initial=timezone.localdate, help_text="A period that has started by then is charged in full."
    )
