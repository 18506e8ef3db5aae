from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import NotRequired, TypedDict, Unpack

from django.db import transaction

from charges.billing.ledger.explanations import ExplanationKey, store_explanations
from charges.billing.ledger.recurring import open_items
from charges.billing.ledger.rows import ChargeRow, write_batches
from charges.billing.models import ChargeBatch, Kind
from charges.engine import Line, Recurrence
from charges.tariffs.models import TariffYear
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.money import to_pence
from portal.core.months import month_of


class Posting(TypedDict):
    """Non-primary charges for something supplied on `day`."""

    source: str
    key: str
    subject: str
    wholesaler: Wholesaler
    retailer: Retailer
    description: str
    day: date
    last_day: NotRequired[date]
    lines: Sequence[Line]
    service: str
    tariff_year: NotRequired[TariffYear | None]
    spid: NotRequired[str]
    reference: NotRequired[str]
    their_reference: NotRequired[str]
    actor: User | None
    now: datetime


def post_charges(**posting: Unpack[Posting]) -> ChargeBatch:
    """Posts one batch, once for each `source` and `key`. A recurring line goes on being charged until it is ended."""
    return post_many([posting])[0]


@transaction.atomic(savepoint=False)
def post_many(postings: Sequence[Posting]) -> list[ChargeBatch]:
    """Posts many batches, in order and in a fixed number of queries."""
    ids = store_explanations((line.explanation, _year_id(p), p["service"]) for p in postings for line in p["lines"])
    entries = [
        (
            _batch(p),
            _rows(p["lines"], ids, _year_id(p), p["service"], p.get("spid", ""), p["day"], p.get("last_day", p["day"])),
        )
        for p in postings
    ]
    batches = write_batches(entries)
    for posting, (offered, _), batch in zip(postings, entries, batches, strict=True):
        if batch is offered and any(line.recurrence != Recurrence.ONCE for line in posting["lines"]):
            open_items(batch)
    return batches


def rows_for(
    lines: Sequence[Line], year_id: int | None, service: str, spid: str, first: date, last: date
) -> list[ChargeRow]:
    ids = store_explanations((line.explanation, year_id, service) for line in lines)
    return _rows(lines, ids, year_id, service, spid, first, last)


def _year_id(posting: Posting) -> int | None:
    return year.pk if (year := posting.get("tariff_year")) else None


def _batch(posting: Posting) -> ChargeBatch:
    return ChargeBatch(
        wholesaler=posting["wholesaler"],
        retailer=posting["retailer"],
        kind=Kind.NON_PRIMARY,
        source=posting["source"],
        key=posting["key"],
        subject=posting["subject"],
        reference=posting.get("reference") or posting["subject"],
        their_reference=posting.get("their_reference", ""),
        description=posting["description"],
        month=month_of(posting["day"]),
        posted_at=posting["now"],
        posted_by=posting["actor"],
    )


def _rows(
    lines: Sequence[Line],
    ids: Mapping[ExplanationKey, int],
    year_id: int | None,
    service: str,
    spid: str,
    first: date,
    last: date,
) -> list[ChargeRow]:
    return [
        (ids[explanation, year_id, service], spid, first, last, quantity, days, days_in_year, to_pence(amount))
        for explanation, quantity, amount, days, days_in_year in lines
    ]
