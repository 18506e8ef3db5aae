"""Whether money out is a refund or the return of a receipt. Where that is in doubt, it waits."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cache

from django.db.models import QuerySet

from charges.approvals.models import Approval, ApprovalKind
from charges.bank.models import Transaction
from charges.bank.queries.decisions import (
    OWN_KEY_PREFIX,
    Action,
    Decision,
    banks_own,
    by_amount,
    payments_of,
    reversal_of,
    transaction_of,
)
from charges.billing.models import Account, Invoice, Payment
from charges.billing.queries.matching import Matcher
from charges.billing.queries.positions import position_of
from charges.billing.queries.references import TYPED_WITHIN, is_from_bank, is_same_reference
from portal.accounts.models import Wholesaler

# Finance may date a refund on the day that it was ordered or noticed. So far off, the row must say what it is.
REFUND_WITHIN = timedelta(days=31)
SAYS_REFUND = re.compile(r"\b(REFUND|RFND|OVERPAY)", re.IGNORECASE)
SAYS_RETURN = re.compile(r"\b(UNPAID|RETURN|RECALL|BOUNCE|DISHONOUR|REVERS)", re.IGNORECASE)
ASIDE = re.compile(r"\(.*\)|\b(ltd|limited|plc)\b", re.IGNORECASE)


def unclaimed_refunds(wholesaler_id: int) -> QuerySet[Payment]:
    return payments_of(wholesaler_id).filter(amount_pence__lt=0, reverses=None, bank_transaction=None)


def returnable_receipts(wholesaler_id: int) -> QuerySet[Payment]:
    """Not those that were reversed because their transaction was set aside, or given another payment."""
    receipts = payments_of(wholesaler_id).filter(amount_pence__gt=0, reverses=None, reversal__bank_transaction=None)
    return receipts.exclude(key__startswith=OWN_KEY_PREFIX, bank_transaction=None, reversal__isnull=False)


class MoneyOut:
    """Decides some transactions, oldest first. For a preview, `coming` are the receipts that it would record."""

    def __init__(
        self, wholesaler: Wholesaler, transactions: Sequence[Transaction], today: date, coming: Iterable[Payment] = ()
    ) -> None:
        self._wholesaler, self._today = wholesaler, today
        self._transactions = sorted(transactions, key=lambda each: each.day)
        self._refunds = by_amount(unclaimed_refunds(wholesaler.pk), (each.amount_pence for each in transactions))
        self._receipts = by_amount(returnable_receipts(wholesaler.pk), (-each.amount_pence for each in transactions))
        for payment in coming:
            self._receipts[payment.amount_pence].append(payment)
        self._invoices_in = cache(Matcher([wholesaler]).invoices_in)

    def decide(self) -> list[Decision]:
        """A transaction that was taken for a return is among them only if it has turned out to be a refund."""
        refunds = self._find_refunds()
        taken = {id(each.transaction) for each in refunds}
        return [*refunds, *(self._decide(e) for e in self._transactions if id(e) not in taken and not e.payment_id)]

    def _find_refunds(self) -> list[Decision]:
        """The surest pairs are made first: those with the refund's own reference, and then the nearest in date."""
        pairs = [
            (transaction, refund)
            for transaction in self._transactions
            for refund in self._refunds[transaction.amount_pence]
            if self._is_refund(transaction, refund)
        ]
        pairs.sort(
            key=lambda pair: (
                pair[0].payment_id is not None,
                not is_same_reference(pair[1].reference, pair[0].words),
                not SAYS_REFUND.search(pair[0].words),
                abs(pair[1].received_on - pair[0].day),
            )
        )
        found: dict[int, Decision] = {}
        for transaction, refund in pairs:
            if id(transaction) not in found and refund in self._refunds[refund.amount_pence]:
                found[id(transaction)] = Decision(transaction, Action.LINK, refund)
                self._refunds[refund.amount_pence].remove(refund)
        return list(found.values())

    def _is_refund(self, transaction: Transaction, refund: Payment) -> bool:
        words = transaction.words
        says_so = SAYS_REFUND.search(words) and not transaction.payment_id
        if abs(refund.received_on - transaction.day) > (REFUND_WITHIN if says_so else TYPED_WITHIN):
            return False
        if SAYS_RETURN.search(words) and not (SAYS_REFUND.search(words) or SAYS_RETURN.search(refund.reference)):
            return False
        if named := self._invoices_in(words):
            return named[0].retailer_id == refund.retailer_id
        return (
            is_same_reference(refund.reference, words)
            or is_same_reference(ASIDE.sub("", str(refund.retailer)), words)
            or any(each.retailer_id == refund.retailer_id for each in self._returnable(transaction))
            or bool(transaction.payment and transaction.payment.retailer_id == refund.retailer_id)
        )

    def _decide(self, transaction: Transaction) -> Decision:
        receipts = self._returnable(transaction)
        if not receipts and banks_own(transaction):
            return Decision(transaction, Action.SET_ASIDE)
        if len({each.retailer_id for each in receipts}) != 1 or self._may_be_refund(transaction, receipts[0]):
            return Decision(transaction, Action.WAIT)
        # One that finance has already reversed needs only its row. Otherwise it is the latest that the bank has shown.
        receipt = max(reversed(receipts), key=lambda p: (bool(reversal_of(p)), _is_shown(p), _day_of(p)))
        self._receipts[receipt.amount_pence].remove(receipt)
        return Decision(transaction, Action.RETURN, receipt)

    def _returnable(self, transaction: Transaction) -> list[Payment]:
        """A reversed payment that the bank never showed was a slip of the keyboard, and no money to return."""
        return [
            each
            for each in self._receipts[-transaction.amount_pence]
            if _day_of(each) <= transaction.day
            and (_is_shown(each) or not reversal_of(each))
            and self._has_reference_of(transaction, each)
        ]

    def _has_reference_of(self, transaction: Transaction, receipt: Payment) -> bool:
        """The bank's words around a reference differ each time, so naming the same invoices is enough."""
        named: list[Invoice] = self._invoices_in(receipt.reference)
        if named:
            return set(named) == set(self._invoices_in(transaction.words))
        return is_same_reference(receipt.reference, transaction.words)

    def _may_be_refund(self, transaction: Transaction, receipt: Payment) -> bool:
        """Whether a refund lacks its row or its approval, or the row says "refund" and there is the credit for one."""
        if receipt.retailer_id is None or SAYS_RETURN.search(transaction.words):
            return False
        if any(
            each.retailer_id == receipt.retailer_id and abs(each.received_on - transaction.day) <= REFUND_WITHIN
            for each in self._refunds[transaction.amount_pence]
        ):
            return True
        both = {"wholesaler": self._wholesaler, "retailer": receipt.retailer_id}
        if Approval.objects.pending().filter(kind=ApprovalKind.REFUND, effect_pence=receipt.amount_pence, **both):
            return True
        account = Account.objects.filter(**both).first() if SAYS_REFUND.search(transaction.words) else None
        return account is not None and abs(position_of(account, self._today).debt.credit_pence) >= receipt.amount_pence


def _is_shown(receipt: Payment) -> bool:
    return transaction_of(receipt) is not None or is_from_bank(receipt)


def _day_of(receipt: Payment) -> date:
    return shown.day if (shown := transaction_of(receipt)) else receipt.received_on
