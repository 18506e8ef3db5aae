"""The payments that finance may say a transaction is."""

from charges.bank.models import Transaction
from charges.bank.queries.decisions import OWN_KEY_PREFIX, payments_of
from charges.bank.queries.money_out import returnable_receipts, unclaimed_refunds
from charges.billing.models import Payment


def candidates_for(transaction: Transaction) -> list[Payment]:
    """Those of its amount that no other transaction has, the nearest in date first.

    Money out may be a refund, or return a receipt. Money in may be a payment that was typed in other words.
    """
    wholesaler_id, pence = transaction.wholesaler_id, transaction.amount_pence
    if pence < 0 and transaction.payment is None and not transaction.set_aside:
        found = [
            *unclaimed_refunds(wholesaler_id).filter(amount_pence=pence),
            *returnable_receipts(wholesaler_id)
            .filter(amount_pence=-pence)
            .exclude(bank_transaction__day__gt=transaction.day),
        ]
    elif pence > 0 and transaction.payment and not is_returned(transaction):
        others = payments_of(wholesaler_id).filter(amount_pence=pence, reverses=None, reversal=None)
        found = list(others.filter(bank_transaction=None).exclude(key__startswith=OWN_KEY_PREFIX))
    else:
        found = []
    return sorted(found, key=lambda each: abs(each.received_on - transaction.day))


def is_returned(transaction: Transaction) -> bool:
    """Whether another transaction took this one's money back."""
    return Transaction.objects.filter(payment__reverses=transaction.payment_id or 0).exists()
