import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from statistics import median_low

from django.conf import settings

from portal.core.readers import Cell
from portal.files.limits import FileError, too_many_cells, too_many_columns, too_many_rows
from portal.files.reading.encoding import decode
from portal.files.reading.grid import Grid, tidy, without_trailing_blanks

SEPARATORS = ",;\t|"
MAX_ROW_LENGTH = 100_000
LINES_SEARCHED = 50
# A spreadsheet can save its whole height as empty rows.
SPREADSHEET_HEIGHT = 2**20


def read_delimited(content: bytes, count_headings: Callable[[list[Cell]], int]) -> Grid:
    """The separator is the one that gives a line near the top most of the expected headings, or else the commonest."""
    text, warning = decode(content)
    if max(text.count("\n"), text.count("\r")) > max(SPREADSHEET_HEIGHT, settings.SLUICE_MAX_FILE_ROWS * 2):
        raise too_many_rows()
    top = list(islice(filter(str.strip, text[:MAX_ROW_LENGTH].splitlines()), LINES_SEARCHED))

    def headings_under(separator: str) -> int:
        split = (line.split(separator, settings.SLUICE_MAX_FILE_COLUMNS) for line in top)
        return max((count_headings([*cells]) for cells in split), default=0)

    def cells_under(separator: str) -> int:
        return median_low([line.count(separator) for line in top] or [0])

    counts = {each: headings_under(each) for each in SEPARATORS}
    separator = max(SEPARATORS, key=counts.__getitem__ if any(counts.values()) else cells_under)
    return Grid(list(_records(text, separator)), separator=separator, warning=warning)


class _Lines:
    """Feeds the CSV reader, which would otherwise gather a row of any length from many short lines."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.row_length = 0

    def __iter__(self) -> Iterator[str]:
        for number, line in enumerate(io.StringIO(self.text, newline=""), start=1):
            self.row_length += len(line)
            if self.row_length > MAX_ROW_LENGTH:
                raise FileError(
                    f"The row at line {number} is longer than the limit of {MAX_ROW_LENGTH:,} characters. "
                    "Look above it for a quotation mark that is not closed."
                )
            yield "" if line.startswith("```") else line


def _records(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    # Padding after a closing quotation mark is harmless, but a strict reader would stop at it.
    text = re.sub(rf'" +(?={re.escape(separator)}(?! )|\r|\n|\Z)', '"', text)
    lines = _Lines(text)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = kept = filled = 0
    try:
        for number, record in enumerate(reader, start=1):
            lines.row_length = 0
            if not any(record) or not (cells := without_trailing_blanks([tidy(cell) for cell in record])):
                continue
            if len(cells) > settings.SLUICE_MAX_FILE_COLUMNS:
                raise too_many_columns()
            if (kept := kept + 1) > settings.SLUICE_MAX_FILE_ROWS + LINES_SEARCHED:
                raise too_many_rows()
            if (filled := filled + len(cells) - cells.count("")) > settings.SLUICE_MAX_FILE_CELLS:
                raise too_many_cells()
            yield number, cells
    except csv.Error:
        raise FileError(f"Row {number + 1} has a quotation mark that is not closed, or is out of place.") from None
