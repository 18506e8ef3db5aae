"""Statements in CSV files and workbooks, as each bank lays them out."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from charges.bank.formats.columns import COLUMNS, DIRECTIONS, TABLE_COLUMNS, balance_label
from portal.core.readers import DATE, BadCellError
from portal.core.readers.base import key_of
from portal.files.limits import NoHeadingsError
from portal.files.reading import read_sheet
from portal.files.reading.mapping import Mapping, Shape
from portal.files.rows import Problem, Sheet

TITLE_DATE = re.compile(
    r"\b(\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{2,4}|\d\d?[-.]\d\d?[-.]\d{4}|\d\d?\w{0,2}[- ][A-Za-z]{3,9}[- ]\d{2,4})\b"
)
TITLE_ACCOUNT = re.compile(r"\b\d\d-?\d\d-?\d\d[- ]\d{8}\b")
HEADING_CURRENCY = re.compile(r"\(\s*([A-Z]{3}|[€$])\s*\)")
SHAPES = {
    "date": Shape.DATE,
    "amount": Shape.NUMBER,
    "paid_out": Shape.NUMBER,
    "balance": Shape.NUMBER,
    "currency": Shape.TEXT,
}


def _unheaded(*names: str, **shapes: Shape) -> Mapping:
    return Mapping([(SHAPES | shapes).get(name, Shape.ANY) for name in names], names)


HSBC = _unheaded("date", "description", "amount", description=Shape.TEXT)
HSBCNET = _unheaded("account_number", "date", "currency", "amount", "description", "type")
BANKLINE = _unheaded(
    "sort_code",
    "account_number",
    "",
    "",
    "currency",
    *[""] * 4,
    "date",
    *["description"] * 5,
    "type",
    "paid_out",
    "amount",
)


def read_table(content: bytes, mappings: Sequence[Mapping]) -> Sheet:
    try:
        sheet = read_sheet(content, TABLE_COLUMNS, other_columns=True, mappings=[*mappings, HSBC, HSBCNET, BANKLINE])
    except NoHeadingsError:
        raise NoHeadingsError("No row of headings was found. The file needs these columns: date, amount.") from None
    _read_title(sheet)
    _read_signs(sheet)
    _check_dates_and_amounts(sheet)
    return sheet


def _read_title(sheet: Sheet) -> None:
    """Takes from the title and the headings what the rows leave unsaid."""
    if not _has(sheet, "date") and len(days := _dates_in(sheet.title)) == 1:
        _add_column(sheet, "date", days.pop())
    if not _has(sheet, "account_number") and (account := TITLE_ACCOUNT.search(sheet.title)):
        _add_column(sheet, "account_number", account[0])
    headings = " ".join(sheet.headings.get(name, "") for name in ("amount", "paid_out", "balance"))
    if not _has(sheet, "currency") and (others := set(HEADING_CURRENCY.findall(headings)) - {"GBP"}):
        _add_column(sheet, "currency", min(others))


def _read_signs(sheet: Sheet) -> None:
    """Where nothing else shows money out, a type of DR does."""
    if _has(sheet, "debit_or_credit") or _has(sheet, "paid_out"):
        return
    for row in sheet.rows:
        if DIRECTIONS.get(key_of(row["type"] or "")) == "debit":
            row.values["debit_or_credit"] = "debit"


def _check_dates_and_amounts(sheet: Sheet) -> None:
    if not sheet.errors and not _has(sheet, "date"):
        sheet.errors.append(Problem("This column is missing.", column="date"))
    if not sheet.errors and sheet.rows and not _has(sheet, "amount"):
        message = "No row has an amount. The column may be headed amount, paid in or credit."
        sheet.errors.append(Problem(message, column="amount"))
    sheet.needs_mapping = bool(sheet.errors)
    has_marks = _has(sheet, "debit_or_credit")
    for row in [] if sheet.errors else [row for row in sheet.rows if not row.errors and not balance_label(row)]:
        if row["date"] is None:
            row.error("date", "This cannot be blank.")
        elif row["paid_out"] and row["amount"] and row["amount"] != -abs(row["paid_out"]):
            row.error("paid_out", "A row cannot have both money in and money out.")
        elif row["debit_or_credit"] == "credit" and (row["paid_out"] or (row["amount"] or 0) < 0):
            row.error("debit_or_credit", "This says money in, but the amount says money out.")
        elif has_marks and row["debit_or_credit"] is None and (row["amount"] or 0) > 0:
            row.error("debit_or_credit", "Say which way the money went, with CR or DR.")


def _has(sheet: Sheet, name: str) -> bool:
    return any(column.name == name for column in sheet.columns)


def _add_column(sheet: Sheet, name: str, value: object) -> None:
    sheet.columns.insert(0, next(column for column in COLUMNS if column.name == name))
    for row in sheet.rows:
        row.values[name] = value


def _dates_in(title: str) -> set[date]:
    days = set()
    for text in TITLE_DATE.findall(title):
        with suppress(BadCellError):
            days.add(DATE.parse(text))
    return days
