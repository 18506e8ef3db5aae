"""The empty files that people fill in."""

from portal.core.readers import Choice, Date, Text
from portal.core.readers.words import YesNo
from portal.files.registry import Template
from portal.files.rows import Column
from portal.files.writing import Workbook, write_csv

ROWS_WITH_LISTS = 5000
MAX_LIST_LENGTH = 255  # Excel's limit on a drop-down's text


def blank_csv(template: Template) -> bytes:
    return write_csv([column.name for column in template.columns], [])


def blank_workbook(template: Template) -> bytes:
    """Identifiers are formatted as text, so that Excel keeps their zeros, and choices are drop-down lists."""
    formats = {column.name: _format(column) for column in template.columns}
    with Workbook() as workbook:
        sheet = workbook.add_sheet("Rows", list(formats), [], formats=formats)
        for index, column in enumerate(template.columns):
            if (values := _values(column)) and len(",".join(values)) <= MAX_LIST_LENGTH:
                sheet.data_validation(1, index, ROWS_WITH_LISTS, index, {"validate": "list", "source": values})
        guide = ([column.name, column.required, column.type.label, column.help] for column in template.columns)
        workbook.add_sheet("Guide", ["Heading", "Always needed", "Holds", "What it is"], guide)
    return workbook.content


def _format(column: Column) -> str:
    if isinstance(column.type, Date):
        return "dd/mm/yyyy"
    return "@" if isinstance(column.type, Text | Choice) else "General"


def _values(column: Column) -> list[str]:
    if isinstance(column.type, YesNo):
        return ["yes", "no"]
    return column.type.values if isinstance(column.type, Choice) else []
