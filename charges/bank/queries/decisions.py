"""What the rules make of a transaction. The preview shows a decision, and the import carries it out."""

import re
from collections import defaultdict
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from django.db.models import QuerySet

from charges.bank.models import SetAsideReason, Transaction
from charges.billing.models import Payment
from charges.billing.queries.references import BANK_KEY_PREFIX, normalised
from portal.core.batching import batched

# The start of the key of a payment that a transaction made. Other keys from the bank are older than statements.
OWN_KEY_PREFIX = f"{BANK_KEY_PREFIX}row:"

BANKS_OWN_TYPES = {
    SetAsideReason.CHARGE: {"CHG", "NCHG", "NCOM", "CHRG", "FEES", "COMM", "CHARGES", "MISCELLANEOUSFEES"},
    SetAsideReason.INTEREST: {"NINT", "INTR", "INTEREST", "INTERESTCREDIT", "INTERESTDEBIT", "DEPOSITINTEREST"},
}
BANKS_OWN_WORDS = {
    SetAsideReason.INTEREST: {"INTEREST"},
    SetAsideReason.CHARGE: {"CHARGE", "CHARGES", "CHG", "FEE", "FEES", "COMMISSION"},
}
# A row is plainly the bank's own only if it has no other words than these: a retailer pays interest and charges too.
FILLER = re.compile(
    r"A|C|AC|ACCOUNT|BANK|CR|CREDIT|DR|DEBIT|EARNED|FOR|FROM|GROSS|GRS|NET|MONTHLY|QUARTERLY|OVERDRAFT|PAID|PERIOD|PLC"
    r"|RECEIVED|REF|REFUND|SERVICE|TO|TOTAL|TRANSACTION|BARCLAYS|HSBC|LLOYDS|NATWEST|SANTANDER|STARLING"
    r"|JAN(UARY)?|FEB(RUARY)?|MAR(CH)?|APR(IL)?|MAY|JUNE?|JULY?|AUG(UST)?|SEPT?(EMBER)?|OCT(OBER)?|(NOV|DEC)(EMBER)?"
)


class Action(Enum):
    RECORD = auto()  # a new receipt
    LINK = auto()  # `payment` is this money already
    RETURN = auto()  # it takes back the receipt `payment`
    SET_ASIDE = auto()
    WAIT = auto()


class Decision(NamedTuple):
    transaction: Transaction
    action: Action
    payment: Payment | None = None


def banks_own(transaction: Transaction) -> SetAsideReason | None:
    """Whether it is plainly the bank's interest or charges."""
    words = {word for word in re.findall(r"[^\W\d_]+", transaction.words.upper()) if not FILLER.fullmatch(word)}
    if transaction.type.upper() == "INT":  # which to some banks is an international payment, so the words must agree
        words = words - {"INT"} | {"INTEREST"}
    for reason, known in BANKS_OWN_WORDS.items():
        # Money in that says only "charges" is likelier a retailer's than the bank's.
        is_likely = reason == SetAsideReason.INTEREST or transaction.amount_pence < 0
        if normalised(transaction.type) in BANKS_OWN_TYPES[reason] or (is_likely and words and words <= known):
            return reason
    return None


def payments_of(wholesaler_id: int) -> QuerySet[Payment]:
    """Those that stand for real money, each with its reversal and the transactions of both."""
    payments = Payment.objects.at_bank().filter(wholesaler=wholesaler_id)
    return payments.select_related("retailer", "bank_transaction", "reversal__bank_transaction")


def by_amount(payments: QuerySet[Payment], amounts: Iterable[int]) -> dict[int, list[Payment]]:
    """Oldest first."""
    found = defaultdict(list)
    for some in batched(set(amounts)):
        for payment in payments.filter(amount_pence__in=some).order_by("received_on", "pk"):
            found[payment.amount_pence].append(payment)
    return found


def transaction_of(payment: Payment | None) -> Transaction | None:
    return getattr(payment, "bank_transaction", None)


def reversal_of(payment: Payment | None) -> Payment | None:
    return getattr(payment, "reversal", None)
