import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise

from django.conf import settings

from portal.core.readers.base import BadCellError, Cell, CellType, as_text, key_of, quoted
from portal.files.limits import FileError, NoHeadingsError, too_many_rows
from portal.files.reading.delimited import LINES_SEARCHED, read_delimited
from portal.files.reading.grid import Grid, tidy
from portal.files.reading.headings import Headings
from portal.files.reading.mapping import Mapping, Sample, find_mapping
from portal.files.reading.workbook import SIGNATURES, read_workbook
from portal.files.rows import Column, Problem, Row, Sheet

SPREADSHEET_ERROR = re.compile(r"#(N/A|(VALUE|REF|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|#{3,})")
SPLIT_NUMBER = re.compile(r"[-+(£]*[0-9]{1,3},([0-9]{3}(\.[0-9]+)?|[0-9]{2})\)?")
TOTALS = ("total", "totals", "grandtotal", "sum")
OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")


def read_sheet(
    content: bytes, columns: Sequence[Column], *, other_columns: bool = False, mappings: Sequence[Mapping] = ()
) -> Sheet:
    """Every row, with every problem in it. A file that cannot be read at all raises FileError.

    `other_columns` is for files from other systems, such as a bank's, whose further columns need no comment.
    A file that has the layout of one of `mappings` is read by that.
    """
    headings = Headings(columns)
    grids = _grids(content, headings)
    if found := find_mapping(grids, mappings, headings):
        return _read_mapped(*found, columns)
    grid, start = _find_table(grids, headings)
    sheet = Sheet()
    placed = headings.place(*grid.lines[start], sheet, quietly=other_columns)
    sheet.needs_mapping = bool(sheet.errors)
    return _read_rows(sheet, grid, start + 1, placed, width=len(grid.lines[start][1]))


def read_records(records: Iterable[dict[str, str]], columns: Sequence[Column]) -> Sheet:
    """For a file that is not a table. Each record has the text of a row's cells, by their columns' names."""
    kept = islice(records, settings.SLUICE_MAX_FILE_ROWS + 1)
    grid = Grid([(n, [tidy(each.get(column.name, "")) for column in columns]) for n, each in enumerate(kept, start=1)])
    return _read_rows(Sheet(is_table=False), grid, 0, dict(enumerate(columns)), width=len(columns))


def read_sample(content: bytes, columns: Sequence[Column]) -> Sample:
    """The top of the file's longest sheet."""
    headings = Headings(columns)
    return Sample.of(max(_grids(content, headings), key=lambda grid: len(grid.lines)), headings)


def _read_mapped(mapping: Mapping, grid: Grid, start: int, columns: Sequence[Column]) -> Sheet:
    by_name = {column.name: column for column in columns}
    placed = {position: by_name[name] for position, name in enumerate(mapping.names) if name in by_name}
    sheet = Sheet()
    if mapping.party:
        sheet.warnings.append(Problem(f"The columns were read as {mapping.party} has matched them."))
    for column in columns:
        if column.required and column not in placed.values():
            sheet.errors.append(Problem("This column is missing.", column=column.name))
    sheet.needs_mapping = bool(sheet.errors)
    return _read_rows(sheet, grid, start, placed, width=len(mapping.layout))


def _read_rows(sheet: Sheet, grid: Grid, start: int, placed: dict[int, Column], *, width: int) -> Sheet:
    """Fills the sheet from the grid's lines from `start`. The line before that, if there is one, has the headings."""
    if len(grid.lines) - start > settings.SLUICE_MAX_FILE_ROWS:
        raise too_many_rows()
    if grid.warning:
        sheet.warnings.insert(0, Problem(grid.warning))
    *title, heading_cells = [cells for _, cells in grid.lines[:start]] or [[]]
    sheet.title = " ".join(as_text(cell) for cells in title for cell in cells)
    sheet.headings = {placed[n].name: as_text(cell) for n, cell in enumerate(heading_cells) if n in placed}
    lines = [line for line in grid.lines[start:] if line[1] != heading_cells]
    if lines and _is_total(lines[-1][1]):
        sheet.warnings.append(Problem("This row of totals was left out.", lines.pop()[0]))
    if grid.separator == "," and width - 1 in placed and placed[width - 1].takes_rest:
        lines = [(number, _with_rest_joined(cells, width)) for number, cells in lines]
    sheet.columns = list({column.name: column for column in placed.values()}.values())
    sheet.rows = [Row(number) for number, _ in lines]
    for column in sheet.columns:
        positions = [position for position, each in placed.items() if each is column]
        cells = [_cell_at(positions, cells) for _, cells in lines]
        _read_column(column, cells, sheet.rows, semicolons=grid.separator == ";")
    for row, (_, cells) in zip(sheet.rows, lines, strict=True):
        if len(cells) > width:
            row.error("", f"{quoted(cells[-1])} is beyond the last heading. Put text with a comma in quotation marks.")
    if not sheet.rows:
        sheet.warnings.append(Problem("The file has headings, but no rows under them."))
    return sheet


def _with_rest_joined(cells: list[Cell], width: int) -> list[Cell]:
    """The row is left as it is if the comma that lengthened it may be a number's, as in 1,200.00."""
    if len(cells) <= width or any(SPLIT_NUMBER.fullmatch(f"{a},{b}") for a, b in pairwise(cells[:width])):
        return cells
    return [*cells[: width - 1], ", ".join(map(as_text, cells[width - 1 :]))]


def _cell_at(positions: list[int], cells: list[Cell]) -> Cell:
    if len(positions) == 1:
        return cells[positions[0]] if positions[0] < len(cells) else ""
    return " ".join(as_text(cells[n]) for n in positions if n < len(cells) and cells[n] != "")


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
        raise NoHeadingsError(f"No row of headings was found. The file needs these columns: {', '.join(names)}.")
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
