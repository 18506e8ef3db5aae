"""A period's VAT and revenue. An entry belongs to the month of its accounting date."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum
from django.db.models.functions import Coalesce, TruncMonth
from django.utils import timezone

from charges.billing.models import Invoice, InvoiceLine, Kind, VatTotal, VatTreatment
from charges.billing.queries.accruals import ACCRUED, accrual_entries
from charges.billing.queries.names import Names
from portal.accounts.models import Wholesaler
from portal.core.months import add_months, last_day, month_of


@dataclass(frozen=True)
class VatRow:
    month: date
    treatment: VatTreatment
    percent: Decimal
    invoiced_pence: int
    credited_pence: int
    vat_pence: int

    @property
    def net_pence(self) -> int:
        return self.invoiced_pence + self.credited_pence


@dataclass(frozen=True)
class RevenueRow:
    month: date
    retailer: str
    retailer_name: str
    kind: Kind
    service: str
    net_pence: int
    service_name: str = ""


def vat_summary(wholesaler: Wholesaler, first: date, last: date) -> list[VatRow]:
    """A document older than accounting dates stays in the month that first reported it."""
    totals = VatTotal.objects.annotate(
        month=TruncMonth(Coalesce("invoice__vat_reported_on", "invoice__accounted_on"))
    ).filter(invoice__wholesaler=wholesaler, month__range=(first, last))
    rows = totals.values_list("month", "vat", "vat_percent").annotate(
        invoiced=Sum("net_pence", filter=Q(invoice__type="invoice"), default=0),
        credited=Sum("net_pence", filter=Q(invoice__type="credit-note"), default=0),
        tax=Sum("vat_pence"),
    )
    return [
        VatRow(month, VatTreatment(vat), *rest) for month, vat, *rest in rows.order_by("month", "-vat_percent", "-vat")
    ]


def revenue(wholesaler: Wholesaler, first: date, last: date, today: date | None = None) -> list[RevenueRow]:
    """Net of credits and of VAT, with accruals as a service of their own. Deposits are held, not earned."""
    days = (first, last_day(last))
    lines = InvoiceLine.objects.filter(
        invoice__wholesaler=wholesaler, invoice__accounted_on__range=days, explanation__deposit=False
    )
    columns = (TruncMonth("invoice__accounted_on"), "invoice__retailer", "invoice__kind", "explanation__service")
    nets = Counter({row[:-1]: row[-1] for row in lines.values_list(*columns).annotate(Sum("net_pence")).order_by()})
    for each in accrual_entries(wholesaler.pk, *days, today or timezone.localdate()):
        nets[month_of(each.day), each.retailer_id, each.kind, ACCRUED] += each.net_pence
    names, rows = Names(wholesaler, *days), []
    for (month, retailer_id, kind, service), net in nets.items():
        code, name = names.retailer(retailer_id, month)
        rows.append(RevenueRow(month, code, name, Kind(kind), service, net, names.service(service, month)))
    return sorted(rows, key=lambda row: (row.month, row.retailer, row.kind, row.service))


def ranked(rows: list[RevenueRow], attribute: str) -> list[tuple[str, int]]:
    """Revenue for each value of a column, largest first."""
    totals: dict[str, int] = defaultdict(int)
    for row in rows:
        totals[getattr(row, attribute)] += row.net_pence
    return sorted(totals.items(), key=lambda pair: -pair[1])


def months_from(first: date, last: date) -> list[date]:
    return [add_months(first, step) for step in range((last.year - first.year) * 12 + last.month - first.month + 1)]


def billed_by_month(wholesaler: Wholesaler, first: date, last: date) -> dict[tuple[date, str], int]:
    """The net of each month's documents of each kind, read without touching their lines."""
    documents = Invoice.objects.filter(wholesaler=wholesaler, month__range=(first, last)).order_by()
    return {
        (month, kind): net for month, kind, net in documents.values_list("month", "kind").annotate(Sum("net_pence"))
    }
