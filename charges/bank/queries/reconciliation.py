"""The bank's balance beside Sluice's at the end of a day, and all that explains the difference."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from charges.bank.models import Transaction
from charges.bank.queries.coverage import Coverage, Gap, total_pence
from charges.bank.queries.decisions import payments_of
from charges.billing.models import Payment


class Item(NamedTuple):
    """A transaction or a payment. `pence` is what it adds to the bank's balance less Sluice's."""

    day: date
    words: str
    label: str
    pence: int
    url: str
    transaction: Transaction | None = None
    payment: Payment | None = None


class Items(list[Item]):
    @property
    def pence(self) -> int:
        return sum(each.pence for each in self)


@dataclass(frozen=True)
class Reconciliation:
    """Sluice's balance is its receipts less its refunds and reversals, by the day that the money moved."""

    day: date
    first_day: date
    last_day: date
    has_balances: bool
    bank_pence: int
    sluice_pence: int
    opening_pence: int
    # Less the payments that are older than the first statement, which its opening balance takes in.
    earlier_pence: int
    waiting: Items
    not_at_bank: Items
    timing: Items
    set_aside: Items
    gaps: list[Gap]

    @property
    def difference_pence(self) -> int:
        return self.bank_pence - self.sluice_pence

    @property
    def unexplained_pence(self) -> int:
        lists = (self.waiting, self.not_at_bank, self.timing, self.set_aside)
        return self.difference_pence - self.opening_pence - self.earlier_pence - sum(each.pence for each in lists)


def reconcile(wholesaler_id: int, day: date) -> Reconciliation | None:
    """None if no statement had begun by then."""
    coverage = Coverage(wholesaler_id)
    if not coverage.statements or day < (first_day := coverage.statements[0].first_day):
        return None
    transactions = Transaction.objects.filter(wholesaler=wholesaler_id).counted()
    shown = transactions.filter(day__lte=day)
    payments = payments_of(wholesaler_id).filter(received_on__lte=day)
    unshown = _uncancelled(payments.filter(bank_transaction=None), day)
    # One that was entered once statements were being kept is listed, whatever date it was given.
    is_earlier = Q(received_on__lt=first_day, recorded_at__lte=min(each.imported_at for each in coverage.statements))
    straddling = transactions.filter(
        Q(day__lte=day, payment__received_on__gt=day) | Q(day__gt=day, payment__received_on__lte=day)
    )
    return Reconciliation(
        day=day,
        first_day=first_day,
        last_day=max(each.last_day for each in coverage.statements),
        has_balances=coverage.has_balances,
        bank_pence=coverage.balance_pence(day),
        sluice_pence=total_pence(payments),
        opening_pence=coverage.opening_pence(),
        earlier_pence=-total_pence(unshown.filter(is_earlier)),
        waiting=Items(map(_of_transaction, shown.waiting())),
        not_at_bank=Items(map(_of_payment, unshown.exclude(is_earlier).order_by("received_on", "pk"))),
        timing=Items(_of_timing(each, day) for each in straddling.select_related("payment")),
        set_aside=Items(map(_of_transaction, shown.exclude(set_aside=""))),
        gaps=[gap for gap in coverage.gaps() if gap.first_day <= day],
    )


def _uncancelled(payments: QuerySet[Payment], day: date) -> QuerySet[Payment]:
    """A payment and its reversal, of which the bank shows neither, come to nothing."""
    cancelled = payments.filter(reversal__received_on__lte=day, reversal__bank_transaction=None).values("pk")
    return payments.exclude(pk__in=cancelled).filter(Q(reverses=None) | ~Q(reverses__in=cancelled))


def _of_transaction(each: Transaction) -> Item:
    return Item(each.day, each.words, each.state_label, each.amount_pence, each.get_absolute_url(), transaction=each)


def _of_payment(each: Payment) -> Item:
    words = f"{each.retailer or each.payer} {each.reference}".strip()
    return Item(each.received_on, words, each.noun, -each.amount_pence, each.get_absolute_url(), payment=each)


def _of_timing(each: Transaction, day: date) -> Item:
    if each.day <= day:
        return _of_transaction(each)._replace(label="Later in Sluice")
    return _of_transaction(each)._replace(label="Later at the bank", pence=-each.amount_pence)
