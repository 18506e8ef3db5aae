"""SWIFT's MT940."""

import io
import re
from collections.abc import Iterator
from typing import Any

import mt940

from charges.bank.formats.records import CLOSING, OPENING, Record, balance, of_statement
from portal.files.limits import FileError
from portal.files.reading.encoding import decode

# What follows the closing balance is about the statement. The library would add it to the last entry's words.
TRAILER = re.compile(r"^(:62[FM]:[^\n]*\n).*?(?=^:20:|\Z)", re.MULTILINE | re.DOTALL)
ENTRY = re.compile(r"^:61:", re.MULTILINE)


def records(content: bytes) -> Iterator[Record]:
    for number, statement in enumerate(_parse(content), start=1):
        opening, closing = (_balance(statement.data, side) for side in ("opening", "closing"))
        if not (opening and closing):
            raise FileError(f"Statement {number} in the MT940 file lacks a balance. It may have been cut short.")
        rows = [
            balance(OPENING, opening.date, opening.amount.amount),
            *(_entry(each.data) for each in statement.transactions),
            balance(CLOSING, closing.date, closing.amount.amount) | {"currency": closing.amount.currency},
        ]
        account = statement.data.get("account_identification") or ""
        yield from of_statement(number, account, opening.amount.currency, rows)


def _parse(content: bytes) -> list[mt940.models.Transactions]:
    text = "\n".join(decode(content)[0].replace("{4:", "\n").splitlines()) + "\n"
    try:
        statements = mt940.parse_statements(io.StringIO(TRAILER.sub(r"\1", text)), options=mt940.Options.all())
    except (RuntimeError, ValueError, LookupError, ArithmeticError):
        raise FileError("A line of the MT940 file is not as the standard has it. Download it again.") from None
    if sum(len(each.transactions) for each in statements) != len(ENTRY.findall(text)):
        raise FileError("The MT940 file has an entry that is outside any statement, or has no type.")
    return statements


def _balance(data: dict[str, Any], side: str) -> Any:
    """A long statement comes in parts, with intermediate balances between them."""
    return data.get(f"final_{side}_balance") or data.get(f"intermediate_{side}_balance")


def _entry(data: dict[str, Any]) -> Record:
    # Lines are cut at 65 characters, even in the middle of an invoice number.
    lines = (data.get("transaction_details") or data.get("purpose") or "").splitlines()
    details = "".join(line if len(line) == 65 else f"{line} " for line in lines)
    return {
        "date": str(data.get("entry_date") or data["date"]),
        "amount": str(data["amount"].amount),
        "reference": data.get("customer_reference") or "",
        "description": f"{data.get('extra_details') or ''} {details}",
        "payer": data.get("applicant_name") or "",
        "transaction_id": data.get("bank_reference") or "",
        "type": data.get("id") or "",
    }
