"""What finance says of a transaction, where the rules could not tell or were wrong."""

from collections.abc import Sequence
from datetime import datetime

from django.db.transaction import atomic

from charges.bank.models import SetAsideReason, Transaction, TransactionState
from charges.bank.operations.matching import match_waiting
from charges.bank.operations.posting import link, release, return_receipt
from charges.bank.queries.candidates import candidates_for, is_returned
from charges.billing.ledger.locks import lock_cash
from charges.billing.models import Payment
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError


@atomic
def match_transaction(*, transaction: Transaction, payment: Payment, actor: User | None, now: datetime) -> Transaction:
    """Says which refund money out is, or which receipt it returns; or which typed payment money in is.

    A receipt that the money in had recorded by itself is reversed, so that it counts once.
    """
    transaction = _lock(transaction)
    chosen = next((each for each in candidates_for(transaction) if each == payment), None)
    if chosen is None:
        raise ConflictError("That payment is for another amount, or it or this row has been matched since.")
    transaction.by_hand = True
    if transaction.amount_pence < 0 < chosen.amount_pence:
        return_receipt(transaction, chosen, actor=actor, now=now)
    else:
        release(transaction, "This money had already been entered by hand.", actor=actor, now=now)
        link(transaction, chosen)
    record("transaction.matched", f"Matched {transaction} with {chosen}", about=transaction, actor=actor, now=now)
    return transaction


@atomic
def set_aside_transactions(
    *, transactions: Sequence[Transaction], reason: str, actor: User | None, now: datetime
) -> None:
    """Says that they are no retailer's money. A receipt that one of them recorded is reversed."""
    if reason not in SetAsideReason.values:
        raise RefusalError("Choose why it is set aside.", field="reason")
    label = SetAsideReason(reason).label
    for each in map(_lock, transactions):
        if each.state not in (TransactionState.WAITING, TransactionState.RECEIPT):
            raise ConflictError(f"{each} has already been dealt with. Undo that first.")
        if is_returned(each):
            raise ConflictError(f"{each} was returned. Undo the return first.")
        release(each, f"Set aside: {label}", actor=actor, now=now)
        each.set_aside, each.by_hand = reason, True
        each.save()
        record("transaction.set_aside", f"Set aside {each}: {label}", about=each, actor=actor, now=now)


@atomic
def reopen_transaction(*, transaction: Transaction, actor: User | None, now: datetime) -> Transaction:
    """Undoes a setting aside, a return or a match with a refund. Money out then waits, and money in is a receipt."""
    transaction = _lock(transaction)
    if transaction.state in (TransactionState.WAITING, TransactionState.RECEIPT):
        raise ConflictError("There is nothing to undo on this row.")
    summary = f"Undid “{transaction.state_label}” on {transaction}"
    transaction.by_hand = True
    release(transaction, summary, actor=actor, now=now)
    record("transaction.reopened", summary, about=transaction, actor=actor, now=now)
    match_waiting(wholesaler=transaction.wholesaler, actor=actor, now=now)
    return Transaction.objects.get(pk=transaction.pk)


def _lock(transaction: Transaction) -> Transaction:
    """The transaction as it stands once nobody else can change it."""
    lock_cash(transaction.wholesaler_id)
    return Transaction.objects.get(pk=transaction.pk)
