"""Simple interest on late payment, day by day, at each day's margin over that day's base rate."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, Sum

from charges.billing.models import BaseRate, ChargeBatch, Dispute, Invoice, InvoiceLine
from charges.billing.models.ledger import INTEREST as INTEREST
from charges.billing.queries.margins import Margin, margins_between
from charges.billing.subjects import History, Subject, history_of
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


@dataclass(frozen=True)
class Interest:
    """`charged_pence` is before credits. Charging what has accrued would change them by `for_credits_pence`."""

    periods: list[Period]
    charged_pence: int
    for_credits_pence: int = 0

    @property
    def accrued_pence(self) -> int:
        return to_pence(sum((period.pounds for period in self.periods), Decimal(0)))

    @property
    def chargeable_pence(self) -> int:
        return self.accrued_pence - self.charged_pence + self.for_credits_pence


def interest_subject(invoice: Invoice) -> Subject:
    return Subject(invoice.wholesaler_id, invoice.retailer_id, INTEREST, str(invoice.pk))


def is_interest_charged(invoice: Invoice) -> bool:
    return ChargeBatch.objects.about(INTEREST, str(invoice.pk)).exists()


def interest_on(invoice: Invoice, today: date) -> Interest:
    """Interest from the day after the due date to the day of payment. Credits, disputes and interest bear none."""
    if not is_interest_charged(invoice):
        return Interest(_periods(invoice, today), 0)
    history = history_of(interest_subject(invoice))
    interest = Interest(_periods(invoice, today), sum(charge.due_pence for charge in history.sums.values()))
    return replace(interest, for_credits_pence=_for_credits(history, interest.chargeable_pence, today))


def _for_credits(history: History, change_pence: int, today: date) -> int:
    """What a correction of this size would post beside itself, so that no credit is given twice or charged again."""
    if not change_pence:
        return 0
    change = (history.entries[0].explanation_id, "", today, today, Decimal(1), None, None, change_pence)
    return sum(charge.to_post_pence for charge in history.with_rows([change]).sums.values())


def _periods(invoice: Invoice, today: date) -> list[Period]:
    if invoice.due_on is None or today <= invoice.due_on or invoice.voided_by.exists():
        return []
    start = invoice.due_on + timedelta(1)
    payments = list(invoice.settlements.exclude(payment=None).values_list("effective_on", "amount_pence"))
    # A write-off stops interest as a payment does, and a recovery starts it again.
    payments += invoice.write_offs.values_list("accounted_on", "amount_pence")
    rates = dict(BaseRate.objects.filter(wholesaler=invoice.wholesaler_id).values_list("starts_on", "percent"))
    margins, principal = margins_between(invoice.wholesaler, start, today), _principal(invoice)
    changes = {*rates, *margins, *(day + timedelta(1) for day, _ in payments)}
    firsts = sorted({start} | {day for day in changes if start < day <= today})
    periods = []
    for first, following in zip(firsts, [*firsts[1:], today + timedelta(1)], strict=True):
        if (owed := principal - sum(pence for day, pence in payments if day < first)) > 0:
            margin = margins[max(day for day in margins if day <= first)]
            percent = _base_rate(rates, first) + margin.percent
            periods.append(Period(first, following - timedelta(1), owed, percent, margin))
    return periods


def _principal(invoice: Invoice) -> int:
    credited = invoice.settlements.filter(payment=None).aggregate(pence=Sum("amount_pence", default=0))
    disputed = invoice.disputes.filter(state=Dispute.State.OPEN).aggregate(pence=Sum("gross_pence", default=0))
    its_credits = Q(invoice__credits__in=Invoice.objects.versions_of(invoice))
    lines = InvoiceLine.objects.filter(Q(invoice=invoice) | its_credits, explanation__service=INTEREST)
    interest = lines.aggregate(pence=Sum("net_pence", default=0))
    return invoice.gross_pence - credited["pence"] - disputed["pence"] - interest["pence"]


def _base_rate(rates: dict[date, Decimal], day: date) -> Decimal:
    if not (earlier := [starts for starts in rates if starts <= day]):
        raise RefusalError(f"There is no base rate for {day:%d/%m/%Y}. Add one in the billing settings.")
    return rates[max(earlier)]
