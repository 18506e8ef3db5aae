"""Booking a visit and recording what came of it. A request can have a survey and the work booked at once."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from charges.engine import KnownFact
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_datetime
from workorders.models import Fault, Visit, WorkOrder
from workorders.models.visits import DEFAULT_SLOT, MAX_SLOT
from workorders.moves import Move
from workorders.operations.technicians import staff_visit
from workorders.operations.text import plain_text
from workorders.operations.timeline import begin_move, record
from workorders.queries.progress import booked_visits, check_work_may_start, visit_rules
from workorders.queries.stops import refuse_if_stopped
from workorders.queries.visits import sent_report
from workorders.states import IN_HAND, State

MAX_DAYS_AHEAD = timedelta(days=731)


@transaction.atomic
def book_visit(
    *,
    order: WorkOrder,
    purpose: str,
    starts_at: datetime,
    ends_at: datetime | None = None,
    technician: str = "",
    assigned_to: User | None = None,
    override: bool = False,
    time_requested: bool | None = None,
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Visit:
    """Books a visit. By default its time counts as the retailer's choice if the request asked for out of hours.

    `technician` is a mere name. One who is `assigned_to` it has to be free, unless `override` is given.
    """
    begin_move(order, Move.BOOK_VISIT, actor=actor, seen=seen)
    booked = booked_visits(order)
    if same := next((each for each in booked if each.purpose == purpose), None):
        raise ConflictError(f"A {str(same).lower()} is already booked. Move, record or cancel that one first.")
    if starts_at > now + MAX_DAYS_AHEAD:
        raise RefusalError("Book a visit within the next two years.", field="starts_at")
    refuse_if_stopped(order, timezone.localdate(max(starts_at, now)))
    visit = new_visit(order, purpose, starts_at, ends_at, time_requested=time_requested)
    for other in booked:
        survey, work = (other, visit) if purpose == Visit.Purpose.WORK else (visit, other)
        if survey.starts_at >= work.starts_at:
            raise RefusalError(f"Book the survey before the work. {visit_in_words(other)}", field="starts_at")
    overridden = staff_visit(visit, assigned_to=assigned_to, technician=technician, override=override)
    visit.save()
    record(order, Move.BOOK_VISIT, actor=actor, now=now, summary=visit_in_words(visit), text=text)
    if overridden:
        record(order, Move.NOTE, actor=actor, now=now, summary=f"Overridden: {overridden}")
    return visit


def new_visit(
    order: WorkOrder,
    purpose: str,
    starts_at: datetime,
    ends_at: datetime | None = None,
    *,
    time_requested: bool | None = None,
    field: str = "starts_at",
) -> Visit:
    if purpose not in Visit.Purpose.values:
        raise RefusalError("Choose a survey or the work.", field="purpose")
    if starts_at.year < order.submitted_on.year - 1 or timezone.localdate(starts_at) < order.submitted_on:
        raise RefusalError("A visit cannot be before the day of the request.", field=field)
    ends_at = ends_at or starts_at + DEFAULT_SLOT
    if not starts_at < ends_at <= starts_at + MAX_SLOT:
        raise RefusalError("The visit ends after it starts, and within a fortnight.", field="ends_at")
    visit = Visit(order=order, wholesaler=order.wholesaler, purpose=purpose, starts_at=starts_at, ends_at=ends_at)
    visit.time_requested = bool(order.facts.get(KnownFact.OUT_OF_HOURS)) if time_requested is None else time_requested
    if purpose == Visit.Purpose.WORK:
        check_work_may_start(order, out_of_hours=visit_rules(order).is_out_of_hours(visit))
    return visit


@transaction.atomic
def record_visit(
    *,
    order: WorkOrder,
    visit: Visit | None = None,
    status: str,
    fault: str = "",
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Visit:
    """Records a booked visit, by default the soonest, as made or aborted."""
    move = Move.MAKE_VISIT if status == Visit.Status.MADE else Move.FAIL_VISIT
    begin_move(order, move, actor=actor, seen=seen)
    visit = the_booked_visit(order, visit)
    if status not in (Visit.Status.MADE, Visit.Status.ABORTED):
        raise RefusalError("Say whether the visit was made or aborted.", field="status")
    if timezone.localdate(visit.starts_at) > timezone.localdate(now):
        raise ConflictError(f"The visit is not until {long_datetime(visit.starts_at)}. It can only be cancelled.")
    save_result(visit, status, fault=fault, note=text)
    record(order, move, actor=actor, now=now, summary=visit_in_words(visit), text=text, to=_state_kept(order))
    return visit


@transaction.atomic
def cancel_visit(
    *,
    order: WorkOrder,
    visit: Visit | None = None,
    fault: str = "",
    notified_at: datetime | None = None,
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Visit:
    """Cancels a booked visit, by default the soonest.

    The desk says who called it off and when. A retailer's cancellation is its own, and from now.
    """
    begin_move(order, Move.CANCEL_VISIT, actor=actor, seen=seen)
    visit = unreported_visit(order, visit)
    if actor and actor.is_retailer:
        fault, notified_at = Fault.RETAILER, now
    if notified_at and notified_at > now:
        raise RefusalError("Notice cannot have been given in the future.", field="notified_at")
    call_off(order, visit, fault=fault, text=text, notified_at=notified_at or now, actor=actor, now=now)
    return visit


def call_off(
    order: WorkOrder,
    visit: Visit,
    *,
    fault: str,
    text: str,
    reason: str = "",
    notified_at: datetime,
    actor: User | None,
    now: datetime,
) -> None:
    save_result(visit, Visit.Status.CANCELLED, fault=fault, note=text, cancelled_at=notified_at)
    summary, state = visit_in_words(visit), _state_kept(order)
    record(order, Move.CANCEL_VISIT, actor=actor, now=now, summary=summary, text=text, reason=reason, to=state)


def save_result(
    visit: Visit, status: str, *, fault: str = "", note: str = "", cancelled_at: datetime | None = None
) -> None:
    if status != Visit.Status.MADE and fault not in Fault.values:
        raise RefusalError("Say whose fault it was.", field="fault")
    if status != Visit.Status.MADE and visit.status in (Visit.Status.BOOKED, Visit.Status.MADE):
        visit.facts_when_lost = visit.order.known_facts
    visit.status, visit.note = status, plain_text(note)
    visit.fault = "" if status == Visit.Status.MADE else fault
    visit.cancelled_at = cancelled_at if status == Visit.Status.CANCELLED else None
    visit.save()


def the_booked_visit(order: WorkOrder, named: Visit | None = None) -> Visit:
    """The named visit as it now stands or, with none named, the soonest."""
    if visit := next((each for each in booked_visits(order) if named in (None, each)), None):
        return visit
    raise ConflictError(f"That visit is not booked for {order}." if named else f"{order} has no visit booked.")


def unreported_visit(order: WorkOrder, named: Visit | None = None) -> Visit:
    visit = the_booked_visit(order, named)
    if sent_report(visit):
        raise ConflictError("The technician has already reported on this visit, so the desk has to record it.")
    return visit


def _state_kept(order: WorkOrder) -> State | None:
    """A request whose other visit is still to come stays scheduled."""
    return State.VISIT_SCHEDULED if order.state in IN_HAND and order.visits.booked().exists() else None


def visit_in_words(visit: Visit) -> str:
    whose = f" Whose fault: {visit.get_fault_display().lower()}." if visit.fault else ""
    return f"{visit} on {long_datetime(visit.starts_at)}.{whose}"
