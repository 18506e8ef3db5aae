"""A script, run by `workbook.py`: a workbook on standard input, its cells as JSON on standard output."""

import contextlib
import io
import json
import re
import sys
import zipfile
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

ERROR_CELL = re.compile(rb'<c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)"[^>]*(?<!/)>.{0,9000}?<v>([^<]*)</v>', re.DOTALL)
RELATIONSHIP = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


class OverLimitError(Exception):
    pass


def cap_memory(most: int) -> None:
    with contextlib.suppress(ImportError, ValueError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most, most))


def error_cells(content: bytes, sheet: str) -> list[tuple[int, int, str]]:
    """The library reads #N/A and its like as blanks, which would pass for "no" or "none"."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            link = next(each.get(RELATIONSHIP) for each in sheets if each.get("name") == sheet)
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
            xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (KeyError, StopIteration, zipfile.BadZipFile, ElementTree.ParseError):
        return []
    found = ERROR_CELL.findall(xml) if b't="e"' in xml else []
    return [(int(row) - 1, column_index(letters), text.decode()) for letters, row, text in found]


def column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def plain(cell: object) -> str | float | bool:
    if isinstance(cell, str | bool | float):
        return cell
    return float(cell) if isinstance(cell, int) else str(cell)


def unpack(content: bytes, most_rows: int, most_columns: int, most_cells: int) -> list[tuple[str, list]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        if last_row >= most_rows or last_column >= most_columns:
            raise OverLimitError("rows" if last_row >= most_rows else "columns")
        rows = sheet.to_python(skip_empty_area=False)
        if (most_cells := most_cells - sum(len(row) - row.count("") for row in rows)) < 0:
            raise OverLimitError("cells")
        for row, column, text in error_cells(content, about.name):
            with contextlib.suppress(IndexError):
                rows[row][column] = text
        lines = [(n, [plain(cell) for cell in row]) for n, row in enumerate(rows, 1) if row.count("") < len(row)]
        sheets.append((about.name, lines))
    return sheets


def answer(most_rows: int, most_columns: int, most_cells: int, most_characters: int) -> str:
    try:
        cells = json.dumps(
            {"sheets": unpack(sys.stdin.buffer.read(), most_rows, most_columns, most_cells)}, separators=(",", ":")
        )
    except OverLimitError as limit:
        return json.dumps({"fault": str(limit)})
    except MemoryError:
        return json.dumps({"fault": "size"})
    except (CalamineError, OSError, ValueError, OverflowError):
        return json.dumps({"fault": "damaged"})
    return cells if len(cells) <= most_characters else json.dumps({"fault": "size"})


if __name__ == "__main__":
    memory, *limits = map(int, sys.argv[1:])
    cap_memory(memory)
    sys.stdout.write(answer(*limits))
