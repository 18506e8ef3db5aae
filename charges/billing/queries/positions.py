"""Where each account stands: aged debt, and exposure against credit support."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import QuerySet, Sum

from charges.billing.models import Account, ChargeBatch, Invoice, Payment, Terms
from charges.billing.queries.balances import (
    BalancedInvoice,
    BalancedPayment,
    owed_from,
    with_balances,
    with_unallocated,
)
from charges.billing.queries.drafts import sums_in, totals_by
from charges.billing.queries.vat_rates import vat_percent_on
from charges.billing.vat import total
from portal.core.months import add_months, last_day, month_of

AGES = ("1 to 30 days", "31 to 60 days", "61 to 90 days", "Over 90 days")
MONTHS_AVERAGED = 3


@dataclass
class Debt:
    """Disputed sums are in none of the other figures. `credit_pence` is money and credit not yet set against any."""

    not_due_pence: int = 0
    aged_pence: list[int] = field(default_factory=lambda: [0] * len(AGES))
    disputed_pence: int = 0
    credit_pence: int = 0

    @property
    def overdue_pence(self) -> int:
        return sum(self.aged_pence)

    @property
    def balance_pence(self) -> int:
        return self.not_due_pence + self.overdue_pence + self.disputed_pence - self.credit_pence

    def add(self, document: BalancedInvoice, today: date) -> None:
        if document.due_on is None:  # A credit note.
            self.credit_pence -= document.outstanding_pence
            return
        self.disputed_pence += document.disputed_pence
        self._age(document.outstanding_pence - document.disputed_pence, document.due_on, today)

    def add_payment(self, payment: BalancedPayment, today: date) -> None:
        if payment.unallocated_pence < 0 and (due_on := owed_from(payment, today)):
            self._age(-payment.unallocated_pence, due_on, today)
        else:
            self.credit_pence += payment.unallocated_pence

    def _age(self, pence: int, due_on: date, today: date) -> None:
        if (days_late := (today - due_on).days) > 0:
            self.aged_pence[min((days_late - 1) // 30, len(AGES) - 1)] += pence
        else:
            self.not_due_pence += pence


@dataclass
class Position:
    account: Account
    debt: Debt = field(default_factory=Debt)
    unbilled_pence: int = 0
    support_needed_pence: int = 0

    @property
    def is_late(self) -> bool:
        """Whether more is overdue than its unused credit covers."""
        return self.debt.overdue_pence > self.debt.credit_pence

    @property
    def exposure_pence(self) -> int:
        return self.debt.balance_pence + self.unbilled_pence

    @property
    def headroom_pence(self) -> int:
        return self.account.credit_support_pence - self.exposure_pence

    @property
    def shortfall_pence(self) -> int:
        return max(self.support_needed_pence - self.account.credit_support_pence, 0)


def positions_of(accounts: QuerySet[Account], today: date) -> list[Position]:
    """Each account's position, in a fixed number of queries for each wholesaler.

    Debt and unbilled charges are those at the end of `today`, which may be a past day.
    """
    ordered = accounts.select_related("wholesaler", "retailer").order_by("retailer__name", "wholesaler__name")
    positions = {(account.wholesaler_id, account.retailer_id): Position(account) for account in ordered}
    parties = {"wholesaler__in": {w for w, _ in positions}, "retailer__in": {r for _, r in positions}}
    documents = with_balances(Invoice.objects.filter(**parties), today).exclude(outstanding_pence=0)
    for document in documents.defer("seller", "buyer"):
        if position := positions.get((document.wholesaler_id, document.retailer_id)):
            position.debt.add(document, today)
    for payment in with_unallocated(Payment.objects.filter(**parties), today).exclude(unallocated_pence=0):
        if payment.retailer_id and (position := positions.get((payment.wholesaler_id, payment.retailer_id))):
            position.debt.add_payment(payment, today)
    unbilled, needed = _unbilled(parties, today), _support_needed(parties, today)
    for key, position in positions.items():
        position.unbilled_pence, position.support_needed_pence = unbilled[key], needed[key]
    return list(positions.values())


def position_of(account: Account, today: date) -> Position:
    return positions_of(Account.objects.filter(pk=account.pk), today)[0]


def total_debt(positions: Iterable[Position]) -> Debt:
    whole = Debt()
    for debt in (position.debt for position in positions):
        whole.not_due_pence += debt.not_due_pence
        whole.aged_pence = [a + b for a, b in zip(whole.aged_pence, debt.aged_pence, strict=True)]
        whole.disputed_pence += debt.disputed_pence
        whole.credit_pence += debt.credit_pence
    return whole


def _unbilled(parties: dict[str, set[int]], today: date) -> dict[tuple[int, int], int]:
    gross: dict[tuple[int, int], int] = defaultdict(int)
    for wholesaler in parties["wholesaler__in"]:
        batches = ChargeBatch.objects.unbilled_on(today).filter(
            wholesaler=wholesaler, retailer__in=parties["retailer__in"]
        )
        for row in totals_by(batches, "retailer", new_percent=vat_percent_on(wholesaler, today)):
            gross[wholesaler, row["retailer"]] += total(sums_in([row]).values()).gross_pence
    return gross


def _support_needed(parties: dict[str, set[int]], today: date) -> dict[tuple[int, int], int]:
    """The terms' number of days, at the daily average of the months invoiced among the last three."""
    recent = Invoice.objects.filter(
        **parties, credits=None, month__gte=add_months(month_of(today), -MONTHS_AVERAGED), month__lt=month_of(today)
    )
    months = defaultdict(list)
    for wholesaler, retailer, month, gross in recent.values_list("wholesaler", "retailer", "month").annotate(
        Sum("gross_pence")
    ):
        months[wholesaler, retailer].append((gross, last_day(month).day))
    terms = Terms.objects.in_bulk(parties["wholesaler__in"])
    needed: dict[tuple[int, int], int] = defaultdict(int)
    for key, billed in months.items():
        gross, days = map(sum, zip(*billed, strict=True))
        needed[key] = max(gross * terms.get(key[0], Terms()).credit_support_days // days, 0)
    return needed
