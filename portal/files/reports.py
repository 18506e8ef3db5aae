"""What an upload keeps of its check, for the preview."""

from dataclasses import asdict
from datetime import date
from itertools import chain
from typing import Any, TypedDict

from django.core.files.base import ContentFile

from portal.core.money import format_pounds
from portal.core.readers import Choice, Number
from portal.files.models import Upload
from portal.files.rows import Column, Row, Sheet, plain
from portal.files.writing import write_csv

ROWS_SHOWN = 200
PROBLEMS_SHOWN = 500


class PreviewRow(TypedDict):
    row: int
    status: str
    note: str
    price_pence: int | None
    values: dict[str, str]


def keep_report(upload: Upload, sheet: Sheet) -> None:
    """Fills in the upload's findings, for the caller to save."""
    errors, warnings, good = list(sheet.all_errors()), list(sheet.all_warnings()), sheet.rows_to_save
    prices = [row.price_pence for row in good if row.price_pence is not None]
    asking = [row for row in sheet.rows if not row.asks_nothing]
    upload.row_count, upload.good_count = len(asking), len(good)
    upload.unchanged_count = sum(row.unchanged and not row.errors for row in asking)
    upload.error_count, upload.warning_count = len(errors), len(warnings)
    upload.total_pence = sum(prices) if prices else None
    upload.report = {
        "columns": [{"name": column.name, "label": column.label} for column in sheet.columns],
        "rows": [_row(row, sheet) for row in asking[:ROWS_SHOWN]],
        "summary": sheet.summary,
        "is_new_record": sheet.is_new_record,
        "is_table": sheet.is_table,
        "needs_mapping": sheet.needs_mapping,
        "errors": [asdict(problem) for problem in errors[:PROBLEMS_SHOWN]],
        "warnings": [asdict(problem) for problem in warnings[:PROBLEMS_SHOWN]],
    }
    if errors or warnings:
        problems = chain((("Error", each) for each in errors), (("Warning", each) for each in warnings))
        lines = ([kind, each.row, each.column, each.message] for kind, each in problems)
        content = write_csv(["Kind", "Row", "Column", "Problem"], lines)
        upload.problems.save("problems.csv", ContentFile(content), save=False)


def _row(row: Row, sheet: Sheet) -> PreviewRow:
    status = "error" if row.errors or sheet.errors else "unchanged" if row.unchanged else "good"
    given = row.values | row.facts
    return {
        "row": row.number,
        "status": status,
        "note": row.note if status == "good" else "",
        "price_pence": row.price_pence if status == "good" else None,
        "values": {column.name: _shown(column, given[column.name]) for column in sheet.columns if column.name in given},
    }


def _shown(column: Column, value: Any) -> str:
    if isinstance(column.type, Choice):
        return str(column.type.labels.get(value, value))
    if isinstance(column.type, Number) and (column.type.unit, column.type.places) == ("£", 2):
        return format_pounds(value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return f"{value.day} {value:%b %Y}" if isinstance(value, date) else str(plain(value))
