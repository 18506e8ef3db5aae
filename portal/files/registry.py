"""How an app declares a kind of file: a subclass of `Importer`, under `@register`, in its `importers` module."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import ClassVar, TypeVar

from django.utils import timezone

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.roles import RETAILERS, Role
from portal.files.reading import read_sheet
from portal.files.reading.mapping import Mapping
from portal.files.rows import Column, Row, Sheet

# The roles that some kind of file is open to.
UPLOADERS = (*RETAILERS, Role.DESK, Role.FINANCE, Role.ADMIN)


@dataclass(frozen=True)
class Template:
    """An empty file to fill in."""

    name: str
    label: str
    columns: Sequence[Column]


class Importer:
    """One import of one kind of file. `actor` is None for the operator's command, which may touch any party."""

    kind: ClassVar[str]
    title: ClassVar[str]
    description: ClassVar[str]
    roles: ClassVar[tuple[Role, ...]]
    columns: ClassVar[Sequence[Column]]
    # Whether the file comes from another system, so that columns we do not know are expected.
    other_columns: ClassVar[bool] = False
    # A file is checked and saved in one transaction, unless saving is slow enough to keep other writers waiting.
    # Then give the number of rows for each transaction: they must stand alone, and be safe to check again.
    rows_per_transaction: ClassVar[int | None] = None

    def __init__(self, *, actor: User | None, now: datetime) -> None:
        self.actor = actor
        self.now = now
        self.today = timezone.localdate(now)
        self.file_name = ""

    def further_columns(self) -> Sequence[Column]:
        """Columns that depend on the data, such as `fact_columns(...)`. One of `columns` wins a clash of names."""
        return []

    def templates(self) -> Sequence[Template]:
        return [Template(self.kind, self.title, self.columns)]

    def read(self, content: bytes, mappings: Sequence[Mapping] = ()) -> Sheet:
        """Override it for a kind that comes in formats of its own."""
        return read_sheet(content, self.all_columns(), other_columns=self.other_columns, mappings=mappings)

    def check_sheet(self, sheet: Sheet) -> None:
        """Override it to judge the file as a whole."""
        if readable := [row for row in sheet.rows if not row.errors]:
            self.check(readable)

    def check(self, rows: list[Row]) -> None:
        """Judges, in a few queries and without writing, the rows whose cells could all be read.

        It calls `row.error` and `row.warn`, and sets `row.unchanged` where an earlier import saved the same thing.
        """
        raise NotImplementedError

    def save(self, rows: list[Row]) -> None:
        """Saves the rows that `check`, just now and in this transaction, found sound and new."""
        raise NotImplementedError

    @cached_property
    def wholesalers(self) -> dict[str, Wholesaler]:
        """By code, those that the actor may see."""
        parties = Wholesaler.objects.for_actor(self.actor)
        return {party.code: party for party in parties}

    @cached_property
    def retailers(self) -> dict[str, Retailer]:
        parties = Retailer.objects.for_actor(self.actor)
        return {party.code: party for party in parties}

    def all_columns(self) -> list[Column]:
        own = {column.name for column in self.columns}
        return [*self.columns, *(column for column in self.further_columns() if column.name not in own)]


ImporterT = TypeVar("ImporterT", bound=type[Importer])
IMPORTERS: dict[str, type[Importer]] = {}


def register(importer: ImporterT) -> ImporterT:
    IMPORTERS[importer.kind] = importer
    return importer


def importers_for(user: User) -> dict[str, type[Importer]]:
    return {kind: importer for kind, importer in IMPORTERS.items() if user.has_role(*importer.roles)}


def without_repeats(rows: Iterable[Row], key: Callable[[Row], Hashable], column: str) -> list[Row]:
    """The first row with each key. An exact repeat of it is passed over, and one that differs is an error."""
    firsts: dict[Hashable, Row] = {}
    for row in rows:
        first = firsts.setdefault(key(row), row)
        if first is row:
            continue
        if (first.values, first.facts) == (row.values, row.facts):
            row.unchanged = True
            row.warn(column, f"This repeats row {first.number}, so it counts once.")
        else:
            row.error(column, f"Row {first.number} has this too, with different details.")
    return list(firsts.values())
