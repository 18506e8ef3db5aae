"""Which months are closed."""

from datetime import date, timedelta

from django.db.models import Max, Min
from django.db.models.functions import Coalesce

from charges.billing.models import ChargeBatch, ClosedMonth, Invoice, Payment
from portal.core.months import month_before, month_of


def first_open_day(wholesaler_id: int) -> date:
    """The day after the last closed month, or `date.min` if none is closed."""
    last = ClosedMonth.objects.filter(wholesaler=wholesaler_id).aggregate(day=Max("ends_on"))["day"]
    return last + timedelta(1) if last else date.min


def next_to_close(wholesaler_id: int, today: date) -> date:
    """The first open month. Until one is closed, that is the month in which the books begin."""
    if (opens := first_open_day(wholesaler_id)) > date.min:
        return opens
    firsts = (
        Invoice.objects.filter(wholesaler=wholesaler_id).aggregate(
            day=Min(Coalesce("vat_reported_on", "accounted_on"))
        ),
        Payment.objects.filter(wholesaler=wholesaler_id).aggregate(day=Min("accounted_on")),
        ChargeBatch.objects.filter(wholesaler=wholesaler_id).aggregate(day=Min("month")),
    )
    return min((month_of(first["day"]) for first in firsts if first["day"]), default=month_before(today))
