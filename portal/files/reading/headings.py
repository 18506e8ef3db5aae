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

    def find(self, cell: Cell) -> Column | None:
        text = as_text(cell)[:200]
        return self.by_key.get(key_of(text)) or self.by_key.get(key_of(ASIDE.sub("", text)))

    def count(self, cells: list[Cell]) -> int:
        return len({column.name for column in map(self.find, cells) if column})

    def place(self, number: int, cells: list[Cell], sheet: Sheet, *, quietly: bool) -> dict[int, Column]:
        """The column at each position. What is wrong with the headings is added to `sheet`."""
        placed: dict[int, Column] = {}
        for position, column in enumerate(map(self.find, cells)):
            if column in placed.values() and column:
                sheet.errors.append(Problem("Two columns have this heading.", number, column.name))
            elif column:
                placed[position] = column
        absent = {key: column for key, column in self.by_key.items() if column not in placed.values()}
        misspelt = []
        for cell in [] if quietly else [cell for cell in cells if cell != "" and not self.find(cell)]:
            heading = quoted(cell)[1:-1]
            if meant := nearest(heading, absent):
                misspelt.append(meant)
                sheet.errors.append(Problem(f"There is no such column. Did you mean “{meant.name}”?", number, heading))
            else:
                sheet.warnings.append(Problem("There is no such column, so it was left out.", number, heading))
        for column in self.columns:
            if column.required and column not in placed.values() and column not in misspelt:
                sheet.errors.append(Problem("This column is missing.", number, column.name))
        return placed
