import re
from collections.abc import Sequence

from django.conf import settings

from portal.core.readers.base import BadCellError, Cell, CellType, as_text, key_of, quoted
from portal.files.limits import FileError, too_many_rows
from portal.files.reading.delimited import LINES_SEARCHED, read_delimited
from portal.files.reading.grid import Grid
from portal.files.reading.headings import Headings
from portal.files.reading.workbook import SIGNATURES, read_workbook
from portal.files.rows import Column, Problem, Row, Sheet

SPREADSHEET_ERROR = re.compile(r"#(N/A|(VALUE|REF|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|#{3,})")
TOTALS = ("total", "totals", "grandtotal", "sum")
OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")


def read_sheet(content: bytes, columns: Sequence[Column], *, other_columns: bool = False) -> Sheet:
    """Every row, with every problem in it. A file that cannot be read at all raises FileError.

    `other_columns` is for files from other systems, such as a bank's, whose further columns need no comment.
    """
    headings = Headings(columns)
    grid, start = _find_table(_grids(content, headings), headings)
    (number, heading_cells), lines = grid.lines[start], grid.lines[start + 1 :]
    if len(lines) > settings.SLUICE_MAX_FILE_ROWS:
        raise too_many_rows()
    sheet = Sheet(warnings=[Problem(grid.warning)] if grid.warning else [])
    placed = headings.place(number, heading_cells, sheet, quietly=other_columns)
    lines = [line for line in lines if line[1] != heading_cells]
    if lines and _is_total(lines[-1][1]):
        sheet.warnings.append(Problem("This row of totals was left out.", lines.pop()[0]))
    sheet.columns = list(placed.values())
    sheet.rows = [Row(number) for number, _ in lines]
    for position, column in placed.items():
        cells = [cells[position] if position < len(cells) else "" for _, cells in lines]
        _read_column(column, cells, sheet.rows, semicolons=grid.semicolons)
    for row, (_, cells) in zip(sheet.rows, lines, strict=True):
        if len(cells) > len(heading_cells):
            row.error("", f"{quoted(cells[-1])} is beyond the last heading. Put text with a comma in quotation marks.")
    if not sheet.rows:
        sheet.warnings.append(Problem("The file has headings, but no rows under them."))
    return sheet


def _grids(content: bytes, headings: Headings) -> list[Grid]:
    if content.startswith(OTHER_FORMATS):
        raise FileError("The file is not a CSV file or an Excel workbook.")
    grids = read_workbook(content) if content.startswith(SIGNATURES) else [read_delimited(content, headings.count)]
    if not any(grid.lines for grid in grids):
        raise FileError("The file is empty.")
    return grids


def _find_table(grids: list[Grid], headings: Headings) -> tuple[Grid, int]:
    """The sheet and line that have most of the expected headings."""
    found = []
    for grid in grids:
        counts = [headings.count(cells) for _, cells in grid.lines[:LINES_SEARCHED]]
        if any(counts):
            found.append((max(counts), grid, counts.index(max(counts))))
    required = [column.name for column in headings.columns if column.required]
    if not found:
        names = required or [column.name for column in headings.columns[:5]]
        raise FileError(f"No row of headings was found. The file needs these columns: {', '.join(names)}.")
    filled = [(n, grid, start) for n, grid, start in found if n >= max(len(required), 2) and grid.lines[start + 1 :]]
    if len(filled) > 1:
        sheets = " and ".join(quoted(grid.name) for _, grid, _ in filled[:2])
        raise FileError(f"The sheets {sheets} both have rows to import. Put them on one sheet, or in two files.")
    _, grid, start = max(filled or found, key=lambda each: each[0])
    return grid, start


def _is_total(cells: list[Cell]) -> bool:
    first, *rest = (as_text(cell) for cell in cells if cell != "")
    return key_of(first) in TOTALS and not any(character.isalpha() for cell in rest for character in cell)


def _read_column(column: Column, cells: list[Cell], rows: list[Row], *, semicolons: bool) -> None:
    # Most columns repeat a few values, so each text is parsed once.
    texts = {cell for cell in cells if isinstance(cell, str) and cell}
    cell_type = column.type.suited_to(texts, semicolons=semicolons)
    parsed = {text: _parse(cell_type, text) for text in texts}
    for row, cell in zip(rows, cells, strict=True):
        if cell == "":
            if column.required:
                row.error(column.name, "This cannot be blank.")
            continue
        value = parsed[cell] if isinstance(cell, str) else _parse(cell_type, cell)
        if isinstance(value, BadCellError):
            row.error(column.name, str(value))
        else:
            (row.facts if column.is_fact else row.values)[column.name] = value


def _parse(cell_type: CellType, cell: Cell) -> object:
    if isinstance(cell, str) and SPREADSHEET_ERROR.fullmatch(cell):
        return BadCellError(f"{quoted(cell)} is a spreadsheet's error, not a value.")
    try:
        return cell_type.parse(cell)
    except BadCellError as error:
        return error.with_traceback(None)
