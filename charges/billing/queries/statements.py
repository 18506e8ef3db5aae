from dataclasses import dataclass
from datetime import date

from django.db.models import Sum

from charges.billing.models import Account
from charges.billing.queries.balances import documents_of, payments_of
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


def statement_of(account: Account, first: date, last: date) -> Statement:
    """Invoices less credit notes less payments, day by day. A negative balance is owed to the retailer."""
    documents, payments = documents_of(account), payments_of(account)
    billed = documents.filter(issued_on__lt=first).aggregate(pence=Sum("gross_pence", default=0))["pence"]
    paid = payments.filter(received_on__lt=first).aggregate(pence=Sum("amount_pence", default=0))["pence"]
    moves = [
        *(
            (d.issued_on, str(d), d.get_absolute_url(), d.gross_pence)
            for d in documents.filter(issued_on__range=(first, last)).order_by("id")
        ),
        *(
            (p.received_on, str(p), p.get_absolute_url(), -p.amount_pence)
            for p in payments.filter(received_on__range=(first, last)).order_by("id")
        ),
    ]
    entries, balance = [], billed - paid
    for day, description, url, pence in sorted(moves, key=lambda move: move[0]):
        balance += pence
        entries.append(Entry(day, description, url, pence, balance))
    return Statement(account, first, last, billed - paid, entries)


def default_start(today: date) -> date:
    return add_months(month_of(today), -6)
