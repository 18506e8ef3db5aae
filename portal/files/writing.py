"""CSV files and workbooks in which numbers are numbers, and people's text is never a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice

import xlsxwriter
from django.utils import timezone
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

Rows = Iterable[Sequence[object]]

FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
ROWS_PER_CHUNK = 500


def csv_chunks(header: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """The file a piece at a time. It starts with a byte-order mark, without which Excel misreads accents."""
    yield "\ufeff".encode()
    lines = chain([header], rows)
    while chunk := list(islice(lines, ROWS_PER_CHUNK)):
        text = io.StringIO()
        csv.writer(text).writerows([_csv_cell(value) for value in row] for row in chunk)
        yield text.getvalue().encode()


def write_csv(header: Sequence[str], rows: Rows) -> bytes:
    """Pass numbers as Decimal or int: the text "-40.00" would be made inert like any other."""
    return b"".join(csv_chunks(header, rows))


def _csv_cell(value: object) -> object:
    if value is None or isinstance(value, bool):
        return {None: "", True: "yes", False: "no"}[value]
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    if isinstance(value, int | float | date):
        return value
    text = str(value)
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) or text.startswith(("\t", "\r")) else text


def write_xlsx(header: Sequence[str], rows: Rows, *, title: str = "Sheet1") -> bytes:
    with Workbook() as workbook:
        workbook.add_sheet(title, header, rows)
    return workbook.content


class Workbook:
    """Use it in a `with` block, after which `content` holds the file."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"constant_memory": True})
        self._heading = self._book.add_format({"bold": True, "bg_color": "#E3F1F3", "bottom": 1})
        self._formats: dict[str, Format] = {}

    def __enter__(self) -> "Workbook":
        return self

    def __exit__(self, *_: object) -> None:
        self._book.close()

    @property
    def content(self) -> bytes:
        return self._file.getvalue()

    def add_sheet(
        self, title: str, header: Sequence[str], rows: Rows, *, formats: Mapping[str, str] | None = None
    ) -> Worksheet:
        """`formats` gives Excel's number format for a column's empty cells, by heading."""
        sheet = self._book.add_worksheet(title.translate(str.maketrans("[]:*?/\\", "()-----"))[:31])
        sheet.freeze_panes(1, 0)
        widths = [len(heading) for heading in header]
        for column, heading in enumerate(header):
            sheet.write_string(0, column, heading, self._heading)
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row):
                if value is not None and value != "":
                    self._write(sheet, number, column, value)
                    widths[column] = max(widths[column], 16 if isinstance(value, datetime) else len(str(value)))
        for column, (heading, width) in enumerate(zip(header, widths, strict=True)):
            style = self._format((formats or {}).get(heading, "General"))
            sheet.set_column(column, column, min(max(width, 12) + 3, 70), style)
        return sheet

    def _write(self, sheet: Worksheet, row: int, column: int, value: object) -> None:
        if isinstance(value, bool):
            sheet.write_string(row, column, "yes" if value else "no")
        elif isinstance(value, datetime):
            moment = timezone.localtime(value).replace(tzinfo=None)
            sheet.write_datetime(row, column, moment, self._format("dd/mm/yyyy hh:mm"))
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self._format("dd/mm/yyyy"))
        elif isinstance(value, Decimal) and (places := -int(value.as_tuple().exponent)) > 0:
            sheet.write_number(row, column, value, self._format(f"0.{'0' * places}"))
        elif isinstance(value, int | float | Decimal):
            sheet.write_number(row, column, value)
        else:
            text = str(value)
            # The library takes text wrapped in <r> for its own markup.
            sheet.write_string(row, column, f" {text}" if text.startswith("<r>") else text, self._format("@"))

    def _format(self, pattern: str) -> Format:
        if pattern not in self._formats:
            self._formats[pattern] = self._book.add_format({"num_format": pattern})
        return self._formats[pattern]
