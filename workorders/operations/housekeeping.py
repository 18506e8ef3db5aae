"""What the passing of days does to requests. Each step is done once, however often or late it runs."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from portal.accounts.models import Wholesaler
from portal.core.errors import ConflictError
from portal.core.wording import long_date
from workorders.models import Quotation, WorkOrder
from workorders.moves import Move
from workorders.operations.clock import reset_due_date
from workorders.operations.finishing import close_request
from workorders.operations.quotations import expire_quotation
from workorders.operations.timeline import lock, record
from workorders.queries.context import calendar_for
from workorders.states import State


def keep_time(*, now: datetime) -> Counter[str]:
    """Expires quotations, moves stopped clocks on, flags warnings and breaches, and closes what is left unanswered."""
    today, orders, done = timezone.localdate(now), WorkOrder.objects.order_by("id"), Counter[str]()
    lapsed = Quotation.objects.filter(status=Quotation.Status.OFFERED, valid_until__lt=today)
    done["expired"] = _each(orders.filter(pk__in=lapsed.values("order")), lambda o: expire_quotation(order=o, now=now))
    _each(orders.open().filter(clock_stopped=True), lambda order: _move_clock_on(order, now))
    for wholesaler_id in Wholesaler.objects.values_list("pk", flat=True):
        soon = calendar_for(wholesaler_id).add(today, settings.SLUICE_WARN_BUSINESS_DAYS)
        unflagged = orders.open().filter(_to_flag(today, soon), wholesaler=wholesaler_id)
        done["flagged"] += _each(unflagged, lambda order: _flag(order, now))
    unanswered = orders.filter(state=State.COMPLETED, closes_on__lte=today)
    done["closed"] = _each(unanswered, lambda order: close_request(order=order, actor=None, now=now))
    return done


def _each(orders: QuerySet[WorkOrder], step: Callable[[WorkOrder], object]) -> int:
    """Each has its own transaction. One that somebody has just moved on is passed over."""
    done = 0
    for order_id in list(orders.values_list("pk", flat=True)):
        with suppress(ConflictError), transaction.atomic():
            lock(order := WorkOrder(pk=order_id))
            if orders.filter(pk=order_id).exists():
                step(order)
                done += 1
    return done


def _to_flag(today: date, soon: date) -> Q:
    near = Q(warning_flagged=False, clock_stopped=False, due_on__lte=soon)
    return Q(breach_flagged=False) & (near | Q(due_on__lt=today))


def _move_clock_on(order: WorkOrder, now: datetime) -> None:
    reset_due_date(order, timezone.localdate(now))
    if order.clock_stopped:
        order.save(update_fields=["due_on"])
    else:
        record(order, Move.RESUME, actor=None, now=now, summary=f"Now due on {long_date(order.due_on)}.")


def _flag(order: WorkOrder, now: datetime) -> None:
    order.warning_flagged, order.breach_flagged = True, order.due_on < timezone.localdate(now)
    move, verb = (Move.BREACH, "was") if order.breach_flagged else (Move.WARN, "is")
    record(order, move, actor=None, now=now, summary=f"It {verb} due on {long_date(order.due_on)}.")
