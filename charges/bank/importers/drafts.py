"""One statement in a file, checked and ready to save."""

import hashlib
from collections.abc import Sequence

from charges.bank.formats.columns import reference_of, unless_placeholder
from charges.bank.importers.balances import Entry, add_up
from charges.bank.models import CURRENCY, Statement, StatementLine, Transaction
from charges.bank.queries.accounts import is_account_number, is_account_of
from charges.bank.queries.same_rows import SameRows, by_day_and_amount, by_id_alone
from charges.billing.models import Terms
from portal.accounts.models import Wholesaler
from portal.core.readers.base import quoted
from portal.files.rows import Row

STERLING = (CURRENCY, "£", "STG", "STERLING")


def account_of(row: Row) -> str:
    """Blank where the row gives no number, or only the account's name."""
    sort_code, number = ((row[name] or "").lstrip("'") for name in ("sort_code", "account_number"))
    return f"{sort_code} {number}".strip()[:100] if is_account_number(number) else ""


class Draft:
    """`refusal` says why none of it can be imported. `rows` has the row of each of its `lines`."""

    def __init__(self, wholesaler: Wholesaler, entries: Sequence[Entry]) -> None:
        sums = add_up(entries)
        moves = [each for each in sums.entries if each.pence]
        days = [each.row["date"] for each in entries if each.row["date"]]
        self.rows = [each.row for each in moves]
        self.lines = [_line(wholesaler, each) for each in moves]
        self.statement = Statement(
            wholesaler=wholesaler,
            account=next(filter(None, (account_of(each.row) for each in entries)), ""),
            first_day=min(days),
            last_day=max(days),
            opening_pence=sums.opening_pence,
            closing_pence=sums.closing_pence,
        )
        self.statement.digest = self._digest()
        rows = [each.row for each in entries]
        self.refusal = _other_currency(rows) or _other_account(rows, Terms.of(wholesaler))
        if sums.fault and not self.refusal:
            self.refusal = (sums.fault[0], "balance", sums.fault[1])
        self.is_new = not Statement.objects.filter(wholesaler=wholesaler, digest=self.statement.digest).exists()

    @property
    def new_rows(self) -> list[tuple[Row, Transaction]]:
        pairs = zip(self.rows, self.lines, strict=True)
        return [(row, line.transaction) for row, line in pairs if not (row.unchanged or row.errors)]

    def find_held_rows(self, taken: set[Transaction]) -> None:
        """Gives each line that an earlier statement showed its transaction, and warns of those that nearly are.

        `taken` gathers them, since alike rows all count even where a file's statement comes in parts.
        """
        same = SameRows(self.statement.wholesaler_id, self.lines, taken)
        taken.update(same.found.values())
        if not self.is_new:
            for row in self.rows:
                row.unchanged = True
            return
        for place, held in same.left_over(by_id_alone).items():
            self.rows[place].error("transaction_id", f"An earlier statement gives this id to {held}.")
        for place, held in same.left_over(by_day_and_amount).items():
            message = f"An earlier statement has this amount on this day, as {quoted(held.words)}. Both count."
            self.rows[place].warn("amount", f"{message} If they are one payment, set this one aside as a repeat.")
        for place, held in same.found.items():
            self.lines[place].transaction = held
            self.rows[place].unchanged = True

    def _digest(self) -> str:
        whole = self.statement
        lines = [(str(e.day), e.transaction.amount_pence, e.bank_id, e.words, e.balance_pence) for e in self.lines]
        parts = (str(whole.first_day), str(whole.last_day), whole.opening_pence, whole.closing_pence, lines)
        return hashlib.sha256(repr(parts).encode()).hexdigest()


def _line(wholesaler: Wholesaler, entry: Entry) -> StatementLine:
    row = entry.row
    shown = {"day": row["date"], "reference": reference_of(row), "payer": row["payer"] or ""}
    return StatementLine(
        transaction=Transaction(wholesaler=wholesaler, amount_pence=entry.pence, type=row["type"] or "", **shown),
        bank_id=unless_placeholder(row["transaction_id"]),
        balance_pence=entry.balance_pence,
        **shown,
    )


def _other_currency(rows: Sequence[Row]) -> tuple[Row, str, str] | None:
    for row in rows:
        if (row["currency"] or CURRENCY).upper() not in STERLING:
            return row, "currency", f"The statement is in {row['currency']}. Only pounds ({CURRENCY}) can be imported."
    return None


def _other_account(rows: Sequence[Row], terms: Terms) -> tuple[Row, str, str] | None:
    accounts = {account: row for row in reversed(rows) if (account := account_of(row))}
    if not terms.account_number and len(accounts) > 1:
        return (
            rows[0],
            "account_number",
            "The statement is for more than one account. Download only the one that is paid.",
        )
    for account, row in accounts.items():
        if terms.account_number and not is_account_of(terms, account):
            ours = f"{terms.sort_code} {terms.account_number}".strip()
            return row, "account_number", f"The statement is for account {account}, but Billing settings has {ours}."
    return None
