from contextlib import suppress
from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.utils import timezone

from portal.core.errors import RefusalError
from portal.core.forms import DateField, LongTextField, PoundsField
from portal.core.money import format_pounds, to_pounds
from workorders.forms.base import MoveForm
from workorders.models import QuotationLine
from workorders.operations.quotations import usual_validity
from workorders.pricing.quoting import Cost, Labour, StandardCharge, quotation_lines, standard_rates
from workorders.queries.context import schedule_of
from workorders.queries.progress import possible_results

STANDARD_ROWS = 3
COST_ROWS = 40


def _quantity(label: str, places: int = 2) -> forms.DecimalField:
    widget = forms.TextInput({"inputmode": "decimal", "aria-label": label})
    return forms.DecimalField(
        label=label, required=False, min_value=0, max_digits=9, decimal_places=places, widget=widget
    )


class QuotationForm(MoveForm):
    """A revision starts from the last quotation, and a first one from the standard price if there is one."""

    scope = LongTextField(label="The work", help_text="What the price covers, and why the job is not standard.")
    valid_until = DateField()

    def prepare(self) -> None:
        self.tariff = schedule_of(self.order).tariff
        self.labour_rates = [rate for rate in self.tariff.labour_rates(self.order.service) if rate.amount is not None]
        self.overtime_percent = self.tariff.terms_for(self.order.service).overtime_percent
        self.initial["valid_until"] = usual_validity(self.order, timezone.localdate())
        self._start_from_last()
        self.standard_count = max(STANDARD_ROWS, sum(name.startswith("standard_") for name in self.initial))
        self.cost_count = max(COST_ROWS, sum(name.startswith("cost_") for name in self.initial))
        self._add_fields()

    @property
    def standard_rows(self) -> list[tuple[Any, ...]]:
        return [(self[f"standard_{row}"], self[f"quantity_{row}"]) for row in range(self.standard_count)]

    @property
    def labour_rows(self) -> list[tuple[Any, ...]]:
        return [(rate, self[f"hours_{row}"], self[f"overtime_{row}"]) for row, rate in enumerate(self.labour_rates)]

    @property
    def cost_rows(self) -> list[tuple[Any, ...]]:
        return [(self[f"cost_{row}"], self[f"amount_{row}"]) for row in range(self.cost_count)]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for row in range(self.cost_count):
            pair = (f"cost_{row}", f"amount_{row}")
            if all(name in data for name in pair) and bool(data[pair[0]]) != bool(data[pair[1]]):
                self.add_error(pair[bool(data[pair[0]])], "A cost needs both a description and an amount.")
        return data

    def arguments(self) -> dict[str, Any]:
        return {
            **{name: self.cleaned_data[name] for name in ("scope", "valid_until", "seen")},
            **self._parts(self.cleaned_data),
        }

    def lines_so_far(self) -> list[QuotationLine]:
        entered = self.data if self.is_bound else self.so_far or self.initial
        data = {}
        for name, field in self.fields.items():
            with suppress(forms.ValidationError):
                data[name] = field.clean(entered.get(name))
        try:
            return quotation_lines(self.tariff, self.order.service, **self._parts(data))
        except RefusalError:
            return []

    def _parts(self, data: dict[str, Any]) -> dict[str, Any]:
        def number(name: str) -> Decimal:
            return data.get(name) or Decimal(0)

        standard = [(data.get(f"standard_{row}"), number(f"quantity_{row}")) for row in range(self.standard_count)]
        costs = [(data.get(f"cost_{row}"), number(f"amount_{row}")) for row in range(self.cost_count)]
        rates = enumerate(self.labour_rates)
        return {
            "standard": [StandardCharge(ref, quantity or Decimal(1)) for ref, quantity in standard if ref],
            "labour": [Labour(rate.ref, number(f"hours_{row}"), number(f"overtime_{row}")) for row, rate in rates],
            "costs": [Cost(description, amount) for description, amount in costs if description and amount],
        }

    def _add_fields(self) -> None:
        choices: list[Any] = [("", "None")]
        for group, rates in groupby(standard_rates(self.tariff, self.order.service), lambda rate: rate.group):
            priced = [(r.ref, f"{r.ref} {r.description} ({format_pounds(r.amount or Decimal(0))})") for r in rates]
            choices.append((group or "Other", priced))
        for row in range(self.standard_count):
            label = f"Further standard charge {row}" if row else "Nearest standard charge"
            widget = forms.Select({"aria-label": label})
            self.fields[f"standard_{row}"] = forms.ChoiceField(
                label=label, choices=choices, required=False, widget=widget
            )
            self.fields[f"quantity_{row}"] = _quantity(f"Quantity {row + 1}", 4)
            self.fields[f"quantity_{row}"].widget.attrs["placeholder"] = "1"
        for row, rate in enumerate(self.labour_rates):
            self.fields[f"hours_{row}"] = _quantity(f"{rate.description}: hours")
            self.fields[f"overtime_{row}"] = _quantity(f"{rate.description}: overtime")
        for row in range(self.cost_count):
            self.fields[f"cost_{row}"] = forms.CharField(label=f"Cost {row + 1}", max_length=200, required=False)
            self.fields[f"amount_{row}"] = PoundsField(label=f"Amount {row + 1}", min_value=0, required=False)
            for field in (self.fields[f"cost_{row}"], self.fields[f"amount_{row}"]):
                # The stylesheet tells an empty row by its placeholder, and shows only the first of them.
                field.widget.attrs.update({"aria-label": field.label, "placeholder": " "})

    def _start_from_last(self) -> None:
        last, kinds = self.order.quotations.last(), QuotationLine.Kind
        lines = list(last.lines.all()) if last else []
        standard = [(line.ref, line.quantity) for line in lines if line.kind == kinds.STANDARD]
        if last is None:
            results = possible_results(self.order, {"non_standard": False})
            dearest = max(results, key=lambda result: result.net or 0, default=None)
            standard = [(line.ref, line.quantity) for line in (dearest.lines if dearest else ()) if line.amount > 0]
        self.initial["scope"] = last.scope if last else ""
        for row, (ref, quantity) in enumerate(standard):
            self.initial.update({f"standard_{row}": ref, f"quantity_{row}": f"{quantity.normalize():f}"})
        for row, line in enumerate(line for line in lines if line.kind == kinds.COST):
            self.initial.update({f"cost_{row}": line.description, f"amount_{row}": to_pounds(line.amount_pence)})
        rows = {rate.ref: row for row, rate in enumerate(self.labour_rates)}
        for line in lines:
            if line.kind in (kinds.LABOUR, kinds.OVERTIME) and line.ref in rows:
                name = "hours" if line.kind == kinds.LABOUR else "overtime"
                self.initial[f"{name}_{rows[line.ref]}"] = f"{line.quantity.normalize():f}"
