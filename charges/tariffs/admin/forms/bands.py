"""All of a year's bands, or all its seasons, as one grid."""

import copy
from collections import Counter
from decimal import Decimal

from django import forms
from pydantic import ValidationError

from charges.engine import Season, ServiceKind, faults_in
from charges.tariffs.admin.forms.base import Figure, Text, tick
from charges.tariffs.admin.forms.grids import ROW, TEST, Column, GridForm
from charges.tariffs.admin.forms.services import in_order_of
from charges.tariffs.documents.editing import Data

_NEEDED = "Fill this in, or remove the row."


class DayOfYearField(Text):
    def clean(self, value: object) -> str:
        if not (text := super().clean(value)):
            return ""
        data = {"value": "any", "label": "Any", "starts": text}
        try:
            return Season.model_validate(data).starts
        except ValidationError as error:
            raise forms.ValidationError(faults_in(error, data)[0].message) from None


class ListForm(GridForm):
    """Its part holds one of the document's lists, and each entry is a row that starts with a code and a label."""

    def draw(self) -> None:
        self.add_plain_column("value", "Code", Text(max_length=200))
        self.add_plain_column("label", "Label", Text())

    def check_row(self, number: int, row: Data) -> None:
        for key in ("value", "label"):
            self.fault_at(number, key, "" if row[key] else _NEEDED)

    def add_plain_column(self, key: str, label: str, field: forms.Field) -> None:
        fields = (copy.deepcopy(field) for _ in self.lines[ROW])
        self.add_column(Column(key, label), fields, [entry[key] for entry in self.written])


class BandsForm(ListForm):
    rows_key = "bands"
    advice = (
        "Supply points are registered on a band by its code. Its yearly use includes the lower limit and not the "
        "upper: leave both blank for a special agreement. A band with conditions is open only where they hold."
    )
    can_add = {TEST: "Add a condition"}

    def draw(self) -> None:
        super().draw()
        self.add_plain_column("from_m3", "From (m³ a year)", Figure())
        self.add_plain_column("to_m3", "Under (m³ a year)", Figure())
        conditions = [_numbered(band["when"]) for band in self.written]
        facts = list(dict.fromkeys(key for each in conditions for key in each))
        self.add_test_columns(
            [name for name, _ in facts], [[each.get(key, "") for each in conditions] for key in facts]
        )
        supplies = [each.code for each in self.document.services if each.kind is ServiceKind.SUPPLY]
        self.services = list(dict.fromkeys([*supplies, *(code for band in self.written for code in band["services"])]))
        for code in self.services:
            column, ticked = (
                Column(f"for-{code}", self.words.service(code)),
                [code in b["services"] for b in self.written],
            )
            self.add_column(column, (tick("") for _ in self.lines[ROW]), ticked)

    def check_row(self, number: int, row: Data) -> None:
        super().check_row(number, row)
        low, high = row["from_m3"], row["to_m3"]
        if low and Decimal(low) < 0:
            self.fault_at(number, "from_m3", "A yearly use cannot be below zero.")
        elif high and Decimal(high) <= Decimal(low or 0):
            self.fault_at(number, "to_m3", "The upper limit must be more than the lower.")
        if not self._services_of(row):
            key = f"for-{self.services[0]}" if self.services else "value"
            self.fault_at(number, key, "Tick the supply services that this band is for.")

    def _services_of(self, row: Data) -> list[str]:
        return [code for code in self.services if row[f"for-{code}"]]

    def changes(self) -> Data:
        bands = []
        for number, row in self.filled_rows():
            was = self.written[number] if number < len(self.written) else {"when": [], "services": []}
            when = [{"fact": self.cleaned_data[key], "test": row[key]} for key in self.test_keys if row[key]]
            bands.append(
                {key: row[key] for key in ("value", "label", "from_m3", "to_m3")}
                | {"services": in_order_of(was["services"], self._services_of(row))}
                | {"when": in_order_of(was["when"], when)}
            )
        return {"bands": bands}


def _numbered(conditions: list[Data]) -> dict[tuple[str, int], str]:
    """Each test by its fact, and by which test of that fact it is, since a band may have two."""
    seen: Counter[str] = Counter()
    tests = {}
    for condition in conditions:
        seen[condition["fact"]] += 1
        tests[condition["fact"], seen[condition["fact"]]] = condition["test"]
    return tests


class SeasonsForm(ListForm):
    rows_key = "seasons"
    advice = (
        "Each season lasts until the next one starts, on a day such as 1 May. "
        "To price by season, test Season in a rule or a table."
    )

    def draw(self) -> None:
        super().draw()
        self.add_plain_column("starts", "Starts on", DayOfYearField())
        self.taken: set[tuple[str, str]] = set()

    def check_row(self, number: int, row: Data) -> None:
        super().check_row(number, row)
        self.fault_at(number, "starts", "" if row["starts"] else _NEEDED)
        for key, message in (("value", "Another season has this code."), ("starts", "Another season starts then.")):
            entry = key, str(row[key]).lower()
            self.fault_at(number, key, message if entry in self.taken else "")
            self.taken.add(entry)

    def changes(self) -> Data:
        return {"seasons": [row for _, row in self.filled_rows()]}
