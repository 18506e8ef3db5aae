"""What a file is read into: rows of typed values, and the problems found in them."""

import builtins
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.forms.utils import pretty_name

from portal.core.forms import reader_of
from portal.core.inputs import Input
from portal.core.readers import TEXT, CellType

INITIALS = {"Spid", "spid", "Vat", "vat"}


@dataclass(frozen=True)
class Column:
    """`required` means that the column must be there and every row must fill it in."""

    name: str
    type: CellType = TEXT
    help: str = ""
    required: bool = False
    aliases: tuple[str, ...] = ()
    is_fact: bool = False
    # Headings that count only where the file has none of the others. The likeliest comes first.
    fallbacks: tuple[str, ...] = ()
    # Headings of further columns whose text is joined on to this one's.
    continued_in: tuple[str, ...] = ()
    # Whether, as a file's last column, it may hold commas without quotation marks.
    takes_rest: bool = False

    @classmethod
    def of(cls, declaration: "builtins.type[Input]", field_name: str, /, **differences: Any) -> "Column":
        """The column for a field of an operation's input. `differences` are this class's own arguments."""
        field = declaration.base_fields[field_name]
        help_text = str(field.help_text or f"{field.label or pretty_name(field_name)}.")
        return replace(cls(field_name, reader_of(field), help_text, field.required), **differences)

    @property
    def label(self) -> str:
        if self.is_fact and self.aliases:
            return self.aliases[0]
        return " ".join(word.upper() if word in INITIALS else word for word in self.name.capitalize().split("_"))


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = ", ".join(
            filter(None, [f"row {self.row}" if self.row else "", self.column and f"column {self.column}"])
        )
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


@dataclass(slots=True, eq=False)
class Row:
    """`row["name"]` is a column's value, or None where it is blank. `number` is the row's, as a spreadsheet shows it.

    An importer's check may set `unchanged`, `note` and `price_pence` for the preview. `found` is whatever
    it wants to hand on to its own `save`.
    """

    number: int
    values: dict[str, Any] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    errors: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    unchanged: bool = False
    note: str = ""
    price_pence: int | None = None
    found: Any = None
    # A row that was only left in the file. It is `unchanged` too, and the preview leaves it out.
    asks_nothing: bool = False

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def error(self, column: str, message: str) -> None:
        self.errors += (Problem(message, self.number, column),)

    def warn(self, column: str, message: str) -> None:
        self.warnings += (Problem(message, self.number, column),)

    def as_understood(self) -> dict[str, str | int | bool]:
        return {name: plain(value) for name, value in sorted({**self.values, **self.facts}.items())}

    def facts_as_json(self) -> dict[str, str | int | bool]:
        return {name: plain(value) for name, value in self.facts.items()}


@dataclass
class Sheet:
    """`errors` and `warnings` are the whole file's, such as a misspelt heading. Each row has its own."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    saved_count: int = 0
    # What the file calls each column that was read, and the text above those headings.
    headings: dict[str, str] = field(default_factory=dict)
    title: str = ""
    # Whether someone could say what its columns are, and whether they must.
    is_table: bool = True
    needs_mapping: bool = False
    # For a file that is a record itself, as a statement is: what it comes to, and whether it has yet to be saved.
    summary: str = ""
    is_new_record: bool = False

    def all_errors(self) -> Iterator[Problem]:
        yield from self.errors
        for row in self.rows:
            yield from row.errors

    def all_warnings(self) -> Iterator[Problem]:
        yield from self.warnings
        for row in self.rows:
            yield from row.warnings

    @property
    def is_sound(self) -> bool:
        return not any(self.all_errors())

    @property
    def rows_to_save(self) -> list[Row]:
        return [] if self.errors else [row for row in self.rows if not row.errors and not row.unchanged]


def plain(value: Any) -> str | int | bool:
    """A cell's value as JSON holds it exactly."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, date) else value
