"""Whether money in is a payment that Sluice already has."""

from collections.abc import Sequence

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
from charges.billing.models import Payment
from charges.billing.queries.payers import Payers
from charges.billing.queries.references import TYPED_WITHIN, is_from_bank, is_same_reference, normalised


class MoneyIn:
    """Decides some waiting transactions, which need not have been saved."""

    def __init__(self, wholesaler_id: int, transactions: Sequence[Transaction]) -> None:
        self._transactions = transactions
        found = payments_of(wholesaler_id).exclude(key__startswith=OWN_KEY_PREFIX)
        self._payments = by_amount(found, (each.amount_pence for each in transactions))
        self._payers = Payers()
        self._taken: dict[Payment, Transaction] = {}

    def decide(self) -> list[Decision]:
        """An earlier transaction is among them if it has to give up its typed payment for another."""
        left = [each for each in self._transactions if not self._take_imported(each, exactly=True)]
        left = [each for each in left if not self._take_imported(each, exactly=False)]
        left = [each for each in left if not self._take_typed(each, set())]
        return [
            *(Decision(transaction, Action.LINK, payment) for payment, transaction in self._taken.items()),
            *(
                Decision(each, Action.SET_ASIDE if banks_own(each) and not each.by_hand else Action.RECORD)
                for each in left
            ),
        ]

    def near_miss(self, transaction: Transaction) -> Payment | None:
        """A payment of its amount and about its date that no row has claimed, though the references differ."""
        near = (each for each in self._payments[transaction.amount_pence] if _is_near(each, transaction))
        return next((each for each in near if not (self._holder(each) or reversal_of(each))), None)

    def _holder(self, payment: Payment) -> Transaction | None:
        return self._taken.get(payment) or transaction_of(payment)

    def _take_imported(self, transaction: Transaction, *, exactly: bool) -> bool:
        """Takes a payment that was imported before statements were kept, when fewer of a file's columns were read."""
        for payment in self._payments[transaction.amount_pence]:
            if is_from_bank(payment) and payment.received_on == transaction.day and not self._holder(payment):
                then, now = normalised(payment.reference), normalised(transaction.reference)
                is_alike = then in normalised(transaction.words) or now in normalised(payment.payer + payment.reference)
                is_exact = (then, normalised(payment.payer)) == (now, normalised(transaction.payer))
                if is_exact or (not exactly and is_alike and not _has_other_payer(payment, transaction)):
                    self._taken[payment] = transaction
                    return True
        return False

    def _take_typed(self, transaction: Transaction, tried: set[Payment]) -> bool:
        """Takes a free one, or else one whose holder can take another, so that their order does not matter."""
        same = [each for each in self._payments[transaction.amount_pence] if _is_typed_for(each, transaction)]
        words = {"payer": transaction.payer, "reference": transaction.reference}
        same = [each for each in same if not self._payers.is_another(each.retailer, **words)]
        for payment in sorted(same, key=lambda p: (bool(self._holder(p)), abs(p.received_on - transaction.day))):
            holder = self._holder(payment)
            if payment in tried or (holder and (holder.by_hand or reversal_of(payment))):
                continue
            tried.add(payment)
            if holder is None or self._take_typed(holder, tried):
                self._taken[payment] = transaction
                return True
        return False


def _is_near(payment: Payment, transaction: Transaction) -> bool:
    return abs(payment.received_on - transaction.day) <= TYPED_WITHIN


def _has_other_payer(payment: Payment, transaction: Transaction) -> bool:
    return bool(payment.payer and transaction.payer) and normalised(payment.payer) != normalised(transaction.payer)


def _is_typed_for(payment: Payment, transaction: Transaction) -> bool:
    """One that a person reversed is no payment. One that the bank returned was, and its row may come later."""
    reversal = reversal_of(payment)
    return (
        not is_from_bank(payment)
        and _is_near(payment, transaction)
        and is_same_reference(payment.reference, transaction.words)
        and (reversal is None or transaction_of(reversal) is not None)
    )
