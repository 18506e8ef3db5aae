"""The moves between submission and completion that involve no visit and no money."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from workorders.models import DeferralReason, Event, RejectionReason, WorkOrder
from workorders.moves import Move
from workorders.operations.clock import end_deferrals, wait_for_retailer
from workorders.operations.rechecking import queue_recheck
from workorders.operations.text import plain_text, required_plain_text
from workorders.operations.timeline import begin_move, record
from workorders.processes import process_for
from workorders.queries.progress import document_awaited
from workorders.queries.stops import refuse_if_stopped

# The same words again from the same person, this soon, are a second click.
REPEAT_WITHIN = timedelta(seconds=30)


@transaction.atomic
def accept_request(
    *, order: WorkOrder, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    """Accepts the request and, if nobody has it, assigns it to the actor."""
    begin_move(order, Move.ACCEPT, actor=actor, seen=seen)
    refuse_if_stopped(order, timezone.localdate(now))
    if needed := document_awaited(order):
        raise ConflictError(f"{order} cannot be accepted until the retailer attaches {needed}.")
    if order.assignee_id is None and actor and not actor.is_program:
        order.assignee = actor
    record(order, Move.ACCEPT, actor=actor, now=now, text=text)
    return order


@transaction.atomic
def reject_request(
    *, order: WorkOrder, reason: str, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    begin_move(order, Move.REJECT, actor=actor, seen=seen)
    if reason not in RejectionReason.values:
        raise RefusalError("Choose why the request is rejected.", field="reason")
    end_deferrals(order, timezone.localdate(now))
    summary, order.stop_reason = f"{RejectionReason(reason).label}.", ""
    record(order, Move.REJECT, actor=actor, now=now, reason=reason, summary=summary, text=text)
    queue_recheck(order.supply_point.premises_id)
    return order


@transaction.atomic
def assign_request(
    *, order: WorkOrder, assignee: User | None, actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    begin_move(order, Move.ASSIGN, actor=actor, seen=seen)
    if assignee and not (assignee.is_desk and assignee.wholesaler_id == order.wholesaler_id):
        raise RefusalError("Choose somebody on this wholesaler's desk.", field="assignee")
    if assignee != order.assignee:
        order.assignee = assignee
        record(order, Move.ASSIGN, actor=actor, now=now, summary=f"To {assignee or 'nobody'}.")
    return order


@transaction.atomic
def ask_for_information(
    *,
    order: WorkOrder,
    text: str,
    files: Sequence[File] = (),
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Asks the retailer a question, and stops the clock until the answer comes."""
    begin_move(order, Move.ASK, actor=actor, seen=seen)
    text = required_plain_text(text, "Say what you need to know.")
    wait_for_retailer(order, DeferralReason.INFORMATION_REQUIRED, timezone.localdate(now))
    record(order, Move.ASK, actor=actor, now=now, text=text, files=files)
    return order


@transaction.atomic
def give_information(
    *,
    order: WorkOrder,
    text: str,
    files: Sequence[File] = (),
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Records the answer and restarts the clock. The desk can record one that came another way."""
    begin_move(order, Move.ANSWER, actor=actor, seen=seen)
    text = required_plain_text(text, "Write the answer.")
    end_deferrals(order, timezone.localdate(now), automatic=True)
    record(order, Move.ANSWER, actor=actor, now=now, text=text, files=files)
    return order


@transaction.atomic
def send_for_test(
    *, order: WorkOrder, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    begin_move(order, Move.SEND_FOR_TEST, actor=actor, seen=seen)
    if not process_for(order.process).has_test:
        raise RefusalError("Only an accuracy test sends a meter for testing.")
    record(order, Move.SEND_FOR_TEST, actor=actor, now=now, text=text)
    return order


@transaction.atomic
def add_message(
    *,
    order: WorkOrder,
    text: str = "",
    files: Sequence[File] = (),
    internal: bool = False,
    actor: User | None,
    now: datetime,
) -> Event:
    """Adds a message that both sides see or, with `internal`, a note for the wholesaler alone."""
    move = Move.NOTE if internal else Move.MESSAGE
    begin_move(order, move, actor=actor)
    text = plain_text(text) if files else required_plain_text(text, "Write something, or attach a file.")
    just_said = order.events.filter(move=move, actor=actor, text=text, at__gte=now - REPEAT_WITHIN).last()
    if just_said and _has_same_files(just_said, files):
        return just_said
    return record(order, move, actor=actor, now=now, text=text, files=files)


def _has_same_files(event: Event, files: Sequence[File]) -> bool:
    attached = list(event.attachments.all())
    if [each.size for each in attached] != [file.size for file in files]:
        return False
    for attachment, file in zip(attached, files, strict=True):
        with attachment.file.open("rb") as stored:
            if stored.read() != b"".join(file.chunks()):
                return False
    return True
