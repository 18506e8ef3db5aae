"""A month as double entry, for the finance system. Each entry balances by itself, and has a number of its own."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import NamedTuple

from django.db.models import Sum
from django.utils import timezone

from charges.billing.models import Invoice, InvoiceLine, Kind, Payment, WriteOff
from charges.billing.queries.accruals import ACCRUED, accrual_entries
from charges.billing.queries.interest import INTEREST
from charges.billing.queries.names import ACCOUNTS, Names
from portal.accounts.models import Wholesaler
from portal.core.months import last_day


@dataclass(frozen=True)
class Posting:
    """`pence` is positive for a debit."""

    day: date
    document: str
    retailer: str
    account_code: str
    account_name: str
    service: str
    pence: int

    @property
    def debit_pence(self) -> int:
        return max(self.pence, 0)

    @property
    def credit_pence(self) -> int:
        return max(-self.pence, 0)


Leg = tuple[str, str, int]  # the field of `Terms` that holds the account's code, the service, and the debit
Days = tuple[date, date]


class JournalEntry(NamedTuple):
    day: date
    number: str
    retailer_id: int | None
    legs: list[Leg]


def journal(wholesaler: Wholesaler, month: date, today: date | None = None) -> list[Posting]:
    names = Names(wholesaler, month, last_day(month))
    return [
        Posting(
            day,
            number,
            names.retailer(retailer_id, day)[0] if retailer_id else "",
            names.account_code(account, day),
            account_name(account),
            service,
            pence,
        )
        for day, number, retailer_id, legs in entries_of(wholesaler, month, today or timezone.localdate())
        for account, service, pence in legs
        if pence
    ]


def entries_of(wholesaler: Wholesaler, month: date, today: date) -> Iterator[JournalEntry]:
    days = (month, last_day(month))
    return chain(
        _documents(wholesaler, days),
        _vat_reported_earlier(wholesaler, days),
        _payments(wholesaler, days),
        _write_offs(wholesaler, days),
        _accruals(wholesaler, days, today),
    )


def account_name(field_name: str) -> str:
    return ACCOUNTS[field_name]


def totals_by_account(postings: list[Posting]) -> list[tuple[str, str, int, int]]:
    """Each account's code, name, debits and credits."""
    accounts = defaultdict(list)
    for posting in postings:
        accounts[posting.account_code, posting.account_name].append(posting)
    return [
        (*key, sum(p.debit_pence for p in group), sum(p.credit_pence for p in group))
        for key, group in sorted(accounts.items())
    ]


def _transfer(debit: str, credit: str, pence: int, service: str = "") -> list[Leg]:
    return [(debit, service, pence), (credit, service, -pence)]


def _documents(wholesaler: Wholesaler, days: Days) -> Iterator[JournalEntry]:
    documents = Invoice.objects.filter(wholesaler=wholesaler, accounted_on__range=days)
    # Listed before their lines are read, so that one issued meanwhile does not appear without them.
    listed = list(documents.defer("seller", "buyer").order_by("id"))
    lines = InvoiceLine.objects.filter(invoice__in=documents).order_by("explanation__service")
    income = defaultdict(list)
    for invoice_id, kind, service, is_deposit, net in lines.values_list(
        "invoice", "invoice__kind", "explanation__service", "explanation__deposit"
    ).annotate(Sum("net_pence")):
        income[invoice_id].append(("deposits_code" if is_deposit else _income_account(kind, service), service, -net))
    for document in listed:
        legs = [("debtors_code", "", document.gross_pence), *income[document.pk], ("vat_code", "", -document.vat_pence)]
        yield JournalEntry(document.accounted_on, document.number, document.retailer_id, legs)


def _income_account(kind: str, service: str) -> str:
    if service == INTEREST:
        return "interest_code"
    return "primary_code" if kind == Kind.PRIMARY else "non_primary_code"


def _vat_reported_earlier(wholesaler: Wholesaler, days: Days) -> Iterator[JournalEntry]:
    """Accrues an old document's VAT in the month that reported it, and reverses that on the document's own date."""
    documents = Invoice.objects.filter(wholesaler=wholesaler).exclude(vat_reported_on=None).order_by("id")
    for column, prefix, sign in (("vat_reported_on", "VAT-ACC", 1), ("accounted_on", "VAT-REV", -1)):
        rows = documents.filter(**{f"{column}__range": days}).values_list(column, "number", "retailer", "vat_pence")
        for day, number, retailer_id, pence in rows:
            legs = _transfer("accrued_code", "vat_code", sign * pence)
            yield JournalEntry(day, f"{prefix}-{number}", retailer_id, legs)


def _payments(wholesaler: Wholesaler, days: Days) -> Iterator[JournalEntry]:
    """A payment that had to wait goes to suspense. Its match, which takes it to the retailer, is another entry."""
    payments = Payment.objects.filter(wholesaler=wholesaler).order_by("id")
    for payment in payments.filter(accounted_on__range=days):
        owner = None if payment.matched_on else payment.retailer_id
        if not payment.part_of_id:
            legs = _transfer("bank_code", "debtors_code" if owner else "suspense_code", payment.amount_pence)
            yield JournalEntry(payment.accounted_on, f"PAY-{payment.pk}", owner, legs)
        elif owner:
            # Money moves between retailers by way of suspense, and never touches the bank.
            legs = _transfer("suspense_code", "debtors_code", payment.amount_pence)
            yield JournalEntry(payment.accounted_on, f"MOVE-{payment.pk}", owner, legs)
    for payment in payments.filter(matched_on__range=days):
        if payment.matched_on:
            legs = _transfer("suspense_code", "debtors_code", payment.amount_pence)
            yield JournalEntry(payment.matched_on, f"MATCH-{payment.pk}", payment.retailer_id, legs)


def _write_offs(wholesaler: Wholesaler, days: Days) -> Iterator[JournalEntry]:
    for each in WriteOff.objects.filter(wholesaler=wholesaler, accounted_on__range=days):
        legs = _transfer("bad_debts_code", "debtors_code", each.amount_pence)
        yield JournalEntry(each.accounted_on, f"DEBT-{each.pk}", each.retailer_id, legs)


def _accruals(wholesaler: Wholesaler, days: Days, today: date) -> Iterator[JournalEntry]:
    for each in accrual_entries(wholesaler.pk, *days, today):
        legs = _transfer("accrued_code", _income_account(each.kind, each.source), each.net_pence, ACCRUED)
        yield JournalEntry(each.day, each.number, each.retailer_id, legs)
