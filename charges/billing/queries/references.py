"""Whether two records of money speak of the same payment."""

from datetime import timedelta

# The start of the key of a payment that a bank statement made. Any other was typed by hand, or sent by API.
BANK_KEY_PREFIX = "bank:"
TYPED_WITHIN = timedelta(days=5)


def normalised(text: str | None) -> str:
    return "".join(filter(str.isalnum, text or "")).upper()


def is_same_reference(typed: str, at_bank: str) -> bool:
    """The bank adds words of its own to what the payer quoted."""
    return bool(quoted := normalised(typed)) and quoted in normalised(at_bank)
