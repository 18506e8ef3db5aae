"""Putting the record right. A held work order is tried again, and a charged one is billed the difference."""

from collections.abc import Mapping
from datetime import datetime

from django.db import transaction

from portal.accounts.models import User
from portal.core.errors import ConflictError
from workorders.models import Visit, WorkOrder
from workorders.moves import Move
from workorders.operations.amending import SAY_WHY, follow_day, record_revision
from workorders.operations.outcomes import record_outcome
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import begin_move
from workorders.operations.visits import save_result, visit_in_words
from workorders.queries.progress import usual_day_of_work


@transaction.atomic
def correct_facts(
    *,
    order: WorkOrder,
    facts: Mapping[str, object],
    text: str,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Corrects the facts, and so the price. Once the request is completed, the supply point follows too."""
    begin_move(order, Move.CORRECT, actor=actor, seen=seen)
    text, before = required_plain_text(text, SAY_WHY), order.known_facts
    record_outcome(order, facts)
    record_revision(order, Move.CORRECT, before, text=text, actor=actor, now=now)
    return order


@transaction.atomic
def correct_visit(
    *,
    order: WorkOrder,
    visit: Visit,
    status: str,
    fault: str = "",
    purpose: str = "",
    starts_at: datetime | None = None,
    time_requested: bool | None = None,
    cancelled_at: datetime | None = None,
    text: str,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Visit:
    begin_move(order, Move.CORRECT_VISIT, actor=actor, seen=seen)
    text = required_plain_text(text, SAY_WHY)
    visit, usual_day = order.visits.get(pk=visit.pk), usual_day_of_work(order)
    if visit.is_booked or status == Visit.Status.BOOKED or status not in Visit.Status.values:
        raise ConflictError("Only a visit that was made, aborted or cancelled can be corrected.")
    if starts_at:
        visit.starts_at, visit.ends_at = starts_at, starts_at + (visit.ends_at - visit.starts_at)
    visit.purpose = purpose if purpose in Visit.Purpose.values else visit.purpose
    visit.time_requested = visit.time_requested if time_requested is None else time_requested
    save_result(visit, status, fault=fault, note=visit.note, cancelled_at=cancelled_at or visit.cancelled_at or now)
    follow_day(order, usual_day)
    said = f"{visit.get_status_display()}. {visit_in_words(visit)}"
    record_revision(order, Move.CORRECT_VISIT, order.known_facts, said=said, text=text, actor=actor, now=now)
    return visit
