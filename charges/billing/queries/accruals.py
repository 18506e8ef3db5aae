"""Accrued income: what was charged and not invoiced at a month's end. It is read from batches' totals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Q, Sum
from django.db.models.functions import Greatest, TruncDate

from charges.billing.models import BATCH_NET, Charge, ChargeBatch, Kind
from charges.billing.models.ledger import ChargeBatchQuerySet
from charges.billing.queries.periods import first_open_day
from portal.core.months import last_day

ACCRUED = "accrued"


@dataclass(frozen=True)
class AccrualEntry:
    """One batch's accrual, or its reversal."""

    day: date
    batch_id: int
    retailer_id: int
    kind: str
    source: str
    net_pence: int
    is_reversal: bool = False

    @property
    def number(self) -> str:
        return f"{'REV' if self.is_reversal else 'ACC'}-{self.batch_id}"


def accrual_entries(wholesaler_id: int, first: date, last: date, today: date) -> Iterator[AccrualEntry]:
    """The entries dated from `first` to `last`. Nothing accrues on a day until that day is over."""
    batches = ChargeBatch.objects.filter(
        Q(invoice=None) | Q(invoice__issued_on__gte=first) | Q(invoice__accounted_on__gte=first),
        wholesaler=wholesaler_id,
        month__lte=last,
    )
    deposits, opens = _deposits(batches), first_open_day(wholesaler_id)
    rows = batches.annotate(
        net=BATCH_NET, posted_on=TruncDate("posted_at"), out_on=Greatest("invoice__issued_on", "invoice__accounted_on")
    ).values_list(
        *("id", "retailer", "kind", "source", "month", "corrects", "reverses", "net", "posted_on", "out_on"),
        *("invoice__accounted_on", "accrual__accounted_on"),
        named=True,
    )
    for row in rows.order_by("id").iterator():
        if not (day := row.accrual__accounted_on):
            # A correction belongs to the month in which it was made.
            month = max(row.month, row.posted_on) if row.corrects or row.reverses else row.month
            day = max(last_day(month), opens)
            if (row.out_on or today) <= day:
                continue
        if not (pence := row.net - deposits.get(row.id, 0)):
            continue
        accrual = AccrualEntry(day, row.id, row.retailer, row.kind, row.source, pence)
        if first <= day <= last:
            yield accrual
        if row.invoice__accounted_on and first <= (ends := max(row.invoice__accounted_on, day)) <= last:
            yield replace(accrual, day=ends, net_pence=-pence, is_reversal=True)


def _deposits(batches: ChargeBatchQuerySet) -> dict[int, int]:
    """A deposit is held, and never earned. No primary batch has one, so their millions of charges are not read."""
    charges = Charge.objects.filter(batch__in=batches.filter(kind=Kind.NON_PRIMARY), explanation__deposit=True)
    return dict(charges.values_list("batch").annotate(Sum("amount_pence")))
