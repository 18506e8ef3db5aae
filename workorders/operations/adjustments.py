"""Waivers, manual charges and agreed prices. Above a set amount they need a second person."""

from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db import transaction

from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.money import format_pence, to_pence
from workorders.models import Adjustment, WorkOrder
from workorders.moves import Move
from workorders.operations.charging import reprice_after_change
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import begin_move, record
from workorders.pricing.quoting import MAX_POUNDS
from workorders.queries.progress import proposed_adjustment

Kind = Adjustment.Kind
Status = Adjustment.Status


@transaction.atomic
def adjust_price(
    *,
    order: WorkOrder,
    kind: str,
    amount: Decimal,
    reason: str,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Adjustment:
    """Proposes an adjustment, and approves it at once if the request's adjustments together are within the limit."""
    begin_move(order, Move.PROPOSE_ADJUSTMENT, actor=actor, seen=seen)
    reason = required_plain_text(reason, "Give the reason. The retailer will see it.", field="reason")
    _check(order, kind, amount)
    earlier = sum(order.adjustments.filter(status=Status.APPROVED).values_list("amount_pence", flat=True))
    adjustment = Adjustment.objects.create(
        order=order, kind=kind, amount_pence=to_pence(amount), reason=reason, proposed_at=now, proposed_by=actor
    )
    record(order, Move.PROPOSE_ADJUSTMENT, actor=actor, now=now, summary=_summary(adjustment), text=reason)
    if earlier + adjustment.amount_pence <= to_pence(settings.SLUICE_SECOND_APPROVER_ABOVE):
        _decide(order, adjustment, Status.APPROVED, reason, actor, now)
    return adjustment


@transaction.atomic
def approve_adjustment(*, order: WorkOrder, actor: User | None, now: datetime, seen: int | None = None) -> Adjustment:
    begin_move(order, Move.APPROVE_ADJUSTMENT, actor=actor, seen=seen)
    adjustment = _proposed(order)
    if actor is None or actor.is_program or actor.pk == adjustment.proposed_by_id:
        raise RefusalError("A second person has to approve this.")
    return _decide(order, adjustment, Status.APPROVED, adjustment.reason, actor, now)


@transaction.atomic
def decline_adjustment(
    *, order: WorkOrder, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> Adjustment:
    begin_move(order, Move.DECLINE_ADJUSTMENT, actor=actor, seen=seen)
    return _decide(order, _proposed(order), Status.DECLINED, text, actor, now)


def _check(order: WorkOrder, kind: str, amount: Decimal) -> None:
    if kind not in Kind.values:
        raise RefusalError("Choose a waiver, a manual charge or an agreed price.", field="kind")
    if proposed_adjustment(order):
        raise ConflictError("Another adjustment is waiting for a second person.")
    if not 0 <= amount <= MAX_POUNDS or amount != round(amount, 2) or not (amount or kind == Kind.AGREED):
        raise RefusalError(f"Give an amount in whole pence, from £0.01 to £{MAX_POUNDS:,}.", field="amount")
    if kind == Kind.WAIVER and order.net_pence is not None and to_pence(amount) > order.net_pence:
        raise RefusalError(f"A waiver cannot be more than the price, {format_pence(order.net_pence)}.", field="amount")


def _proposed(order: WorkOrder) -> Adjustment:
    if adjustment := proposed_adjustment(order):
        return adjustment
    raise ConflictError("No adjustment is waiting for approval.")


def _decide(
    order: WorkOrder, adjustment: Adjustment, status: Status, text: str, actor: User | None, now: datetime
) -> Adjustment:
    adjustment.status, adjustment.decided_at, adjustment.decided_by = status, now, actor
    adjustment.save()
    move = Move.APPROVE_ADJUSTMENT if status == Status.APPROVED else Move.DECLINE_ADJUSTMENT
    record(order, move, actor=actor, now=now, summary=_summary(adjustment), text=text)
    if status == Status.APPROVED or not order.batch_id:
        reason, second = f"{adjustment}: {adjustment.reason}", None if actor == adjustment.proposed_by else actor
        reprice_after_change(order, reason=reason, approved_by=second, actor=adjustment.proposed_by, now=now)
    return adjustment


def _summary(adjustment: Adjustment) -> str:
    return f"{adjustment} of {format_pence(adjustment.amount_pence)}."
