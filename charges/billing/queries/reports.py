"""A period's VAT and revenue. A document belongs to the month of its time of supply."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from charges.billing.models import Invoice, InvoiceLine, Kind, VatTotal, VatTreatment
from charges.billing.models.recurring import RECURRING
from charges.billing.queries.interest import INTEREST
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled
from portal.accounts.models import Wholesaler
from portal.core.months import add_months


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


def vat_summary(wholesaler: Wholesaler, first: date, last: date) -> list[VatRow]:
    totals = VatTotal.objects.filter(invoice__wholesaler=wholesaler, invoice__month__range=(first, last))
    rows = totals.values_list("invoice__month", "vat", "vat_percent").annotate(
        invoiced=Sum("net_pence", filter=Q(invoice__type="invoice"), default=0),
        credited=Sum("net_pence", filter=Q(invoice__type="credit-note"), default=0),
        tax=Sum("vat_pence"),
    )
    return [
        VatRow(month, VatTreatment(vat), *rest)
        for month, vat, *rest in rows.order_by("invoice__month", "-vat_percent", "-vat")
    ]


def revenue(wholesaler: Wholesaler, first: date, last: date) -> list[RevenueRow]:
    """Net of credits and of VAT. Deposits are held, not earned, so they are left out."""
    lines = InvoiceLine.objects.filter(
        invoice__wholesaler=wholesaler, invoice__month__range=(first, last), explanation__deposit=False
    )
    columns = (
        "invoice__month",
        "invoice__retailer__code",
        "invoice__retailer__name",
        "invoice__kind",
        "explanation__service",
    )
    rows = lines.values_list(*columns).annotate(net=Sum("net_pence")).order_by(*columns)
    return [RevenueRow(month, code, name, Kind(kind), service, net) for month, code, name, kind, service, net in rows]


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


def service_names(wholesaler: Wholesaler) -> dict[str, str]:
    """By code, as the newest tariff year words them."""
    year = TariffYear.objects.published().filter(wholesaler=wholesaler, kind=YearKind.WHOLESALE).first()
    names = {code: service.name for code, service in compiled(year).services.items()} if year else {}
    return names | {RECURRING: "Recurring services and hire", INTEREST: "Late-payment interest"}
