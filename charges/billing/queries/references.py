"""Whether two records of money speak of the same payment."""

from datetime import date, timedelta

from charges.billing.models import Payment
from charges.billing.queries.holdings import shares_of
from charges.billing.queries.payers import Payers
from portal.accounts.models import Retailer, Wholesaler

# The start of the key of a payment that a bank statement made. Any other was typed by hand, or sent by API.
BANK_KEY_PREFIX = "bank:"
TYPED_WITHIN = timedelta(days=5)


def normalised(text: str | None) -> str:
    return "".join(filter(str.isalnum, text or "")).upper()


def is_same_reference(typed: str, at_bank: str) -> bool:
    """The bank adds words of its own to what the payer quoted."""
    return bool(quoted := normalised(typed)) and quoted in normalised(at_bank)


def is_from_bank(payment: Payment) -> bool:
    return payment.key.startswith(BANK_KEY_PREFIX)


def same_from_bank(
    wholesaler: Wholesaler, *, amount_pence: int, received_on: date, reference: str, retailer: Retailer | None
) -> Payment | None:
    """The receipt from a bank statement that a payment typed by hand would repeat."""
    receipts = Payment.objects.filter(
        wholesaler=wholesaler,
        key__startswith=BANK_KEY_PREFIX,
        amount_pence=amount_pence,
        received_on__range=(received_on - TYPED_WITHIN, received_on + TYPED_WITHIN),
        reversal=None,
    )
    payers = Payers()

    def may_be_theirs(receipt: Payment) -> bool:
        holders = shares_of(receipt)
        is_another = payers.is_another(retailer, payer=receipt.payer, reference=receipt.reference)
        return retailer is None or retailer in holders or (None in holders and not is_another)

    same = [each for each in receipts if is_same_reference(reference, each.reference) and may_be_theirs(each)]
    return min(same, key=lambda each: abs(each.received_on - received_on), default=None)
