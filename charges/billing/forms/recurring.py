from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.utils import timezone

from charges.billing.forms.fields import OnceForm, RetailerField
from charges.engine import Rate
from portal.core.forms import DateField
from portal.core.money import format_pounds

SPID = RegexValidator(r"^[0-9]{9}[0-9X][WS][0-9][0-9X]\Z", "A SPID has 13 characters, such as 3999001003W15.")


class RecurringItemForm(OnceForm):
    retailer = RetailerField()
    starts_on = DateField(label="First day", initial=timezone.localdate)
    quantity = forms.DecimalField(initial=1, min_value=Decimal("0.01"), max_digits=8, decimal_places=2)
    spid = forms.CharField(label="SPID", required=False, validators=[SPID])
    their_reference = forms.CharField(label="Retailer's reference", max_length=200, required=False)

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
        self.order_fields(["retailer", "ref", "deposit_ref"])


def _choices(rates: Sequence[Rate], *, deposits: bool) -> list[tuple[str, str]]:
    return [
        (r.ref, f"{r.description}: {format_pounds(r.amount or Decimal(0))}") for r in rates if r.deposit == deposits
    ]


class EndForm(forms.Form):
    ends_on = DateField(
        label="Last day", initial=timezone.localdate, help_text="A period that has started by then is charged in full."
    )
