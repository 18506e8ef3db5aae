"""A year's rates as a spreadsheet, and back."""

import re
from collections.abc import Iterator
from decimal import Decimal

from charges.engine import Fault, Rate, RateStatus, TariffDocument
from charges.tariffs import labels
from charges.tariffs.documents.editing import Data, FaultyTariffError, validated
from portal.core import readers as cells
from portal.files.reading import read_sheet
from portal.files.rows import Column, Row
from portal.files.writing import write_xlsx

MAX_RATES = 5000
_CHOICES = {"status": labels.RATE_STATUSES, "vat": labels.VAT_TREATMENTS, "recurrence": labels.RECURRENCES}

# By the field of a rate that each holds.
COLUMNS = {
    "ref": Column("Reference", cells.Text(60), required=True, aliases=("ref",)),
    "description": Column("Description", cells.Text(250)),
    "amount": Column("Amount", cells.RATE),
    "status": Column("Status", cells.Choice(labels.RATE_STATUSES)),
    "unit": Column("Unit", cells.Text(100)),
    "vat": Column("VAT", cells.Choice(labels.VAT_TREATMENTS)),
    "clause": Column("Clause", cells.Text(100)),
    "group": Column("Group", cells.Text(100)),
    "recurrence": Column("Billed", cells.Choice(labels.RECURRENCES)),
    "deposit": Column("Deposit", cells.YES_NO),
    "parameter": Column("Not a price", cells.YES_NO),
    "note": Column("Note", cells.Text(2000)),
}
_CAN_BE_CLEARED = ("amount", "clause", "group", "note")
# A column, so that it survives being saved as CSV. It names the last entry in the year's history.
VERSION = Column("Sheet version", cells.Text(30))
_VERSION = re.compile(r"edit-([0-9]{1,12})")


def write_rates(document: TariffDocument, *, version: int | None = None) -> bytes:
    rows = (
        [_CHOICES[name][getattr(rate, name)] if name in _CHOICES else getattr(rate, name) for name in COLUMNS]
        + [version and f"edit-{version}"]
        for rate in document.rates
    )
    return write_xlsx([column.name for column in (*COLUMNS.values(), VERSION)], rows, title="Rates")


def versions_in(rows: list[Row]) -> set[int]:
    return {int(match[1]) for row in rows if (match := _VERSION.fullmatch(row[VERSION.name] or ""))}


def read_rates(content: bytes) -> list[Row]:
    """Each row's `found` holds the fields that it gives. A column that the sheet lacks gives none."""
    sheet = read_sheet(content, [*COLUMNS.values(), VERSION])
    if len(sheet.rows) > MAX_RATES:
        raise FaultyTariffError([Fault(f"The sheet has more rows than the limit of {MAX_RATES:,}.")])
    if sheet.errors or not sheet.rows:
        raise FaultyTariffError([Fault(str(problem)) for problem in sheet.errors or sheet.warnings])
    fields = {name: column.name for name, column in COLUMNS.items() if column in sheet.columns}
    for row in sheet.rows:
        row.found = {
            name: "" if row[heading] is None and name != "amount" else row[heading]
            for name, heading in fields.items()
            if row[heading] is not None or name in _CAN_BE_CLEARED
        }
    return sheet.rows


def with_rates(document: TariffDocument, rows: list[Row], *, remove_others: bool = False) -> TariffDocument:
    """The document with these rows in place of the rates of the same reference. Any fault refuses them all."""
    known = {rate.ref: rate for rate in document.rates}
    given: dict[str, Data] = {}
    faults = []
    for row in rows:
        if not row.errors:
            ref = row.found["ref"]
            rate = _merged(known.get(ref), row.found)
            for column, message in _faults(rate, known, is_repeat=ref in given):
                row.error(COLUMNS[column].name, message)
            given[ref] = rate
        faults += [Fault(str(problem)) for problem in row.errors]
    if faults:
        raise FaultyTariffError(faults)
    kept = {ref: rate.model_dump() for ref, rate in known.items() if ref in given or not remove_others}
    return validated({**document.model_dump(mode="json"), "rates": list((kept | given).values())})


def with_places_of(old: Decimal | None, new: Decimal) -> Decimal:
    """A spreadsheet, like a typist, drops the zeros from 1.2500."""
    return new if old is None else old if new == old else new + 0 * abs(old)


def _merged(old: Rate | None, fields: Data) -> Data:
    rate: Data = old.model_dump() if old else {"status": RateStatus.PUBLISHED, "amount": None}
    rate |= fields
    if old and rate["amount"] is not None:
        rate["amount"] = with_places_of(old.amount, rate["amount"])
        if old.amount is None and rate["status"] == old.status:
            rate["status"] = RateStatus.PUBLISHED
    if old and _as_number(old.clause) is not None and _as_number(old.clause) == _as_number(rate["clause"]):
        rate["clause"] = old.clause
    return rate


def _faults(rate: Data, known: dict[str, Rate], *, is_repeat: bool) -> Iterator[tuple[str, str]]:
    ref = rate["ref"]
    if is_repeat:
        yield "ref", f"“{ref}” is on an earlier row too."
    if ref not in known:
        if twin := next((other for other in known if _is_misspelling(ref, other)), None):
            yield "ref", f"“{ref}” looks like “{twin}”, changed by a spreadsheet. Format the column as text."
        elif not rate.get("description"):
            yield "ref", f"There is no rate “{ref}”. To add it, give it a description."
        elif not _is_reference(ref):
            yield "ref", f"“{ref}” cannot be a reference. Use letters, digits and . / + - _ with no spaces."
    has_figure = rate["status"] in (RateStatus.PUBLISHED, RateStatus.INFERRED)
    if has_figure and rate["amount"] is None:
        yield "amount", "Give an amount, or set the status to “Missing” or “On application”."
    elif not has_figure and rate["amount"] is not None:
        yield "amount", "A rate that is missing or on application has no amount."


def _is_reference(ref: str) -> bool:
    try:
        Rate(ref=ref, description=ref, amount=Decimal(0))
    except ValueError:
        return False
    return True


def _is_misspelling(ref: str, other: str) -> bool:
    return ref[:1].isdigit() and _as_number(ref) is not None and _as_number(ref) == _as_number(other)


def _as_number(text: str) -> Decimal | None:
    return Decimal(text) if text.isascii() and text.replace(".", "", 1).isdigit() else None
