"""Waivers, manual charges and agreed prices. Each is held to the second-person rule."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import approve, authorise, reject
from charges.approvals.queries import pending_for
from charges.billing.queries.approvals import about_invoice
from charges.billing.queries.vat_rates import with_standard_vat
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.money import format_pence, to_pence
from workorders.models import Adjustment, WorkOrder
from workorders.moves import Move
from workorders.operations.charging import reprice_after_change
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import begin_move, record
from workorders.pricing.quoting import MAX_POUNDS
from workorders.queries.approvals import about_order, standard_pence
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
    """Proposes an adjustment, and approves it at once unless it needs a second person."""
    begin_move(order, Move.PROPOSE_ADJUSTMENT, actor=actor, seen=seen)
    reason = required_plain_text(reason, "Give the reason. The retailer will see it.", field="reason")
    _check(order, kind, amount)
    adjustment = Adjustment.objects.create(
        order=order, kind=kind, amount_pence=to_pence(amount), reason=reason, proposed_at=now, proposed_by=actor
    )
    record(order, Move.PROPOSE_ADJUSTMENT, actor=actor, now=now, summary=_summary(adjustment), text=reason)
    approval = Approval(
        wholesaler=order.wholesaler,
        retailer=order.retailer,
        kind=ApprovalKind.ADJUSTMENT,
        key=str(adjustment.pk),
        summary=f"{adjustment} of {format_pence(adjustment.amount_pence)}, before VAT, on {order}",
        reason=reason,
        url=order.get_absolute_url(),
        effect_pence=_effect_pence(order, adjustment, now),
    )
    invoice = order.batch.invoice if order.batch and kind != Kind.CHARGE else None
    subjects = [about_order(order), about_invoice(invoice)] if invoice else [about_order(order)]
    if authorise(approval, subjects=subjects, actor=actor, now=now):
        decide_adjustment(order, adjustment, Status.APPROVED, reason, actor, now)
    return adjustment


@transaction.atomic
def approve_adjustment(*, order: WorkOrder, actor: User | None, now: datetime, seen: int | None = None) -> Adjustment:
    begin_move(order, Move.APPROVE_ADJUSTMENT, actor=actor, seen=seen)
    approval = _approval_of(order)
    if actor is None:
        raise RefusalError("A second person has to approve this.")
    approve(approval=approval, actor=actor, now=now)
    order.refresh_from_db()
    return Adjustment.objects.get(pk=approval.key)


@transaction.atomic
def decline_adjustment(
    *, order: WorkOrder, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> Adjustment:
    begin_move(order, Move.DECLINE_ADJUSTMENT, actor=actor, seen=seen)
    approval = reject(approval=_approval_of(order), reason=text.strip() or "No reason was given.", actor=actor, now=now)
    order.refresh_from_db()
    return Adjustment.objects.get(pk=approval.key)


def _effect_pence(order: WorkOrder, adjustment: Adjustment, now: datetime) -> int:
    """What it gives away, with VAT, or else what it adds. A low agreed price gives away the rest of the former one."""
    pence, today = adjustment.amount_pence, timezone.localdate(now)
    if adjustment.kind == Kind.WAIVER:
        return with_standard_vat(order.wholesaler_id, pence, today)
    if adjustment.kind == Kind.CHARGE:
        return pence
    earlier = order.adjustments.filter(kind=Kind.AGREED, status=Status.APPROVED).last()
    former = earlier.amount_pence if earlier else standard_pence(order)
    return max(pence, with_standard_vat(order.wholesaler_id, former - pence, today))


def _check(order: WorkOrder, kind: str, amount: Decimal) -> None:
    if kind not in Kind.values:
        raise RefusalError("Choose a waiver, a manual charge or an agreed price.", field="kind")
    if proposed_adjustment(order):
        raise ConflictError("Another adjustment is waiting for a second person.")
    if not 0 <= amount <= MAX_POUNDS or amount != round(amount, 2) or not (amount or kind == Kind.AGREED):
        raise RefusalError(f"Give an amount in whole pence, from £0.01 to £{MAX_POUNDS:,}.", field="amount")
    if kind == Kind.WAIVER and order.net_pence is not None and to_pence(amount) > order.net_pence:
        raise RefusalError(f"A waiver cannot be more than the price, {format_pence(order.net_pence)}.", field="amount")


def _approval_of(order: WorkOrder) -> Approval:
    adjustment = proposed_adjustment(order)
    if approval := adjustment and pending_for(order.wholesaler_id, ApprovalKind.ADJUSTMENT, adjustment.pk):
        return approval
    raise ConflictError("No adjustment is waiting for approval.")


def decide_adjustment(
    order: WorkOrder, adjustment: Adjustment, status: Status, text: str, actor: User | None, now: datetime
) -> Adjustment:
    adjustment.status, adjustment.decided_at, adjustment.decided_by = status, now, actor
    adjustment.save()
    move = Move.APPROVE_ADJUSTMENT if status == Status.APPROVED else Move.DECLINE_ADJUSTMENT
    record(order, move, actor=actor, now=now, summary=_summary(adjustment), text=text)
    if status == Status.APPROVED or not order.batch_id:
        reason, second = f"{adjustment}: {adjustment.reason}", None if actor == adjustment.proposed_by else actor
        authorised = with_standard_vat(order.wholesaler_id, adjustment.amount_pence, timezone.localdate(now))
        reprice_after_change(
            order,
            reason=reason,
            approved_by=second,
            authorised_pence=authorised if adjustment.kind == Kind.WAIVER else 0,
            actor=adjustment.proposed_by,
            now=now,
        )
    return adjustment


def _summary(adjustment: Adjustment) -> str:
    return f"{adjustment} of {format_pence(adjustment.amount_pence)}."
