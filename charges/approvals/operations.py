"""Deciding whether something needs a second person, and that person's answer."""

from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from itertools import islice

from django.db import transaction
from django.db.models import Sum

from charges.approvals.models import Approval, ApprovalSubject
from charges.approvals.queries import is_within_limit, may_reject, pending_for, why_not_approver
from charges.approvals.registry import HANDLERS, Handler
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError, required_text

PIECES_ADD_UP_FOR = timedelta(days=366)
# Cancelling an invoice can touch a hundred thousand jobs.
MAX_SUBJECTS = 500

State = Approval.State


def authorise(
    approval: Approval,
    *,
    subjects: Iterable[str],
    also_counts: Collection[str] = (),
    also_asked_by: Collection[User] = (),
    revises: bool = False,
    actor: User | None,
    now: datetime,
) -> bool:
    """Says whether to go ahead now. If not, it saves `approval` as pending, and its handler does the work later.

    Its effect is added to the earlier pieces: whatever had no second person, and is about one of its `subjects` or of
    `also_counts`.
    One that `revises` takes the place of those with its kind and key. The caller holds its handler's locks.
    """
    if revises:
        withdraw(approval.wholesaler_id, approval.kind, approval.key, "It was revised.", now=now)
    elif pending_for(approval.wholesaler_id, approval.kind, approval.key):
        return False
    names = list(islice(dict.fromkeys(subjects), MAX_SUBJECTS))
    if approval.effect_pence is not None:
        if approval.effect_pence <= 0:
            return True
        approval.earlier_pence = _earlier_pieces(approval, [*names, *also_counts], now, revises=revises)
        if is_within_limit(approval.effect_pence + approval.earlier_pence):
            approval.state = State.WITHIN_LIMIT
    approval.requested_by, approval.requested_at = actor, now
    approval.save()
    ApprovalSubject.objects.bulk_create(ApprovalSubject(approval=approval, name=name) for name in names)
    if approval.is_pending:
        approval.also_asked_by.add(*(each for each in also_asked_by if each != actor))
        _audit(approval, "requested", "Asked for", approval.reason, actor, now)
    return not approval.is_pending


@transaction.atomic
def approve(*, approval: Approval, actor: User, now: datetime) -> Approval:
    handler = _lock_pending(approval)
    if refusal := why_not_approver(actor, approval := handler.approval):
        raise RefusalError(refusal)
    _decide(approval, State.APPROVED, "", actor, now)
    _audit(approval, "approved", "Approved", approval.reason, actor, now)
    handler.carry_out(actor=actor, now=now)
    return approval


@transaction.atomic
def reject(*, approval: Approval, reason: str, actor: User | None, now: datetime) -> Approval:
    """Turns it down. Whoever asked for it may do so too."""
    handler = _lock_pending(approval)
    approval = handler.approval
    if actor and not may_reject(actor, approval):
        raise RefusalError("Only somebody who could approve this, or who asked for it, can reject it.")
    _decide(approval, State.REJECTED, required_text(reason, "Say why it is rejected.", field="reason"), actor, now)
    _audit(approval, "rejected", "Rejected", approval.rejection, actor, now)
    handler.turn_down(actor=actor, now=now)
    return approval


def withdraw(wholesaler_id: int, kind: str, key: object, why: str, *, now: datetime) -> None:
    """Takes one off the list, if it is there, because events have overtaken it. The caller holds its locks."""
    if approval := pending_for(wholesaler_id, kind, key):
        _decide(approval, State.WITHDRAWN, why, None, now)


def _earlier_pieces(approval: Approval, subjects: list[str], now: datetime, *, revises: bool) -> int:
    pieces = Approval.objects.about(*subjects).filter(
        wholesaler=approval.wholesaler_id, state=State.WITHIN_LIMIT, requested_at__gt=now - PIECES_ADD_UP_FOR
    )
    if revises:
        pieces = pieces.exclude(kind=approval.kind, key=approval.key)
    return pieces.aggregate(pence=Sum("effect_pence", default=0))["pence"]


def _lock_pending(approval: Approval) -> Handler:
    handler = HANDLERS[approval.kind](approval)
    handler.lock()
    handler.approval = Approval.objects.select_for_update(no_key=True).get(pk=approval.pk)
    if not handler.approval.is_pending:
        raise ConflictError(f"This is no longer waiting. It is {handler.approval.get_state_display().lower()}.")
    return handler


def _decide(approval: Approval, state: State, rejection: str, actor: User | None, now: datetime) -> None:
    approval.state, approval.rejection, approval.decided_by, approval.decided_at = state, rejection, actor, now
    approval.save(update_fields=["state", "rejection", "decided_by", "decided_at"])


def _audit(approval: Approval, event: str, verb: str, reason: str, actor: User | None, now: datetime) -> None:
    what = f"{verb} {approval.summary[:1].lower()}{approval.summary[1:]}"
    record(f"{approval.kind}.{event}", ": ".join(filter(None, [what, reason])), about=approval, actor=actor, now=now)
