"""Simple interest on late payment, day by day, at each day's margin over that day's base rate."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from django.db.models import Sum

from charges.billing.models import BaseRate, Charge, ChargeBatch, Invoice
from charges.billing.models.ledger import INTEREST as INTEREST
from charges.billing.queries.debts import Debts
from charges.billing.queries.margins import Margin, in_force, margins_between
from charges.billing.subjects import History, Subject, history_of
from portal.accounts.models import Wholesaler
from portal.core.errors import RefusalError
from portal.core.money import to_pence, to_pounds

DAYS_IN_YEAR = 365


@dataclass(frozen=True)
class Period:
    """Days, both ends counted, with one debt and one rate."""

    first: date
    last: date
    owed_pence: int
    percent: Decimal
    margin: Margin | None = None

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def pounds(self) -> Decimal:
        return to_pounds(self.owed_pence) * self.percent * self.days / (100 * DAYS_IN_YEAR)

    def continues(self, earlier: "Period") -> bool:
        is_next = self.first == earlier.last + timedelta(1)
        return is_next and replace(self, first=earlier.first, last=earlier.last) == earlier


@dataclass(frozen=True)
class Interest:
    """`charged_pence` is before credits. Charging what has accrued would change them by `for_credits_pence`."""

    periods: list[Period]
    charged_pence: int
    for_credits_pence: int = 0

    @property
    def accrued_pence(self) -> int:
        # Divided once, so that a total of exactly half a penny is not lost among recurring decimals.
        products = sum((to_pounds(each.owed_pence) * each.percent * each.days for each in self.periods), Decimal(0))
        return to_pence(products / (100 * DAYS_IN_YEAR))

    @property
    def chargeable_pence(self) -> int:
        return self.accrued_pence - self.charged_pence + self.for_credits_pence

    @property
    def excess_pence(self) -> int:
        return max(-self.chargeable_pence, 0)


class Excess(NamedTuple):
    """Interest that was charged on an invoice and has proved too much."""

    invoice: Invoice
    pence: int


def interest_subject(invoice: Invoice) -> Subject:
    return Subject(invoice.wholesaler_id, invoice.retailer_id, INTEREST, str(invoice.pk))


def is_interest_charged(invoice: Invoice) -> bool:
    return ChargeBatch.objects.about(INTEREST, str(invoice.pk)).exists()


def interest_on(invoice: Invoice, today: date) -> Interest:
    """Interest from the day after the due date, on what `Debts` says was really owed."""
    if not is_interest_charged(invoice):
        return Interest(_periods(invoice, today), 0)
    history = history_of(interest_subject(invoice))
    interest = Interest(_periods(invoice, today), sum(charge.due_pence for charge in history.sums.values()))
    return replace(interest, for_credits_pence=_for_credits(history, interest.chargeable_pence, today))


def excess_interest(wholesaler: Wholesaler, today: date) -> list[Excess]:
    """What finance should give back, as after a credit, a late match or a corrected rate."""
    prices = Charge.objects.filter(batch__wholesaler=wholesaler, batch__source=INTEREST, explanation__concedes=None)
    totals = prices.values_list("batch__subject").annotate(pence=Sum("amount_pence")).filter(pence__gt=0)
    charged = {int(subject): pence for subject, pence in totals}
    debts_of, found = cache(Debts), []
    for invoice in Invoice.objects.filter(pk__in=charged).select_related("wholesaler").order_by("id"):
        with suppress(RefusalError):  # Its base rate has been removed, as its own page says.
            periods = _periods(invoice, today, debts_of(wholesaler.pk, invoice.retailer_id))
            has_fallen = Interest(periods, charged[invoice.pk]).chargeable_pence < 0
            if has_fallen and (pence := interest_on(invoice, today).excess_pence):
                found.append(Excess(invoice, pence))
    return found


def _for_credits(history: History, change_pence: int, today: date) -> int:
    """What a correction of this size would post beside itself, so that no credit is given twice or charged again."""
    if not change_pence:
        return 0
    change = (history.entries[0].explanation_id, "", today, today, Decimal(1), None, None, change_pence)
    return sum(charge.to_post_pence for charge in history.with_rows([change]).sums.values())


def _periods(invoice: Invoice, today: date, debts: Debts | None = None) -> list[Period]:
    if invoice.due_on is None or today <= invoice.due_on or invoice.voided_by.exists():
        return []
    start, debts = invoice.due_on + timedelta(1), debts or Debts(invoice.wholesaler_id, invoice.retailer_id)
    rates = dict(BaseRate.objects.filter(wholesaler=invoice.wholesaler_id).values_list("starts_on", "percent"))
    margins = margins_between(invoice.wholesaler, start, today)
    firsts = sorted({start} | {day for day in (*rates, *margins, *debts.changes) if start < day <= today})
    periods: list[Period] = []
    for first, following in zip(firsts, [*firsts[1:], today + timedelta(1)], strict=True):
        if owed := debts.bearing_interest(invoice, first):
            margin = in_force(margins, first)
            period = Period(first, following - timedelta(1), owed, _base_rate(rates, first) + margin.percent, margin)
            if periods and period.continues(periods[-1]):
                period = replace(period, first=periods.pop().first)
            periods.append(period)
    return periods


def _base_rate(rates: dict[date, Decimal], day: date) -> Decimal:
    if day < min(rates, default=date.max):
        raise RefusalError(f"There is no base rate for {day:%d/%m/%Y}. Add one in the billing settings.")
    return in_force(rates, day)
