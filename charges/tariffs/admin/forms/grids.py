"""A form that is a grid, with a field for each cell.

Each row and column has a number that it keeps while the page is open. Adding, moving or removing one only changes
the list of those numbers, so what has been typed stays with its row. Nothing is saved until the whole grid is.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar, NamedTuple

from django import forms

from charges.engine import FactType, Fault
from charges.engine.faults import UnclearError
from charges.engine.rules.conditions import ANY, compile_check
from charges.tariffs.admin.forms.base import REDRAWS, PartForm, Text, choice_of
from charges.tariffs.documents.editing import Data, Path
from charges.tariffs.forms.rows import MAX_ROWS
from portal.core.errors import RefusalError

ROW, TEST, ANSWER = "row", "test", "answer"
LIMITS = {ROW: MAX_ROWS, TEST: 12, ANSWER: 30}


class Column(NamedTuple):
    key: str
    label: str
    # The field in its heading, and the kind and number by which it is removed.
    heading: forms.BoundField | None = None
    line: str = ""


class Cell(NamedTuple):
    field: forms.BoundField
    hint: str


class Row(NamedTuple):
    line: str
    cells: list[Cell]
    remarks: list[str]


class GridForm(PartForm):
    page = "tariffs/admin/grid_form.html"
    # The list in the part that holds the rows.
    rows_key: ClassVar[str] = "rows"
    advice: ClassVar[str] = ""
    # The kinds of column that can be added, and what each button says.
    can_add: ClassVar[dict[str, str]] = {}
    above_grid: ClassVar[tuple[str, ...]] = ()
    below_grid: ClassVar[tuple[str, ...]] = ()

    def prepare(self) -> None:
        self.is_redraw = self.is_redraw or "grid" in self.data
        self.written = self.part.get(self.rows_key, [])
        self.columns: list[Column] = []
        self.lines: dict[str, list[int]] = {}
        self.remarks: dict[int | None, list[str]] = {}
        self._focus: tuple[str, int] | None = None
        self.arrange(ROW, len(self.written) or 2)
        self.draw()
        self._place_cursor()

    def draw(self) -> None:
        """Adds the columns, and any fields outside the grid."""
        raise NotImplementedError

    def arrange(self, kind: str, written: int) -> list[int]:
        """The numbers of the rows, or of one kind of column, after any button that was pressed."""
        numbers = list(range(written))
        if self.is_bound:
            posted = self.data.getlist(kind)  # type: ignore[attr-defined]
            numbers = list(dict.fromkeys(int(n) for n in posted if n.isdecimal() and len(n) < 6))
        limit = max(LIMITS[kind], written)
        if len(numbers) > limit:
            raise RefusalError(f"A grid can have at most {limit} {'rows' if kind == ROW else 'such columns'}.")
        verb, _, line = self.data.get("grid", "").partition(" ")
        at = next((n for n, number in enumerate(numbers) if line == f"{kind}-{number}"), None)
        if verb == "add" and (at is not None or line == kind) and len(numbers) < limit:
            self._focus = kind, max(written - 1, *numbers, -1) + 1
            numbers.insert(len(numbers) if at is None else at + 1, self._focus[1])
        elif verb == "up" and at:
            numbers.insert(at - 1, numbers.pop(at))
            self._focus = (kind, numbers[0]) if at == 1 else None
        elif verb == "remove" and at is not None:
            del numbers[at]
            self._focus = (kind, numbers[min(at, len(numbers) - 1)]) if numbers else None
        self.lines[kind] = numbers
        return numbers

    def _place_cursor(self) -> None:
        if self._focus:
            kind, number = self._focus
            name = _cell(number, self.columns[0].key) if kind == ROW and self.columns else f"{kind}-{number}"
            if name in self.fields:
                self.fields[name].widget.attrs["autofocus"] = True

    def add_column(self, column: Column, fields: Iterable[forms.Field], written: Sequence[object]) -> None:
        """`fields` has one for each row. `written` has the values of the rows that the part already has."""
        self.columns.append(column)
        for position, (number, field) in enumerate(zip(self.lines[ROW], fields, strict=False), start=1):
            name = _cell(number, column.key)
            field.label, field.required = f"{column.label}, row {position}", False
            field.widget.attrs["aria-label"] = field.label
            self.fields[name] = field
            self.initial[name] = written[number] if number < len(written) else None

    def add_test_columns(self, facts: Sequence[str], tests: Sequence[Sequence[str]]) -> None:
        """Columns that each test a fact, which is chosen in the heading. `tests` has each written column's cells."""
        choices = self.fact_choices(also=facts, where=lambda fact: fact.type is not FactType.LIST)
        for position, number in enumerate(self.arrange(TEST, len(facts)), start=1):
            key, label = f"{TEST}-{number}", f"Fact to test {position}"
            widget = forms.Select(REDRAWS | {"aria-label": label})
            self.fields[key] = forms.ChoiceField(
                label=label, choices=[("", "Choose a fact…"), *choices[1:]], widget=widget
            )
            self.fields[key].error_messages["required"] = "Choose a fact, or remove the column."
            self.initial[key] = facts[number] if number < len(facts) else ""
            fact, written = self.current(key) or "", tests[number] if number < len(tests) else []
            column = Column(key, self.words.fact(fact) if fact else label, self[key], key)
            self.add_column(column, (self.test_field(fact, written) for _ in self.lines[ROW]), written)

    def test_field(self, name: str, written: Sequence[str]) -> forms.Field:
        fact = self.words.facts.get(name)
        if fact is None or not (fact.choices or fact.type is FactType.FLAG):
            return Text(max_length=200)
        values = [choice.value for choice in fact.choices]
        kept = [test for test in dict.fromkeys(written) if test and not self.fault_in_test(name, test)]
        tests = [*(values or ["yes", "no"]), *(f"not {value}" for value in values), ANY, *kept]
        return choice_of({test: self.words.test(name, test) for test in tests}, blank="")

    def fault_in_test(self, name: str, test: str) -> str:
        try:
            if test != ANY and name in self.words.facts:
                compile_check(self.words.facts[name], test)
        except UnclearError as error:
            return str(error)
        return ""

    @property
    def test_keys(self) -> list[str]:
        return [f"{TEST}-{number}" for number in self.lines.get(TEST, [])]

    def filled_rows(self) -> Iterator[tuple[int, Data]]:
        """Each row's number and cleaned cells. One with nothing in it is passed over."""
        for number in self.lines[ROW]:
            names = {column.key: _cell(number, column.key) for column in self.columns}
            if any(self.cleaned_data.get(name) or name in self.errors for name in names.values()):
                yield number, {key: self.cleaned_data.get(name) for key, name in names.items()}

    def fault_at(self, number: int, key: str, message: str) -> None:
        """A cell shows only its first fault."""
        if message and _cell(number, key) not in self.errors:
            self.add_error(_cell(number, key), message)

    def clean(self) -> Data:
        for number, row in list(self.filled_rows()):
            for key in filter(row.get, self.test_keys):
                self.fault_at(number, key, self.fault_in_test(self.cleaned_data.get(key, ""), row[key]))
            self.check_row(number, row)
        return super().clean()

    def check_row(self, number: int, row: Data) -> None:
        raise NotImplementedError

    def hint_for(self, column: Column, value: object) -> str:
        return ""

    def show_findings(self, faults: Iterable[Fault], path: Path) -> None:
        """What the checks say of the grid as it was last saved, each under its row if it names one."""
        for fault in faults:
            if fault.path[: len(path)] == tuple(path):
                number = next((step for step in fault.path[len(path) :] if isinstance(step, int)), None)
                self.remarks.setdefault(number, []).append(fault.message)

    @property
    def fields_above(self) -> list[forms.BoundField]:
        return [self[name] for name in self.above_grid]

    @property
    def fields_below(self) -> list[forms.BoundField]:
        return [self[name] for name in self.below_grid]

    @property
    def general_remarks(self) -> list[str]:
        return self.remarks.get(None, [])

    @property
    def rows(self) -> Iterator[Row]:
        for number in self.lines[ROW]:
            fields = [(column, self[_cell(number, column.key)]) for column in self.columns]
            cells = [Cell(field, self.hint_for(column, field.value())) for column, field in fields]
            yield Row(f"{ROW}-{number}", cells, self.remarks.get(number, []))


def _cell(row: int, key: str) -> str:
    return f"r{row}-{key}"
