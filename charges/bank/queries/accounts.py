"""Whether a statement is for the account that a wholesaler's invoices show."""

import re

from charges.billing.models import Terms

IBAN = re.compile(r"[A-Z]{2}\d\d[A-Z0-9]{11,30}")
BIC = re.compile(r"\b[A-Z]{4}GB[A-Z0-9]{2}([A-Z0-9]{3})?\b")
MASKED = re.compile(r"[*•]|XX", re.IGNORECASE)
# Fewer digits than this are part of an account's name.
MIN_DIGITS = 4


def is_account_number(text: str) -> bool:
    return len(_digits(text)) >= MIN_DIGITS


def is_account_of(terms: Terms, text: str) -> bool:
    """`text` is an IBAN, or a number with or without its sort code, which a spreadsheet may have cost its noughts."""
    sort_code, number = _digits(terms.sort_code), terms.account_number
    if IBAN.fullmatch(packed := text.replace(" ", "").upper()):
        return packed.startswith("GB") and packed.endswith(sort_code + number)
    groups = re.findall(r"\d+", BIC.sub("", text))
    if MASKED.search(text):
        return bool(groups) and number.endswith(groups[-1])
    digits = "".join(groups)
    if len(digits) <= len(number):
        return digits.zfill(len(number)) == number
    readings = [(digits[:-8], digits[-8:]), (digits[8:], digits[:8]), ("".join(groups[:-1]), groups[-1])]
    return any(each.zfill(8) == number and sort_code in ("", code.zfill(6)) for code, each in readings)


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)
