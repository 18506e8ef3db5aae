from dataclasses import dataclass
from datetime import date

from django.db.models import F, Model, Sum

from charges.billing.models import Account, Invoice
from charges.billing.queries.balances import documents_of, on_account_from, payments_of, write_offs_of
from portal.core.months import add_months, month_of


@dataclass(frozen=True)
class Entry:
    day: date
    description: str
    url: str
    amount_pence: int
    balance_pence: int


@dataclass(frozen=True)
class Statement:
    account: Account
    first: date
    last: date
    opening_pence: int
    entries: list[Entry]

    @property
    def closing_pence(self) -> int:
        return self.entries[-1].balance_pence if self.entries else self.opening_pence

    @property
    def file_stem(self) -> str:
        return f"statement-{self.account.wholesaler.code}-{self.account.retailer.code}-{self.last}"


def statement_of(account: Account, first: date, last: date) -> Statement:
    """Invoices less credit notes, payments and write-offs, by accounting date. Below zero, the retailer is owed."""
    kinds = (
        (documents_of(account).select_related("voids").annotate(day=F("accounted_on"), pence=F("gross_pence"))),
        (payments_of(account).annotate(day=on_account_from(), pence=-F("amount_pence"))),
        (write_offs_of(account).select_related("invoice").annotate(day=F("accounted_on"), pence=-F("amount_pence"))),
    )
    opening = sum(rows.filter(day__lt=first).aggregate(total=Sum("pence", default=0))["total"] for rows in kinds)
    moves = [
        (row.day, _describe(row), row.get_absolute_url(), row.pence)
        for rows in kinds
        for row in rows.filter(day__range=(first, last)).order_by("id")
    ]
    entries, balance = [], opening
    for day, description, url, pence in sorted(moves, key=lambda move: move[0]):
        balance += pence
        entries.append(Entry(day, description, url, pence, balance))
    return Statement(account, first, last, opening, entries)


def _describe(row: Model) -> str:
    if isinstance(row, Invoice):
        if row.voids:
            return f"{row}, voiding {row.voids.number}"
        if replaced := row.replaces:
            return f"{row}, reissuing {replaced.number}"
    return str(row)


def default_start(today: date) -> date:
    return add_months(month_of(today), -6)
