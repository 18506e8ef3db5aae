"""What billing does once a second person has answered."""

from datetime import date, datetime

from charges.approvals.models import ApprovalKind
from charges.approvals.queries import is_within_limit
from charges.approvals.registry import Handler, register
from charges.billing.ledger import locks
from charges.billing.models import Account, CreditRequest, Discrepancy, Invoice, RecurringItem
from charges.billing.operations.bank_account import lock_terms, save_bank_account
from charges.billing.operations.credits import give_credit, turn_down_credit
from charges.billing.operations.dating import accounting_date
from charges.billing.operations.discrepancies import decide_case
from charges.billing.operations.recurring import end_item, lock_item
from charges.billing.operations.refunds import new_refund, save_refund
from charges.billing.operations.reissuing import interest_dropped, reissue_invoice
from charges.billing.operations.write_offs import earliest_day_for, new_write_off, save_write_off
from charges.billing.queries.discrepancies import in_same_case
from charges.billing.roles import SETTINGS_EDITORS
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.errors import ConflictError
from portal.core.money import format_pence


class OnAccount(Handler):
    account: Account

    def lock(self) -> None:
        assert self.approval.retailer_id, "Each of these is for one retailer."
        self.account = locks.lock_account(self.approval.wholesaler_id, self.approval.retailer_id)


@register
class Credit(OnAccount):
    kind = ApprovalKind.CREDIT
    if_approved = "The credit is given. Open it to see what goes on a credit note, and what on the next invoice."
    if_rejected = "The charges stand."

    def carry_out(self, *, actor: User, now: datetime) -> None:
        request = CreditRequest.objects.get(pk=self.approval.key)
        request.approved_by = actor
        give_credit(request, actor=actor, now=now)

    def turn_down(self, *, actor: User | None, now: datetime) -> None:
        turn_down_credit(CreditRequest.objects.get(pk=self.approval.key), self.approval.rejection, now=now)


@register
class WriteOff(OnAccount):
    kind = ApprovalKind.WRITE_OFF
    if_approved = "The sum goes to bad debts, and is no longer chased."
    if_rejected = "The sum stays owed."

    def carry_out(self, *, actor: User, now: datetime) -> None:
        asked, details = self.approval, self.approval.details
        invoice = Invoice.objects.get(pk=details["invoice"]).current
        # A month may have closed, or the invoice have had another entry, while this waited.
        day = accounting_date(invoice.wholesaler_id, max(date.fromisoformat(details["day"]), earliest_day_for(invoice)))
        entry = new_write_off(invoice, asked.effect_pence, asked.reason, details["key"], day, asked.requested_by, now)
        save_write_off(entry)


@register
class Refund(OnAccount):
    kind = ApprovalKind.REFUND
    if_approved = "The refund is recorded on the account. It can then be paid through the bank."
    if_rejected = "The money stays on the account, as unused credit."

    def carry_out(self, *, actor: User, now: datetime) -> None:
        asked, day = self.approval, date.fromisoformat(self.approval.details["day"])
        refund = new_refund(
            self.account, asked.effect_pence or 0, day, asked.reason, asked.key, asked.requested_by, now
        )
        save_refund(self.account, refund)


@register
class Reissue(OnAccount):
    kind = ApprovalKind.REISSUE
    if_approved = (
        "The invoice is voided and reissued. The time to pay starts again, and all interest up to now is dropped."
    )
    if_rejected = "The invoice stands."

    def carry_out(self, *, actor: User, now: datetime) -> None:
        invoice = Invoice.objects.get(pk=self.approval.key)
        interest = interest_dropped(invoice, now)
        if not is_within_limit(interest - (self.approval.effect_pence or 0)):
            raise ConflictError(f"The interest has since grown to {format_pence(interest)}. Ask for the reissue again.")
        reissue_invoice(invoice, self.approval.reason, actor=actor, now=now)


@register
class PuttingRight(OnAccount):
    kind = ApprovalKind.DISCREPANCY
    if_approved = "The next invoice gives the difference back."
    if_rejected = "It is left as billed."

    def carry_out(self, *, actor: User, now: datetime) -> None:
        decide_case(self._case(), Discrepancy.Decision.PUT_RIGHT, actor, now)

    def turn_down(self, *, actor: User | None, now: datetime) -> None:
        decide_case(self._case(), Discrepancy.Decision.LEAVE, actor, now)

    def _case(self) -> list[Discrepancy]:
        return in_same_case(Discrepancy.objects.get(pk=self.approval.key))


@register
class EndOfItem(Handler):
    kind = ApprovalKind.RECURRING
    askers = (Role.DESK,)
    if_approved = "The item ends on that day, and the next invoice gives back the periods after it."
    if_rejected = "The item goes on being charged."

    def lock(self) -> None:
        self.item = lock_item(RecurringItem.objects.get(pk=self.approval.key))

    def carry_out(self, *, actor: User, now: datetime) -> None:
        end_item(self.item, date.fromisoformat(self.approval.details["day"]), actor=actor, now=now)


@register
class BankAccount(Handler):
    kind = ApprovalKind.BANK_ACCOUNT
    approvers = SETTINGS_EDITORS
    if_approved = "New invoices show it, and every retailer is told. Check it against the bank's own papers first."
    if_rejected = "Invoices go on showing the present account."

    def lock(self) -> None:
        self.terms = lock_terms(self.approval.wholesaler)

    def carry_out(self, *, actor: User, now: datetime) -> None:
        save_bank_account(self.terms, self.approval.details, actor=actor, now=now)
