"""Ties the journal to the statements and the VAT summary, and each closed month to what it gave at its close."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from django.utils import timezone

from charges.billing.checking import EVERYTHING, Scope
from charges.billing.models import Account, ClosedMonth, Invoice, Payment, WriteOff
from charges.billing.queries.digests import report_digests
from charges.billing.queries.journal import entries_of
from charges.billing.queries.reports import vat_summary
from charges.billing.queries.statements import statement_of
from portal.accounts.models import Retailer, Wholesaler
from portal.core.money import format_pence
from portal.core.months import last_day
from portal.core.wording import long_date

DATES = (
    (Invoice.objects, "accounted_on"),
    (Invoice.objects, "vat_reported_on"),
    (Payment.objects, "accounted_on"),
    (Payment.objects, "matched_on"),
    (WriteOff.objects, "accounted_on"),
)


def journal_ties_out(scope: Scope = EVERYTHING) -> Iterator[str]:
    for wholesaler in Wholesaler.objects.filter(scope.where(day=None, wholesaler="pk")):
        months = {
            month for rows, column in DATES for month in rows.filter(wholesaler=wholesaler).dates(column, "month")
        }
        for month in filter(scope.has_month, sorted(months)):
            yield from _month_faults(wholesaler, month)


def closed_months_stand(scope: Scope = EVERYTHING) -> Iterator[str]:
    for closed in ClosedMonth.objects.filter(scope.where(day="ends_on")).select_related("wholesaler").order_by("id"):
        stored = dict(closed.reports.values_list("name", "digest"))
        for name, digest in report_digests(closed.wholesaler, closed.month).items():
            if stored.get(name) != digest:
                yield f"The {name} of {closed.wholesaler} for {closed} has changed since the month was closed."


def _month_faults(wholesaler: Wholesaler, month: date) -> Iterator[str]:
    debtors: Counter[tuple[date, int]] = Counter()
    vat = 0
    for day, number, retailer_id, legs in entries_of(wholesaler, month, timezone.localdate()):
        if gap := sum(pence for _, _, pence in legs):
            yield f"Journal entry {number} is out of balance by {format_pence(abs(gap))}."
        vat -= sum(pence for account, _, pence in legs if account == "vat_code")
        if retailer_id:
            debtors[day, retailer_id] += sum(pence for account, _, pence in legs if account == "debtors_code")
    if vat != (summary := sum(row.vat_pence for row in vat_summary(wholesaler, month, month))):
        yield (
            f"The journal of {wholesaler} has {format_pence(vat)} of VAT for {month:%B %Y}, "
            f"and the VAT summary has {format_pence(summary)}."
        )
    yield from _debtor_faults(wholesaler, month, debtors)


def _debtor_faults(wholesaler: Wholesaler, month: date, debtors: Counter[tuple[date, int]]) -> Iterator[str]:
    """If each day's movements agree, so do the balances on every day."""
    stated: Counter[tuple[date, int]] = Counter()
    for account in Account.objects.filter(wholesaler=wholesaler):
        for entry in statement_of(account, month, last_day(month)).entries:
            stated[entry.day, account.retailer_id] += entry.amount_pence
    for key in sorted(debtors.keys() | stated.keys()):
        if debtors[key] != stated[key]:
            day, retailer = long_date(key[0]), Retailer.objects.get(pk=key[1])
            yield (
                f"On {day} the journal of {wholesaler} moves the debt of {retailer} "
                f"by {format_pence(debtors[key])}, and the statement moves it by {format_pence(stated[key])}."
            )
