from collections.abc import Sequence
from decimal import Decimal

from django import forms
from django.http import QueryDict

from charges.engine import Rate, TimeUnit
from charges.engine.schema.fields import plain
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import Figure, PartForm, Prose, Reference, Text, choice_of, tick
from charges.tariffs.forms.options import Files


class RateForm(PartForm):
    section = "rates"

    ref = Reference(label="Reference", help_text="As the document numbers it. A further column is 2.01/abortive.")
    description = Text(required=True)
    amount = Figure(label="Amount (£)", help_text="With all its places. Blank if it is missing or on application.")
    status = choice_of(labels.RATE_STATUSES)
    unit = Text(
        initial="each",
        max_length=100,
        suggestions="units",
        help_text="What one of it is. A supply's fixed charge is for a year, a month or a day.",
    )
    vat = choice_of(labels.VAT_TREATMENTS, label="VAT")
    clause = Text(max_length=100)
    group = Text(max_length=100, suggestions="groups", help_text="Its heading in the schedule of charges.")
    recurrence = choice_of(labels.RECURRENCES, label="Billed")
    deposit = tick("It is a deposit, which is returned")
    parameter = tick("It is not a price", help_text="A share, a volume or a strength. An uplift leaves it alone.")
    note = Prose()

    def prepare(self) -> None:
        rates = self.document.rates
        self.suggestions = {
            "groups": {rate.group: "" for rate in rates if rate.group},
            "units": dict.fromkeys(["each", "m³", *TimeUnit, "hour", *(rate.unit for rate in rates if rate.unit)], ""),
        }


class GridForm(forms.Form):
    """An amount for each rate shown, with the amount that was there when the page was drawn."""

    def __init__(self, data: QueryDict | None = None, files: Files | None = None, *, rates: Sequence[Rate]) -> None:
        super().__init__(data, files)
        self.rates = [rate for rate in rates if not self.is_bound or f"was:{rate.ref}" in self.data]
        for rate in self.rates:
            amount = "" if rate.amount is None else plain(rate.amount)
            field = Figure(label=f"Rate {rate.ref}", initial=amount)
            field.widget.attrs |= {"aria-label": f"Amount of {rate.ref}", "class": "amount"}
            if rate.amount is None:
                field.widget.attrs["placeholder"] = labels.RATE_STATUSES[rate.status]
            self.fields[f"amount:{rate.ref}"] = field
            self.fields[f"was:{rate.ref}"] = Figure(initial=amount, widget=forms.HiddenInput())

    def cells(self, rate: Rate) -> list[forms.BoundField]:
        return [self[f"amount:{rate.ref}"], self[f"was:{rate.ref}"]]

    def clean(self) -> None:
        self.amounts: dict[str, tuple[Decimal | None, Decimal]] = {}
        for rate in self.rates:
            name = f"amount:{rate.ref}"
            was, typed = self.cleaned_data.get(f"was:{rate.ref}"), self.cleaned_data.get(name)
            if typed == was or name in self.errors:
                continue
            if typed:
                self.amounts[rate.ref] = (Decimal(was) if was else None, Decimal(typed))
            else:
                self.add_error(name, "Give an amount. To mark it as missing or on application, open the rate.")
