"""The steps that tie a transaction to billing's payments. The caller holds `lock_cash`."""

from datetime import datetime
from uuid import uuid4

from charges.bank.models import Transaction
from charges.bank.queries.decisions import OWN_KEY_PREFIX, reversal_of, transaction_of
from charges.billing import operations as billing
from charges.billing.models import Invoice, Payment
from charges.billing.queries.holdings import shares_before
from charges.billing.queries.references import is_from_bank
from portal.accounts.models import Retailer, User


def link(transaction: Transaction, payment: Payment | None, *, made: bool = False) -> None:
    transaction.payment, transaction.set_aside = payment, ""
    transaction.made_payment = made or (payment is not None and is_from_bank(payment))
    transaction.save()


def record_receipt(transaction: Transaction, *, actor: User | None, now: datetime) -> None:
    payment = billing.record_payment(
        wholesaler=transaction.wholesaler,
        amount_pence=transaction.amount_pence,
        received_on=transaction.day,
        reference=transaction.reference,
        payer=transaction.payer,
        key=f"{OWN_KEY_PREFIX}{uuid4().hex}",
        from_bank=True,
        actor=actor,
        now=now,
    )
    link(transaction, payment)


def return_receipt(transaction: Transaction, receipt: Payment, *, actor: User | None, now: datetime) -> None:
    if reversal := reversal_of(receipt):
        link(transaction, reversal)
        return
    reason = f"Returned by the bank: {transaction.words}".removesuffix(": ")
    day = max(transaction.day, receipt.received_on)
    reversal = billing.reverse_payment(payment=receipt, reason=reason, returned_on=day, actor=actor, now=now)
    link(transaction, reversal, made=True)


def release(transaction: Transaction, reason: str, *, actor: User | None, now: datetime) -> None:
    """Parts a transaction from its payment, and takes back whatever it had put on the books."""
    payment, made = transaction.payment, transaction.made_payment
    link(transaction, None)
    if payment is None or not made:
        return
    if payment.reverses:
        _reinstate(payment.reverses, shares_before(payment), actor=actor, now=now)
    elif reversal_of(payment) is None:
        billing.reverse_payment(payment=payment, reason=reason, returned_on=payment.received_on, actor=actor, now=now)


def _reinstate(receipt: Payment, shares: dict[Retailer | None, int], *, actor: User | None, now: datetime) -> None:
    """A reversal is never removed, so the receipt is recorded again, with a key that still shows where it came from."""
    again = billing.record_payment(
        wholesaler=receipt.wholesaler,
        amount_pence=receipt.amount_pence,
        received_on=receipt.received_on,
        reference=receipt.reference,
        payer=receipt.payer,
        key=f"{receipt.key[:50]}:{uuid4().hex}",
        from_bank=True,
        actor=actor,
        now=now,
    )
    owners = {retailer: pence for retailer, pence in shares.items() if retailer}
    if again.is_waiting and len(shares) == len(owners) == 1:
        (retailer,) = owners
        paid = Invoice.objects.filter(retailer=retailer, settlements__payment__in=Payment.objects.entries_of(receipt))
        invoices = list(paid.distinct().order_by("pk"))
        billing.match_payment(payment=again, retailer=retailer, invoices=invoices, actor=actor, now=now)
    else:
        billing.split_payment(payment=again, shares=owners, reason="As before its return", actor=actor, now=now)
    if shown := transaction_of(receipt):
        link(shown, again)
