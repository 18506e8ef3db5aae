"""Reading a table by what someone has said its columns are, where its headings are unknown or missing."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from itertools import zip_longest
from statistics import median_low

from portal.core.readers import NUMBER, POUNDS, BadCellError, Cell, Date, Number
from portal.core.readers.base import as_text, key_of
from portal.files.limits import FileError
from portal.files.reading.delimited import LINES_SEARCHED
from portal.files.reading.grid import Grid
from portal.files.reading.headings import Headings


class Shape(StrEnum):
    """What a column holds, which is all that tells one table without headings from another."""

    BLANK = ""
    DATE = "date"
    NUMBER = "number"
    TEXT = "text"
    ANY = "any"


READERS = (
    (Date(shown_day_first=True), Shape.DATE),
    (POUNDS, Shape.NUMBER),
    (NUMBER, Shape.NUMBER),
    (Number(decimal_mark=","), Shape.NUMBER),
)


@dataclass(frozen=True)
class Mapping:
    """`layout` is each column's heading or, without headings, its shape. A blank among `names` leaves a column out."""

    layout: Sequence[str]
    names: Sequence[str]
    has_headings: bool = False
    # Who chose it. It is blank for a layout that an importer knows by itself.
    party: str = ""

    def first_row_in(self, grid: Grid, headings: Headings) -> int | None:
        """Where the rows start among the grid's lines, if it has this layout."""
        top = [cells for _, cells in grid.lines[:LINES_SEARCHED]]
        if self.has_headings:
            return next((n + 1 for n, cells in enumerate(top) if _keys(cells) == list(self.layout)), None)
        if not top or _could_be_headings(top[0]) or any(headings.count(cells) > 1 for cells in top):
            return None
        pairs = zip_longest(_shapes(top), self.layout, fillvalue=Shape.BLANK)
        return 0 if all(_fits(found, wanted) for found, wanted in pairs) else None


@dataclass(frozen=True)
class Sample:
    """The top of a table, for someone to say what its columns are. `start` is its likeliest line of headings."""

    lines: list[list[Cell]]
    start: int

    @classmethod
    def of(cls, grid: Grid, headings: Headings) -> "Sample":
        top = [cells for _, cells in grid.lines[:LINES_SEARCHED]]
        counts, width = [headings.count(cells) for cells in top], median_low(map(len, top))
        if max(counts) > 1:
            return cls(top, counts.index(max(counts)))
        wide = next(n for n, cells in enumerate(top) if len(cells) >= width)
        return cls(top, wide if _could_be_headings(top[wide]) else 0)

    @property
    def seems_headed(self) -> bool:
        return _could_be_headings(self.lines[self.start])

    @property
    def columns(self) -> list[list[str]]:
        return [[*map(as_text, cells)] for cells in zip_longest(*self.lines[self.start :], fillvalue="")]

    def layout(self, *, has_headings: bool) -> list[str]:
        return _keys(self.lines[self.start]) if has_headings else _shapes(self.lines)


def find_mapping(
    grids: Sequence[Grid], mappings: Sequence[Mapping], headings: Headings
) -> tuple[Mapping, Grid, int] | None:
    """The first that fits, with its sheet and where the rows start. Those of two parties must agree."""
    for grid in grids:
        fitting = [(each, start) for each in mappings if (start := each.first_row_in(grid, headings)) is not None]
        if not fitting:
            continue
        first, start = fitting[0]
        for other, _ in fitting:
            if other.party not in ("", first.party) and list(other.names) != list(first.names):
                raise FileError(
                    f"{first.party} and {other.party} have matched these columns in different ways. "
                    "Upload the file on the page, or give it the usual headings."
                )
        return first, grid, start
    return None


def _fits(found: str, wanted: str) -> bool:
    """A column may be blank all the way down, as money out often is, unless it is for dates."""
    return wanted in (found, Shape.ANY) or (found == Shape.BLANK and wanted != Shape.DATE)


def _keys(cells: list[Cell]) -> list[str]:
    return [key_of(cell)[:200] for cell in cells]


def _could_be_headings(cells: list[Cell]) -> bool:
    return all(_shape(cell) in (Shape.BLANK, Shape.TEXT) for cell in cells)


def _shapes(lines: list[list[Cell]]) -> list[str]:
    """What most of each column's cells are."""
    counts = (Counter(filter(None, map(_shape, cells))) for cells in zip_longest(*lines, fillvalue=""))
    return [max(each, key=each.__getitem__, default=Shape.BLANK) for each in counts]


def _shape(cell: Cell) -> Shape:
    if cell == "":
        return Shape.BLANK
    for reader, shape in READERS:
        with suppress(BadCellError):
            reader.parse(cell)
            return shape
    return Shape.TEXT
