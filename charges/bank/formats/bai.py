"""BAI2, in which amounts are pence, and an entry's three-digit code says which way they went."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from bai2 import bai2
from bai2.constants import TypeCodeTransaction
from bai2.exceptions import IntegrityException, NotSupportedYetException, ParsingException

from charges.bank.formats.records import CLOSING, OPENING, Record, balance, of_statement
from portal.core.money import to_pounds
from portal.files.limits import FileError
from portal.files.reading.encoding import decode

OPENING_LEDGER, CLOSING_LEDGER = "010", "015"
SIGNS = {TypeCodeTransaction.credit: 1, TypeCodeTransaction.debit: -1}


def records(content: bytes) -> Iterator[Record]:
    accounts = ((group.header, account) for group in _parse(content).children for account in group.children)
    for number, (group, account) in enumerate(accounts, start=1):
        if (day := group.as_of_date) is None:
            raise FileError("A group in the BAI2 file has no date.")
        ledger = {each.type_code.code: each.amount for each in account.header.summary_items if each.type_code}
        rows = [
            *_balance(OPENING, day, ledger.get(OPENING_LEDGER)),
            *(_entry(day, entry) for entry in account.children if entry.amount),
            *_balance(CLOSING, day, ledger.get(CLOSING_LEDGER)),
        ]
        header = account.header
        yield from of_statement(number, header.customer_account_number or "", header.currency or group.currency, rows)


def _parse(content: bytes) -> Any:
    try:
        return bai2.parse_from_string(decode(content)[0])
    except IntegrityException as error:
        raise FileError(f"The BAI2 file does not agree with its own totals ({error}). Download it again.") from None
    except (ParsingException, NotSupportedYetException, ValueError, LookupError, TypeError) as error:
        raise FileError(f"The BAI2 file cannot be read ({error}). It may have been cut short.") from None


def _balance(label: str, day: date, pence: int | None) -> list[Record]:
    return [] if pence is None else [balance(label, day, to_pounds(pence))]


def _entry(day: date, entry: Any) -> Record:
    if not (entry.type_code and (sign := SIGNS.get(entry.type_code.transaction))):
        raise FileError("An entry in the BAI2 file has a code that is neither a credit nor a debit.")
    return {
        "date": str(day),
        "amount": str(to_pounds(sign * entry.amount)),
        "reference": entry.customer_reference or "",
        "description": (entry.text or "").strip(", "),
        "transaction_id": entry.bank_reference or "",
        "type": entry.type_code.description,
    }
