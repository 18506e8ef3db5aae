from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.models import Accrual, ClosedMonth, ClosedReport
from charges.billing.queries.accruals import accrual_entries
from charges.billing.queries.digests import report_digests
from charges.billing.queries.names import retailer_names, service_names
from charges.billing.queries.periods import first_open_day, next_to_close
from portal.accounts.audit import record
from portal.accounts.models import User, Wholesaler
from portal.core.errors import ConflictError, RefusalError
from portal.core.months import last_day, month_of


@transaction.atomic
def close_month(*, wholesaler: Wholesaler, month: date, actor: User | None, now: datetime) -> ClosedMonth:
    """Makes the month's reports final. Months close in order, once they have ended, and are never reopened."""
    today, month, last = timezone.localdate(now), month_of(month), last_day(month)
    if last >= today:
        raise RefusalError(f"{month:%B %Y} has not ended, so it cannot be closed.", field="month")
    locks.lock_periods(wholesaler.pk, to_close=True)
    if month < first_open_day(wholesaler.pk):
        raise ConflictError(f"{month:%B %Y} is already closed.", field="month")
    if month > (earliest := next_to_close(wholesaler.pk, today)):
        raise RefusalError(f"Months close in order. Close {earliest:%B %Y} first.", field="month")
    accruals = [
        Accrual(batch_id=entry.batch_id, wholesaler=wholesaler, accounted_on=entry.day)
        for entry in accrual_entries(wholesaler.pk, month, last, today)
        if not entry.is_reversal
    ]
    Accrual.objects.bulk_create(accruals, batch_size=1000)
    closed = ClosedMonth.objects.create(
        wholesaler=wholesaler,
        month=month,
        ends_on=last,
        retailers=retailer_names(),
        services=service_names(wholesaler),
        closed_at=now,
        closed_by=actor,
    )
    ClosedReport.objects.bulk_create(
        ClosedReport(closed_month=closed, name=name, digest=digest)
        for name, digest in report_digests(wholesaler, month).items()
    )
    record("month.closed", f"Closed {closed}", actor=actor, now=now, wholesaler=wholesaler)
    return closed
