from collections.abc import Sequence
from datetime import date, datetime

from charges.billing.ledger.explanations import store_explanations
from charges.billing.ledger.rows import ChargeRow, write_batch
from charges.billing.models import ChargeBatch, Kind
from charges.engine import Line
from charges.tariffs.models import TariffYear
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.money import to_pence
from portal.core.months import month_of


def post_charges(
    *,
    source: str,
    key: str,
    subject: str,
    wholesaler: Wholesaler,
    retailer: Retailer,
    description: str,
    day: date,
    lines: Sequence[Line],
    service: str,
    tariff_year: TariffYear | None = None,
    spid: str = "",
    last_day: date | None = None,
    reference: str = "",
    their_reference: str = "",
    actor: User | None,
    now: datetime,
) -> ChargeBatch:
    """Posts non-primary charges for something supplied on `day`. The same `source` and `key` again posts nothing."""
    batch = ChargeBatch(
        wholesaler=wholesaler,
        retailer=retailer,
        kind=Kind.NON_PRIMARY,
        source=source,
        key=key,
        subject=subject,
        reference=reference or subject,
        their_reference=their_reference,
        description=description,
        month=month_of(day),
        posted_at=now,
        posted_by=actor,
    )
    year_id = tariff_year.pk if tariff_year else None
    return write_batch(batch, rows_for(lines, year_id, service, spid, day, last_day or day))


def rows_for(
    lines: Sequence[Line], tariff_year_id: int | None, service: str, spid: str, starts_on: date, ends_on: date
) -> list[ChargeRow]:
    ids = store_explanations((line.explanation, tariff_year_id, service) for line in lines)
    return [
        (ids[explanation, tariff_year_id, service], spid, starts_on, ends_on, quantity, days, year, to_pence(amount))
        for explanation, quantity, amount, days, year in lines
    ]


def copy_charges(
    *,
    source: str,
    key: str,
    wholesaler_id: int,
    retailer_id: int,
    month: date,
    rows: Sequence[ChargeRow],
    now: datetime,
) -> ChargeBatch:
    """Posts a retailer's share of a run's primary charges. The same `source` and `key` again posts nothing."""
    batch = ChargeBatch(
        wholesaler_id=wholesaler_id,
        retailer_id=retailer_id,
        kind=Kind.PRIMARY,
        source=source,
        key=key,
        subject=f"{month:%Y-%m}",
        description=f"Primary charges for {month:%B %Y}",
        month=month,
        posted_at=now,
    )
    return write_batch(batch, rows)
