"""What the passing of days does to requests. Each step is done once, however often or late it runs."""

from collections import Counter
from datetime import date, datetime
from functools import partial
from typing import Protocol

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from charges.supply.models import Period
from charges.supply.operations.changes import lock_all
from portal.accounts.models import Wholesaler
from portal.core.isolation import isolated
from portal.core.wording import long_date
from workorders.models import Quotation, WorkOrder
from workorders.moves import Move
from workorders.operations.clock import reset_due_date
from workorders.operations.finishing import close_request
from workorders.operations.quotations import expire_quotation
from workorders.operations.rechecking import recheck
from workorders.operations.timeline import lock_order, new_event, record
from workorders.queries.context import calendar_for
from workorders.states import State


class Step(Protocol):
    def __call__(self, *, order: WorkOrder, now: datetime) -> object: ...


def run_housekeeping(*, now: datetime, wholesaler: Wholesaler | None = None) -> Counter[str]:
    """Expires quotations, moves stopped clocks on, flags warnings and breaches, and closes what is left unanswered.

    Gives a count of each, and of the steps that `failed`. With no `wholesaler` it does them all.
    """
    today, done = timezone.localdate(now), Counter[str]()
    lapsed = Quotation.objects.filter(status=Quotation.Status.OFFERED, valid_until__lt=today)
    for each in [wholesaler] if wholesaler else Wholesaler.objects.all():
        orders = WorkOrder.objects.filter(wholesaler=each).order_by("id")
        soon = calendar_for(each).add(today, settings.SLUICE_WARN_BUSINESS_DAYS)
        steps: dict[str, tuple[QuerySet[WorkOrder], Step]] = {
            "expired": (orders.filter(pk__in=lapsed.values("order")), expire_quotation),
            "rechecked": (orders.open().filter(_may_not_hold()), recheck),
            "stopped": (orders.open().filter(clock_stopped=True), _move_clock_on),
            "flagged": (orders.open().filter(_to_flag(today, soon)), _flag),
            "closed": (orders.filter(state=State.COMPLETED, closes_on__lte=today), partial(close_request, actor=None)),
        }
        for name, (due, step) in steps.items():
            for order_id in list(due.values_list("pk", flat=True)):
                with isolated(f"work order {order_id}", on_failure=partial(_note_failure, order_id, done, now)):
                    done[name] += _take_step(step, order_id, due, now)
    return done


def _take_step(step: Step, order_id: int, due: QuerySet[WorkOrder], now: datetime) -> bool:
    """Takes the step, unless somebody has just moved the request on."""
    lock_all(WorkOrder.objects.filter(pk=order_id).values_list("supply_point", flat=True))
    lock_order(order := WorkOrder(pk=order_id))
    if is_due := due.filter(pk=order_id).exists():
        step(order=order, now=now)
    return is_due


def _note_failure(order_id: int, done: Counter[str], now: datetime, explanation: str) -> None:
    """Puts the failure on the request's timeline, unless that is already the last thing there."""
    done["failed"] += 1
    order = WorkOrder.objects.get(pk=order_id)
    if order.events.values_list("move", "summary").last() != (Move.FAIL, explanation):
        new_event(order, Move.FAIL, actor=None, now=now, summary=explanation).save()


def _may_not_hold() -> Q:
    """A change can be recorded ahead of its day, so these are checked again each night."""
    since = OuterRef("clock_started_on")
    changes = Q(starts__gt=since) | ~Q(retailer=OuterRef("retailer"))
    periods = Period.objects.filter(changes, supply_point=OuterRef("supply_point"), until__gt=since)
    is_disconnection = Q(process__startswith="I", supply_point__premises__is_protected=True)
    return Q(Exists(periods)) | Q(meter__removed_on__isnull=False) | is_disconnection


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
