"""Changing who makes a booked visit, or when."""

from datetime import datetime

from django.db import transaction

from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.wording import long_datetime
from workorders.models import Fault, Visit, VisitReport, WorkOrder
from workorders.moves import Move
from workorders.operations.notices import MOVED
from workorders.operations.technicians import staff_visit
from workorders.operations.timeline import begin_move, record
from workorders.operations.visits import book_visit, call_off, unreported_visit, visit_in_words
from workorders.queries.progress import visit_rules


@transaction.atomic
def reassign_visit(
    *,
    order: WorkOrder,
    visit: Visit | None = None,
    assigned_to: User | None = None,
    technician: str = "",
    override: bool = False,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Visit:
    """Gives a booked visit to another technician, to a name, or to nobody. The retailer is not told."""
    begin_move(order, Move.REASSIGN_VISIT, actor=actor, seen=seen)
    visit = unreported_visit(order, visit)
    before = (visit.technician, visit.assigned_to_id, visit.despite_day_off)
    overridden = staff_visit(visit, assigned_to=assigned_to, technician=technician, override=override)
    if (visit.technician, visit.assigned_to_id, visit.despite_day_off) != before:
        visit.save()
        VisitReport.objects.filter(visit=visit, photographs=None).delete()  # Only somebody else's arrival.
        summary = f"{visit_in_words(visit)} From {before[0] or 'nobody'} to {visit.technician or 'nobody'}."
        summary += f" Overridden: {overridden}" if overridden else ""
        record(order, Move.REASSIGN_VISIT, actor=actor, now=now, summary=summary)
    return visit


@transaction.atomic
def move_visit(
    *,
    order: WorkOrder,
    visit: Visit | None = None,
    starts_at: datetime,
    ends_at: datetime | None = None,
    assigned_to: User | None = None,
    technician: str = "",
    override: bool = False,
    time_requested: bool | None = None,
    fault: str = "",
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Visit:
    """Cancels a booked visit and books it again, by default as long and with the same technician.

    With the tariff's notice that costs nobody anything. With less, `fault` decides, as it does for a cancellation.
    """
    begin_move(order, Move.BOOK_VISIT, actor=actor, seen=seen)
    old = unreported_visit(order, visit)
    if starts_at == old.starts_at and ends_at in (None, old.ends_at):
        raise RefusalError("The visit is already at that time. Give another.", field="starts_at")
    if not fault and now > visit_rules(order).notice_deadline(old):
        raise RefusalError("This is short notice. Say who wants the visit moved.", field="fault")
    if not (assigned_to or technician):
        assigned_to, technician = old.assigned_to, "" if old.assigned_to else old.technician
    moved = f"Moved to {long_datetime(starts_at)}."
    call_off(order, old, fault=fault or Fault.NOBODY, text=moved, reason=MOVED, notified_at=now, actor=actor, now=now)
    return book_visit(
        order=order,
        purpose=old.purpose,
        starts_at=starts_at,
        ends_at=ends_at or starts_at + old.length,
        assigned_to=assigned_to,
        technician=technician,
        override=override,
        time_requested=old.time_requested if time_requested is None else time_requested,
        text=f"Moved from {long_datetime(old.starts_at)}. {text}",
        actor=actor,
        now=now,
    )
