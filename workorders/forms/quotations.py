from contextlib import suppress
from copy import deepcopy
from decimal import Decimal
from itertools import groupby

from django import forms
from django.utils import timezone

from charges.engine import KnownFact, Rate
from portal.core.errors import RefusalError
from portal.core.forms import DateField, LongTextField, NumberField, PoundsField
from portal.core.inputs import Arguments, Input, RowsField, declare
from portal.core.money import format_pounds, to_pounds
from portal.core.readers import WHOLE_NUMBER, Number
from workorders.forms.base import MoveForm
from workorders.forms.moves import NoteForm
from workorders.models import Quotation, QuotationLine
from workorders.operations.quotations import default_valid_until
from workorders.pricing.quoting import MAX_LINES, Cost, Labour, StandardCharge, quotation_lines, standard_rates
from workorders.queries.context import schedule_of
from workorders.queries.progress import possible_results, quotation_with

STANDARD_ROWS = 3
COST_ROWS = 40


class StandardChargeInput(Input):
    ref = forms.CharField(max_length=60, help_text="A row of the tariff.")
    quantity = NumberField(Number(places=4), min_value=0, required=False)


class LabourInput(Input):
    ref = forms.CharField(max_length=60, help_text="One of the tariff's hourly rates.")
    hours = NumberField(Number(places=2), min_value=0, required=False)
    overtime_hours = NumberField(Number(places=2), min_value=0, required=False)


class CostInput(Input):
    description = forms.CharField(max_length=200)
    amount = declare(PoundsField(min_value=0), api_help="In pounds, before VAT.")


class AnswerQuotationForm(NoteForm):
    revision = declare(
        NumberField(WHOLE_NUMBER, label="Quotation", widget=forms.HiddenInput, min_value=1),
        api_required=False,
        api_help="The `revision` of the quotation that you read. If another is on offer, the answer is a 409.",
    )

    def prepare_page(self) -> None:
        self.initial["revision"] = self._on_offer()
        self.fields["revision"].error_messages["required"] = "Open this page again, and read the quotation on offer."

    def update_version(self) -> None:
        """The page that says what changed also shows the new quotation."""
        super().update_version()
        self.data = {**self.data, "revision": self._on_offer()}

    def _on_offer(self) -> int | None:
        offered = quotation_with(self.order, Quotation.Status.OFFERED)
        return offered.revision if offered else None


class OfferQuotationForm(MoveForm):
    """The API gives three lists of rows, which the page lays out as numbered fields.

    On the page, a revision starts from the last quotation, and a first one from the standard price if there is one.
    """

    scope = LongTextField(label="The work", help_text="What the price covers, and why the job is not standard.")
    valid_until = declare(DateField(), api_required=False, api_help="By default, the wholesaler's usual period.")
    standard = RowsField(StandardChargeInput, max_rows=MAX_LINES, make=StandardCharge)
    labour = RowsField(LabourInput, max_rows=MAX_LINES, make=Labour)
    costs = RowsField(CostInput, max_rows=MAX_LINES, make=Cost)

    standard_count = cost_count = 0

    def prepare_page(self) -> None:
        self.tariff = schedule_of(self.order).tariff
        self.labour_rates = [rate for rate in self.tariff.labour_rates(self.order.service) if rate.amount is not None]
        self.overtime_percent = self.tariff.terms_for(self.order.service).overtime_percent
        self.initial["valid_until"] = default_valid_until(self.order, timezone.localdate())
        self._start_from_last()
        self.standard_count = max(STANDARD_ROWS, sum(name.startswith("standard_") for name in self.initial))
        self.cost_count = max(COST_ROWS, sum(name.startswith("cost_") for name in self.initial))
        self._add_fields()

    @property
    def standard_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"standard_{row}"], self[f"quantity_{row}"]) for row in range(self.standard_count)]

    @property
    def labour_rows(self) -> list[tuple[Rate, forms.BoundField, forms.BoundField]]:
        return [(rate, self[f"hours_{row}"], self[f"overtime_{row}"]) for row, rate in enumerate(self.labour_rates)]

    @property
    def cost_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"cost_{row}"], self[f"amount_{row}"]) for row in range(self.cost_count)]

    def clean(self) -> Arguments:
        data = self.cleaned_data
        for row in range(self.cost_count):
            pair = (f"cost_{row}", f"amount_{row}")
            if all(name in data for name in pair) and bool(data[pair[0]]) != bool(data[pair[1]]):
                self.add_error(pair[bool(data[pair[0]])], "A cost needs both a description and an amount.")
        return data

    def arguments(self) -> Arguments:
        arguments = super().arguments()
        if self.is_api:
            return arguments
        return {name: arguments[name] for name in ("scope", "valid_until", "seen")} | self._parts(arguments)

    def lines_so_far(self) -> list[QuotationLine]:
        entered = self.entered or self.initial
        data = {}
        for name, field in self.fields.items():
            with suppress(forms.ValidationError):
                data[name] = field.clean(entered.get(name))
        try:
            return quotation_lines(self.tariff, self.order.service, **self._parts(data))
        except RefusalError:
            return []

    def _parts(self, data: Arguments) -> Arguments:
        """Gathers the numbered fields into the operation's three lists."""

        def number(name: str, default: int = 0) -> Decimal:
            return Decimal(default) if data.get(name) is None else data[name]

        standard = [(data.get(f"standard_{row}"), number(f"quantity_{row}", 1)) for row in range(self.standard_count)]
        costs = [(data.get(f"cost_{row}"), number(f"amount_{row}")) for row in range(self.cost_count)]
        rates = enumerate(self.labour_rates)
        return {
            "standard": [StandardCharge(ref, quantity) for ref, quantity in standard if ref],
            "labour": [Labour(rate.ref, number(f"hours_{row}"), number(f"overtime_{row}")) for row, rate in rates],
            "costs": [Cost(description, amount) for description, amount in costs if description and amount],
        }

    def _add_fields(self) -> None:
        choices: list[tuple[str, str | list[tuple[str, str]]]] = [("", "None")]
        for group, rates in groupby(standard_rates(self.tariff, self.order.service), lambda rate: rate.group):
            priced = [(r.ref, f"{r.ref} {r.description} ({format_pounds(r.amount or Decimal(0))})") for r in rates]
            choices.append((group or "Other", priced))
        for row in range(self.standard_count):
            label = f"Further standard charge {row}" if row else "Nearest standard charge"
            widget = forms.Select({"aria-label": label})
            self.fields[f"standard_{row}"] = forms.ChoiceField(
                label=label, choices=choices, required=False, widget=widget
            )
            self.fields[f"quantity_{row}"] = _cell(StandardChargeInput, "quantity", f"Quantity {row + 1}", "1")
        for row, rate in enumerate(self.labour_rates):
            self.fields[f"hours_{row}"] = _cell(LabourInput, "hours", f"{rate.description}: hours")
            self.fields[f"overtime_{row}"] = _cell(LabourInput, "overtime_hours", f"{rate.description}: overtime")
        for row in range(self.cost_count):
            self.fields[f"cost_{row}"] = _cell(CostInput, "description", f"Cost {row + 1}")
            self.fields[f"amount_{row}"] = _cell(CostInput, "amount", f"Amount {row + 1}")

    def _start_from_last(self) -> None:
        last, kinds = self.order.quotations.last(), QuotationLine.Kind
        lines = list(last.lines.all()) if last else []
        standard = [(line.ref, line.quantity) for line in lines if line.kind == kinds.STANDARD]
        if last is None:
            results = possible_results(self.order, {KnownFact.NON_STANDARD: False})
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


def _cell(row: type[Input], name: str, label: str, placeholder: str = " ") -> forms.Field:
    """A row's field as a cell of the page's table. The stylesheet tells an empty row by its placeholder."""
    field = deepcopy(row.base_fields[name])
    field.label, field.required = label, False
    field.widget.attrs.update({"aria-label": label, "placeholder": placeholder})
    return field
