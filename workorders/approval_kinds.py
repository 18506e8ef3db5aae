"""What a second person's answer does to a request."""

from datetime import datetime

from charges.approvals.models import ApprovalKind
from charges.approvals.registry import Handler, register
from portal.accounts.models import User
from workorders.models import Adjustment, Quotation, WorkOrder
from workorders.moves import DESK_OR_FINANCE, Move
from workorders.operations.adjustments import decide_adjustment
from workorders.operations.quotations import drop_proposed_quotation, make_offer
from workorders.operations.timeline import begin_move, lock_accounts, lock_order, record


@register
class PriceAdjustment(Handler):
    kind = ApprovalKind.ADJUSTMENT
    approvers = DESK_OR_FINANCE
    if_approved = "The request's price changes. If it has been invoiced, the next invoice carries the difference."
    if_rejected = "The price stands."

    def lock(self) -> None:
        self.adjustment = Adjustment.objects.get(pk=self.approval.key)
        self.order = self.adjustment.order
        lock_accounts(WorkOrder.objects.filter(pk=self.order.pk))
        lock_order(self.order)

    def carry_out(self, *, actor: User, now: datetime) -> None:
        begin_move(self.order, Move.APPROVE_ADJUSTMENT, actor=actor)
        decide_adjustment(self.order, self.adjustment, Adjustment.Status.APPROVED, self.adjustment.reason, actor, now)

    def turn_down(self, *, actor: User | None, now: datetime) -> None:
        decide_adjustment(self.order, self.adjustment, Adjustment.Status.DECLINED, self.approval.rejection, actor, now)


@register
class LowQuotation(Handler):
    kind = ApprovalKind.QUOTATION
    approvers = DESK_OR_FINANCE
    if_approved = "The quotation is offered to the retailer."
    if_rejected = "It is not offered, and the retailer does not see it."

    def lock(self) -> None:
        self.order = WorkOrder.objects.get(pk=self.approval.key)
        lock_order(self.order)

    def carry_out(self, *, actor: User, now: datetime) -> None:
        begin_move(self.order, Move.OFFER_QUOTATION, actor=None)
        make_offer(self.order, self.order.quotations.get(status=Quotation.Status.PROPOSED), now)

    def turn_down(self, *, actor: User | None, now: datetime) -> None:
        drop_proposed_quotation(self.order, self.approval.rejection, now)
        record(self.order, Move.REFUSE_QUOTATION, actor=actor, now=now, text=self.approval.rejection)
