"""Paying an account's unused credit back."""

from datetime import date, datetime
from uuid import uuid4

from django.db import transaction

from charges.approvals import subjects
from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise
from charges.billing.ledger import locks
from charges.billing.models import Account, Payment
from charges.billing.operations.allocating import Fund, draw, funds_of
from charges.billing.operations.dating import accounting_date, refuse_closed
from charges.billing.operations.payments import check_amount_and_date
from charges.billing.queries.balances import owed_refunds, written_off_invoices
from charges.billing.sources import all_sources
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.money import format_pence


@transaction.atomic
def record_refund(
    *,
    account: Account,
    amount_pence: int,
    paid_on: date,
    reference: str = "",
    key: str = "",
    actor: User | None,
    now: datetime,
) -> Payment:
    """Records that some of the account's unused credit is paid back.

    While it waits for a second person, what is given back is unsaved.
    """
    check_amount_and_date(amount_pence, paid_on, now, field="paid_on")
    locks.lock_account(account.wholesaler_id, account.retailer_id)
    key = f"refund:{key or uuid4().hex}"
    if earlier := Payment.objects.filter(wholesaler=account.wholesaler_id, key=key).first():
        return earlier
    refuse_closed(account.wholesaler_id, paid_on, format_pence(amount_pence), field="paid_on")
    _funds_for(account, amount_pence)
    refund = new_refund(account, amount_pence, paid_on, reference, key, actor, now)
    approval = Approval(
        wholesaler=account.wholesaler,
        retailer=account.retailer,
        kind=ApprovalKind.REFUND,
        key=key,
        details={"day": paid_on.isoformat()},
        summary=f"A refund of {format_pence(amount_pence)} to {account.retailer}",
        reason=reference,
        url=account.get_absolute_url(),
        effect_pence=amount_pence,
    )
    if actor is None or authorise(approval, subjects=[subjects.account(account.pk)], actor=actor, now=now):
        save_refund(account, refund)
    return refund


def new_refund(
    account: Account, pence: int, paid_on: date, reference: str, key: str, actor: User | None, now: datetime
) -> Payment:
    return Payment(
        wholesaler=account.wholesaler,
        retailer=account.retailer,
        key=key,
        received_on=paid_on,
        accounted_on=accounting_date(account.wholesaler_id, paid_on),
        amount_pence=-pence,
        reference=reference,
        recorded_at=now,
        recorded_by=actor,
    )


def save_refund(account: Account, refund: Payment) -> None:
    """For one that has passed the second-person rule. The caller holds the account's lock."""
    funds = _funds_for(account, pence := -refund.amount_pence)
    refund.save()
    draw(funds, pence, refund=refund)
    summary = f"Refunded {format_pence(pence)} to {account.retailer}"
    record("payment.refunded", summary, about=refund, actor=refund.recorded_by, now=refund.recorded_at)
    for source in all_sources():
        source.refunded(refund)


def _funds_for(account: Account, pence: int) -> list[Fund]:
    funds = funds_of(account)
    owed = -sum(each.unallocated_pence for each in owed_refunds(account))
    if (unused := max(sum(fund.left_pence for fund in funds) - owed, 0)) < pence:
        raise RefusalError(f"The account has only {format_pence(unused)} of unused credit.", field="amount")
    if (written_off := sum(each.written_off_pence for each in written_off_invoices(account))) > unused - pence:
        raise RefusalError(
            f"{format_pence(written_off)} is written off on this account. Recover that before a refund.", field="amount"
        )
    return funds
