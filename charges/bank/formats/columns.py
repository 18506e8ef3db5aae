"""A statement's columns, with the headings that banks give them, and what a row of them means."""

import re
from dataclasses import replace
from decimal import Decimal

from charges.billing.forms.payments import NewPaymentForm
from portal.core.money import to_pence
from portal.core.readers import CODE, WHOLE_NUMBER, BadCellError, Cell, CellType, Identifier, Number, Text
from portal.core.readers.base import key_of, quoted
from portal.files.rows import Column, Row

DIRECTIONS = dict.fromkeys(["c", "cr", "crdt", "credit", "in"], "credit")
DIRECTIONS |= dict.fromkeys(["d", "dr", "db", "dbit", "debit", "out"], "debit")
MARKED = re.compile(r"(?P<figure>[^-(]*[0-9]) ?(?P<mark>cr?|dr?|od|-)", re.IGNORECASE)
OPENING = re.compile(r"(opening|start(ing)?|previous)(ledger)?balance|(balance)?(broughtforward|bf|bfwd)")
CLOSING = re.compile(r"(closing|end(ing)?|final)(ledger)?balance|(balance)?(carriedforward|cf|cfwd)")
AS_AT = re.compile(r"\b(as at|as of|at|on)\b.*", re.IGNORECASE)


class BankAmount(Number):
    """Also takes a sign that comes last, as in 145.20 DR."""

    def parse(self, cell: Cell) -> Decimal | int:
        if isinstance(cell, str) and (marked := MARKED.fullmatch(cell)):
            figure = super().parse(marked["figure"])
            return figure if marked["mark"][0] in "cC" else -figure
        return super().parse(cell)


class Direction(CellType):
    label = "CR or DR"

    def parse(self, cell: Cell) -> str:
        if (direction := DIRECTIONS.get(key_of(cell))) is None:
            raise BadCellError(f"{quoted(cell)} is not CR or DR.")
        return direction


AMOUNT = BankAmount(places=2, unit="£")
COLUMNS = (
    Column.of(
        NewPaymentForm,
        "received_on",
        name="date",
        help="The day the money moved.",
        aliases=("transaction date", "posting date", "received", "received on"),
        fallbacks=("post date", "posted date", "booking date", "entry date", "value date"),
    ),
    Column(
        "amount",
        AMOUNT,
        "Money in; or, with a minus sign, money out. A row with no amount is passed over.",
        aliases=("paid in", "money in", "credit", "credit amount", "value"),
        fallbacks=("transaction amount", "payment amount", "credits", "receipts", "in"),
    ),
    Column(
        "paid_out",
        AMOUNT,
        "Money out, if it has a column of its own.",
        fallbacks=("money out", "debit", "debit amount", "debits", "withdrawn", "withdrawals", "out"),
    ),
    Column(
        "debit_or_credit",
        Direction(),
        "Which way the money went, if amounts have no sign.",
        fallbacks=("debit/credit", "credit/debit", "dr/cr", "cr/dr", "d/c", "c/d", "credit or debit", "direction"),
    ),
    Column.of(
        NewPaymentForm,
        "reference",
        type=Identifier(500),
        help="What the payer quoted: one or more invoice numbers.",
        aliases=("payment reference", "ref"),
        fallbacks=("customer reference", "your reference"),
    ),
    Column(
        "description",
        Text(2000),
        "Searched for invoice numbers too. It can be in several columns.",
        aliases=("narrative", "details", "memo", "transaction description"),
        fallbacks=("transaction detail", "transaction details"),
        continued_in=(*(f"narrative {number}" for number in range(1, 6)), "additional narrative"),
        takes_rest=True,
    ),
    Column.of(NewPaymentForm, "payer", help="Who paid.", aliases=("name", "counter party", "counterparty")),
    Column("balance", AMOUNT, "The balance after the row.", fallbacks=("running balance", "ledger balance")),
    Column("transaction_id", Identifier(100), "The bank's own id, if it gives one.", fallbacks=("bank reference",)),
    Column(
        "type",
        Text(100),
        "The bank's word for it, such as CHG.",
        fallbacks=("transaction type", "trn type", "subcategory"),
    ),
    Column("currency", Text(20), "It must be GBP.", fallbacks=("ccy", "currency code", "account currency")),
    Column("sort_code", Text(20), "Of your account."),
    Column("account_number", Text(100), "It must be the one in Billing settings.", fallbacks=("account", "iban")),
    Column("wholesaler", CODE, "Whose account it is. Needed only where the file does not show that."),
)
# A row of balances need have no date, and a daily statement has its date in its title.
TABLE_COLUMNS = tuple(replace(column, required=False) for column in COLUMNS)
RECORD_COLUMNS = (*COLUMNS, Column("statement", WHOLE_NUMBER))
NO_ID = ("", "0", "nonref", "noref", "notprovided", "na", "none")


def reference_of(row: Row) -> str:
    # NatWest starts its text with an apostrophe, for the sake of spreadsheets.
    parts = (unless_placeholder(row["reference"]), (row["description"] or "").removeprefix("'"))
    return " ".join(" ".join(parts).split())[:500]


def unless_placeholder(text: str | None) -> str:
    """Banks fill a reference that they lack with a word such as NONREF."""
    return "" if text is None or key_of(text) in NO_ID else text


def pence_of(row: Row) -> int:
    """Signed. A file may give money out both as a negative amount and in its own column."""
    if row["paid_out"]:
        return -abs(to_pence(row["paid_out"]))
    pence = to_pence(row["amount"] or Decimal(0))
    return -abs(pence) if row["debit_or_credit"] == "debit" else pence


def balance_label(row: Row) -> int:
    """-1 for an opening balance, 1 for a closing one, and 0 for any other row, whatever a payer has quoted."""
    if pence_of(row) and (row["statement"] or row["balance"] not in (None, row["amount"])):
        return 0
    words = key_of(AS_AT.sub("", f"{row['payer'] or ''} {reference_of(row)}".strip() or row["type"] or ""))
    return -1 if OPENING.fullmatch(words) else 1 if CLOSING.fullmatch(words) else 0
