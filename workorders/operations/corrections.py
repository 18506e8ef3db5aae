"""Putting the record right. A held work order is tried again, and a charged one is billed the difference."""

from collections.abc import Mapping
from datetime import datetime

from django.db import transaction

from charges import engine
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from workorders.models import Visit, WorkOrder
from workorders.moves import Move
from workorders.operations.charging import reprice_after_change
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import begin_move, record
from workorders.operations.visits import save_result, visit_in_words
from workorders.processes import vocabulary_for
from workorders.queries.context import schedule_of
from workorders.queries.progress import read_outcome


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
    """Corrects the facts, and so the price. The supply point is corrected on its own page."""
    begin_move(order, Move.CORRECT, actor=actor, seen=seen)
    text = required_plain_text(text, "Say why. The retailer will see it.")
    vocabulary = vocabulary_for(schedule_of(order).tariff, order.service)
    facts = read_outcome(order, facts)
    was, now_is = engine.read_answers(vocabulary, order.known_facts)[0], engine.read_answers(vocabulary, facts)[0]
    changes = [
        f"{fact.label}: {engine.display_value(fact, value)} (was {engine.display_value(fact, before).lower()})."
        for name, value in now_is.items()
        if value != (before := was.get(name, engine.default_of(fact := vocabulary[name])))
    ]
    if not changes:
        raise RefusalError("Nothing has been changed.")
    order.outcome = {**order.outcome, **facts}
    record(order, Move.CORRECT, actor=actor, now=now, summary=" ".join(changes), text=text)
    reprice_after_change(order, reason=text, actor=actor, now=now)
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
    text = required_plain_text(text, "Say why. The retailer will see it.")
    visit = order.visits.get(pk=visit.pk)
    if visit.is_booked or status == Visit.Status.BOOKED or status not in Visit.Status.values:
        raise ConflictError("Only a visit that was made, aborted or cancelled can be corrected.")
    if starts_at:
        visit.starts_at, visit.ends_at = starts_at, starts_at + (visit.ends_at - visit.starts_at)
    visit.purpose = purpose if purpose in Visit.Purpose.values else visit.purpose
    visit.time_requested = visit.time_requested if time_requested is None else time_requested
    save_result(visit, status, fault=fault, note=visit.note, cancelled_at=cancelled_at or visit.cancelled_at or now)
    summary = f"{visit.get_status_display()}. {visit_in_words(visit)}"
    record(order, Move.CORRECT_VISIT, actor=actor, now=now, summary=summary, text=text)
    reprice_after_change(order, reason=text, actor=actor, now=now)
    return visit
