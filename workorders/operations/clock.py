"""The service-level clock: its due date, its deferrals, and the days that a wholesaler adds to the calendar."""

from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date
from workorders.business_days import Calendar
from workorders.models import Deferral, DeferralReason, WorkOrder
from workorders.moves import Move
from workorders.operations.timeline import begin_move, record
from workorders.queries.context import calendar_for

MAX_DEFERRAL = timedelta(days=366)


def start_clock(order: WorkOrder, today: date, calendar: Calendar) -> None:
    """Sets the due date, counting the day of receipt as day 0."""
    order.clock_started_on, order.due_on = today, calendar.add(today, order.service_level_days)
    order.clock_stopped = order.warning_flagged = order.breach_flagged = False


def reset_due_date(order: WorkOrder, today: date, calendar: Calendar | None = None) -> None:
    """Works out the due date again. A deferral with no end yet counts up to today."""
    deferrals = list(order.deferrals.all())
    pauses = [(each.starts_on, each.ends_on or today) for each in deferrals]
    calendar = calendar or calendar_for(order.wholesaler_id)
    order.due_on = calendar.add(order.clock_started_on, order.service_level_days, pauses=pauses)
    order.clock_stopped = any(each.ends_on is None or each.ends_on > today for each in deferrals)


def wait_for_retailer(order: WorkOrder, reason: DeferralReason, today: date) -> None:
    if not order.deferrals.filter(automatic=True, ends_on=None).exists():
        Deferral.objects.create(order=order, reason=reason, starts_on=today, automatic=True)
    reset_due_date(order, today)


def end_deferrals(order: WorkOrder, today: date, **which: bool) -> int:
    if not order.clock_stopped:
        return 0
    ended = order.deferrals.filter(Q(ends_on=None) | Q(ends_on__gt=today), **which).update(ends_on=today)
    reset_due_date(order, today)
    return ended


@transaction.atomic
def defer_request(
    *,
    order: WorkOrder,
    reason: str,
    text: str = "",
    starts_on: date | None = None,
    ends_on: date | None = None,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Stops the clock from `starts_on`, or today, until `ends_on`, or until somebody restarts it."""
    begin_move(order, Move.DEFER, actor=actor, seen=seen)
    today = timezone.localdate(now)
    starts_on = starts_on or today
    if reason not in DeferralReason.values:
        raise RefusalError("Choose why the request is deferred.", field="reason")
    if not order.clock_started_on <= starts_on <= today:
        first = long_date(order.clock_started_on)
        raise RefusalError(f"A deferral starts between {first} and today.", field="starts_on")
    if ends_on and not starts_on < ends_on <= today + MAX_DEFERRAL:
        raise RefusalError("The clock restarts after the day it stops, and within a year.", field="ends_on")
    deferral = Deferral.objects.create(order=order, reason=reason, starts_on=starts_on, ends_on=ends_on)
    reset_due_date(order, today)
    until = f" until {long_date(ends_on)}" if ends_on else ""
    summary = f"{deferral}. The clock is stopped from {long_date(starts_on)}{until}."
    record(order, Move.DEFER, actor=actor, now=now, reason=reason, summary=summary, text=text)
    return order


@transaction.atomic
def resume_request(
    *, order: WorkOrder, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    begin_move(order, Move.RESUME, actor=actor, seen=seen)
    if not end_deferrals(order, timezone.localdate(now), automatic=False):
        raise ConflictError(f"{order} is not deferred.")
    record(order, Move.RESUME, actor=actor, now=now, summary=f"Now due on {long_date(order.due_on)}.", text=text)
    return order
