import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from django.conf import settings

from portal.files.cells import Cell
from portal.files.limits import FileError, too_many_columns, too_many_rows
from portal.files.reading.encoding import decode
from portal.files.reading.grid import Grid, tidy, without_trailing_blanks

SEPARATORS = ",;\t|"
LONGEST_LINE = 100_000
LINES_SEARCHED = 50
# A spreadsheet can save its whole height as empty rows.
SPREADSHEET_HEIGHT = 2**20


def read_delimited(content: bytes, count_headings: Callable[[list[Cell]], int]) -> Grid:
    """The separator is the one under which some line near the top has most of the expected headings."""
    text, warning = decode(content)
    if max(text.count("\n"), text.count("\r")) > max(SPREADSHEET_HEIGHT, settings.SLUICE_MAX_FILE_ROWS * 2):
        raise too_many_rows()
    top = list(islice(filter(str.strip, _lines(text[: LONGEST_LINE * 2])), LINES_SEARCHED))

    def headings_under(separator: str) -> int:
        split = (line.split(separator, settings.SLUICE_MAX_FILE_COLUMNS) for line in top)
        return max((count_headings([*cells]) for cells in split), default=0)

    separator = max(SEPARATORS, key=headings_under)
    return Grid(list(_records(text, separator)), semicolons=separator == ";", warning=warning)


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text, newline=""), start=1):
        if len(line) > LONGEST_LINE:
            raise FileError(f"Line {number} is longer than the limit of {LONGEST_LINE:,} characters.")
        yield "" if line.startswith("```") else line


def _records(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    # Padding after a closing quotation mark is harmless, but a strict reader would stop at it.
    text = re.sub(rf'" +(?={re.escape(separator)}(?! )|\r|\n|\Z)', '"', text)
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = kept = 0
    try:
        for number, record in enumerate(reader, start=1):
            if not any(record) or not (cells := without_trailing_blanks([tidy(cell) for cell in record])):
                continue
            if len(cells) > settings.SLUICE_MAX_FILE_COLUMNS:
                raise too_many_columns()
            if (kept := kept + 1) > settings.SLUICE_MAX_FILE_ROWS + LINES_SEARCHED:
                raise too_many_rows()
            yield number, cells
    except csv.Error:
        raise FileError(f"Row {number + 1} has a quotation mark that is not closed, or is out of place.") from None
