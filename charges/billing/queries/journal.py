"""A month as double entry, for the finance system. Each document and each payment balances by itself."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Sum

from charges.billing.models import Invoice, InvoiceLine, Kind, Payment, Terms
from charges.billing.queries.interest import INTEREST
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


def journal(wholesaler: Wholesaler, month: date) -> list[Posting]:
    terms = Terms.of(wholesaler)
    return [
        Posting(day, document, retailer, getattr(terms, account), account_name(account), service, pence)
        for day, document, retailer, legs in (*_documents(wholesaler, month), *_payments(wholesaler, month))
        for account, service, pence in legs
        if pence
    ]


def account_name(field_name: str) -> str:
    name = next(str(field.verbose_name) for field in Terms._meta.fields if field.name == field_name)
    return name[0].upper() + name[1:]


def totals_by_account(postings: list[Posting]) -> list[tuple[str, str, int, int]]:
    """Each account's code, name, debits and credits."""
    accounts = defaultdict(list)
    for posting in postings:
        accounts[posting.account_code, posting.account_name].append(posting)
    return [
        (*key, sum(p.debit_pence for p in group), sum(p.credit_pence for p in group))
        for key, group in sorted(accounts.items())
    ]


def _documents(wholesaler: Wholesaler, month: date) -> Iterator[tuple[date, str, str, list[Leg]]]:
    documents = Invoice.objects.filter(wholesaler=wholesaler, month=month).select_related("retailer").order_by("id")
    lines = InvoiceLine.objects.filter(invoice__in=documents).order_by("explanation__service")
    income = defaultdict(list)
    for invoice_id, kind, service, is_deposit, net in lines.values_list(
        "invoice", "invoice__kind", "explanation__service", "explanation__deposit"
    ).annotate(Sum("net_pence")):
        income[invoice_id].append((_income_account(kind, service, is_deposit), service, -net))
    for document in documents:
        legs = [("debtors_code", "", document.gross_pence), *income[document.pk], ("vat_code", "", -document.vat_pence)]
        yield document.tax_point, document.number, document.retailer.code, legs


def _income_account(kind: str, service: str, is_deposit: bool) -> str:
    if is_deposit:
        return "deposits_code"
    if service == INTEREST:
        return "interest_code"
    return "primary_code" if kind == Kind.PRIMARY else "non_primary_code"


def _payments(wholesaler: Wholesaler, month: date) -> Iterator[tuple[date, str, str, list[Leg]]]:
    """A payment that had to wait goes to suspense on the day it came, and to the retailer on the day it was matched."""
    payments = Payment.objects.filter(wholesaler=wholesaler).select_related("retailer").order_by("id")
    days = (month, last_day(month))
    for payment in payments.filter(received_on__range=days):
        owner = payment.retailer.code if payment.retailer and not payment.matched_on else ""
        legs = [
            ("bank_code", "", payment.amount_pence),
            ("debtors_code" if owner else "suspense_code", "", -payment.amount_pence),
        ]
        yield payment.received_on, f"PAY-{payment.pk}", owner, legs
    for payment in payments.filter(matched_on__range=days):
        if payment.matched_on and payment.retailer:
            legs = [("suspense_code", "", payment.amount_pence), ("debtors_code", "", -payment.amount_pence)]
            yield payment.matched_on, f"PAY-{payment.pk}", payment.retailer.code, legs
