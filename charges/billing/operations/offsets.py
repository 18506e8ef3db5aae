"""A run knows nothing of credit notes, so what it would give back a second time is offset before it is invoiced."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from uuid import uuid4

from django.db import transaction

from charges.billing.ledger import ChargeRow, locks, write_batch
from charges.billing.models import ChargeBatch, InvoiceLine, Kind
from charges.billing.queries.drafts import unbilled
from charges.billing.queries.standing import OFFSET, standing
from portal.accounts.models import Wholesaler
from portal.core.money import to_pounds


@transaction.atomic
def offset_credits(
    *, wholesaler: Wholesaler, retailer_id: int, month: date, among: Collection[int] | None = None, now: datetime
) -> list[ChargeBatch]:
    """Brings the offsets up to date in each month that has both a credit note and unbilled primary charges.

    `among` limits the unbilled batches that count to those that an invoice is about to take.
    """
    locks.lock_account(wholesaler.pk, retailer_id)
    waiting = unbilled(wholesaler, month).filter(retailer=retailer_id, kind=Kind.PRIMARY)
    credits = InvoiceLine.objects.filter(
        invoice__wholesaler=wholesaler,
        invoice__retailer=retailer_id,
        invoice__kind=Kind.PRIMARY,
        credits__isnull=False,
        month__in=waiting.values("month"),
    ).select_related("explanation", "invoice")
    posted = []
    for credited_month in credits.dates("month", "month"):
        stands = standing(wholesaler.pk, retailer_id, credited_month, among=among)
        due = stands.given_back_twice()
        for explanation_id, line in {
            line.explanation_id: line for line in credits.filter(month=credited_month)
        }.items():
            if pence := due.get(explanation_id, 0) - stands.offset[explanation_id]:
                posted.append(write_batch(_batch(line, now), [_row(line, pence)]))
    return posted


def _batch(credit: InvoiceLine, now: datetime) -> ChargeBatch:
    return ChargeBatch(
        wholesaler_id=credit.invoice.wholesaler_id,
        retailer_id=credit.invoice.retailer_id,
        kind=Kind.PRIMARY,
        source=OFFSET,
        key=uuid4().hex,
        subject=f"{credit.month:%Y-%m}",
        reference=credit.invoice.number,
        description=f"Adjustment for what {credit.invoice.number} already gave back",
        month=credit.month,
        vat_percent=ChargeBatch.objects.filter(invoice=credit.invoice.credits_id, month=credit.month)[0].vat_percent,
        posted_at=now,
    )


def _row(credit: InvoiceLine, pence: int) -> ChargeRow:
    price = credit.explanation.unit_price
    quantity = round(to_pounds(pence) / price, 6) if price else Decimal(0)
    return (credit.explanation_id, "", credit.starts_on, credit.ends_on, quantity, None, None, pence)
