import re
from collections.abc import Sequence

from portal.core.readers.base import Cell, as_text, key_of, quoted
from portal.core.spelling import nearest
from portal.files.rows import Column, Problem, Sheet

ASIDE = re.compile(r"\([^()]*\)")


class Headings:
    """Matches what a file calls its columns to the columns that are expected."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self.by_key = {key_of(alias): column for column in reversed(columns) for alias in column.aliases}
        self.by_key |= {key_of(column.name): column for column in reversed(columns)}
        self._others = {key_of(name): each for each in columns for name in (*each.fallbacks, *each.continued_in)}

    def find(self, cell: Cell) -> Column | None:
        return next(filter(None, map(self.by_key.get, _keys(cell))), None)

    def count(self, cells: list[Cell]) -> int:
        found = (self.find(cell) or self._others.get(_keys(cell)[-1]) for cell in cells)
        return len({column.name for column in found if column})

    def place(self, number: int, cells: list[Cell], sheet: Sheet, *, quietly: bool) -> dict[int, Column]:
        """The column at each position. What is wrong with the headings is added to `sheet`."""
        placed: dict[int, Column] = {}
        for position, column in enumerate(map(self.find, cells)):
            if column in placed.values() and column:
                sheet.errors.append(Problem("Two columns have this heading.", number, column.name))
            elif column:
                placed[position] = column
        self._place_others(cells, placed)
        absent = {key: column for key, column in self.by_key.items() if column not in placed.values()}
        unknown = [cell for n, cell in enumerate(cells) if cell != "" and n not in placed and not self.find(cell)]
        misspelt = []
        for cell in [] if quietly else unknown:
            heading = quoted(cell)[1:-1]
            if meant := nearest(heading, absent):
                misspelt.append(meant)
                sheet.errors.append(Problem(f"There is no such column. Did you mean “{meant.name}”?", number, heading))
            else:
                sheet.warnings.append(Problem("There is no such column, so it was left out.", number, heading))
        for column in self.columns:
            if column.required and column not in placed.values() and column not in misspelt:
                sheet.errors.append(Problem("This column is missing.", number, column.name))
        return dict(sorted(placed.items()))

    def _place_others(self, cells: list[Cell], placed: dict[int, Column]) -> None:
        free = {_keys(cell)[-1]: position for position, cell in enumerate(cells) if position not in placed}
        for column in self.columns:
            fallbacks = (
                [] if column in placed.values() else [key for key in map(key_of, column.fallbacks) if key in free]
            )
            for key in (*fallbacks[:1], *map(key_of, column.continued_in)):
                if key in free:
                    placed[free.pop(key)] = column


def _keys(cell: Cell) -> tuple[str, str]:
    """A heading's key as it stands, and without what is in brackets."""
    text = as_text(cell)[:200]
    return key_of(text), key_of(ASIDE.sub("", text))
