"""A wholesaler's own non-working days, which move due dates and can change what a visit costs."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from portal.accounts import audit
from portal.accounts.models import User, Wholesaler
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.models import NonWorkingDay, Pricing, Visit, WorkOrder
from workorders.operations.charging import queue_pricing
from workorders.operations.clock import reset_due_date
from workorders.operations.estimating import refresh_estimates
from workorders.queries.context import calendar_for
from workorders.states import CHARGEABLE


@transaction.atomic
def add_non_working_day(
    *, wholesaler: Wholesaler, day: date, name: str, actor: User | None, now: datetime
) -> NonWorkingDay:
    if not calendar_for(wholesaler).is_business_day(day):
        raise RefusalError(f"{long_date(day)} is already not a business day.", field="day")
    added, _ = NonWorkingDay.objects.get_or_create(wholesaler=wholesaler, day=day, defaults={"name": name})
    _calendar_changed(added, "added", actor, now)
    return added


@transaction.atomic
def remove_non_working_day(*, added: NonWorkingDay, actor: User | None, now: datetime) -> None:
    added.delete()
    _calendar_changed(added, "removed", actor, now)


def _calendar_changed(added: NonWorkingDay, change: str, actor: User | None, now: datetime) -> None:
    summary = f"Non-working day {change}: {long_date(added.day)}, {added.name}."
    audit.record(f"calendar.day_{change}", summary, actor=actor, now=now, about=added)
    calendar = calendar_for(added.wholesaler_id)
    spanning = WorkOrder.objects.open().filter(clock_started_on__lt=added.day, due_on__gte=added.day)
    locked = spanning.filter(wholesaler=added.wholesaler_id).select_for_update(no_key=True).order_by("id")
    orders = list(locked.prefetch_related("deferrals"))
    for order in orders:
        reset_due_date(order, timezone.localdate(now), calendar)
    WorkOrder.objects.bulk_update(orders, ["due_on"], batch_size=500)
    _price_again(added)


def _price_again(added: NonWorkingDay) -> None:
    """A visit on that day may be out of hours, and one cancelled before it may have had too little notice."""
    notice_spans_it = Q(cancelled_at__date__lte=added.day, starts_at__date__gte=added.day)
    visits = Visit.objects.filter(Q(starts_at__date=added.day) | notice_spans_it)
    refresh_estimates(WorkOrder.objects.filter(wholesaler=added.wholesaler_id, pk__in=visits.values("order")))
    priced = WorkOrder.objects.filter(wholesaler=added.wholesaler_id, state__in=CHARGEABLE, pricing=Pricing.PRICED)
    affected = priced.filter(pk__in=visits.values("order")).select_for_update(no_key=True).order_by("id")
    ids = list(affected.values_list("pk", flat=True))
    priced.filter(pk__in=ids).update(pricing=Pricing.WAITING)
    queue_pricing(ids)
