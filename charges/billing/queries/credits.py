"""What is left to credit on an invoice, and the VAT that goes back with a credit."""

from collections.abc import Iterable
from typing import TypedDict

from django.db.models import BigIntegerField, Case, F, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.functions import Coalesce
from django_stubs_ext import WithAnnotations

from charges.billing.models import Concession, CreditRequest, Invoice, InvoiceLine, VatTotal
from charges.billing.queries.lines import charges_of
from charges.billing.vat import Sums, VatRate, net_by_rate
from portal.core.errors import RefusalError


class _Remaining(TypedDict):
    remaining_pence: int
    unconceded_pence: int


CreditableLine = WithAnnotations[InvoiceLine, _Remaining]


def with_remaining(lines: QuerySet[InvoiceLine]) -> QuerySet[CreditableLine]:
    """Adds `remaining_pence`, the net that no credit note has taken back, and `unconceded_pence`, that no credit has.

    They differ where a credit paid out less than was agreed.
    """
    # A line that voids another also has an `original`, but no share in that line's credits.
    original = Case(When(invoice__voids=None, then="original"))
    return lines.alias(first_id=Coalesce(original, "pk", output_field=BigIntegerField())).annotate(
        remaining_pence=F("net_pence") + _total(InvoiceLine.objects.all(), "credits", "net_pence"),
        unconceded_pence=F("net_pence") - _total(Concession.objects.all(), "line", "amount_pence"),
    )


def _total(rows: QuerySet[InvoiceLine] | QuerySet[Concession], link: str, column: str) -> Coalesce:
    totals = rows.filter(**{link: OuterRef("first_id")}).order_by().values(link).annotate(pence=Sum(column))
    return Coalesce(Subquery(totals.values("pence")), 0, output_field=BigIntegerField())


def refuse_void(invoice: Invoice) -> None:
    if invoice.voided_by.exists():
        raise RefusalError(f"{invoice.number} is void. Use its reissue, {invoice.current.number}, instead.")


def lines_of_price(invoice: Invoice) -> QuerySet[CreditableLine]:
    """The lines that a credit can be raised on: not adjustments of credits, returned deposits or reversed batches."""
    lines = invoice.lines.filter(explanation__concedes=None, invoice__voided_by=None)
    for charge in ("charge", "original__charge"):
        lines = lines.filter(Q(**{f"{charge}__batch__reversal": None, f"{charge}__held_for__ends_on": None}))
    return with_remaining(lines)


def creditable(invoice: Invoice) -> QuerySet[CreditableLine]:
    """The lines with something left to credit."""
    return lines_of_price(invoice).filter(unconceded_pence__gt=0, remaining_pence__gt=0)


def creditable_pence(line: InvoiceLine, spid: str = "") -> int:
    """The net that is left to credit on a line, or on one supply point's part of it."""
    left = min(
        creditable(line.invoice).filter(pk=line.pk).values_list("unconceded_pence", "remaining_pence").first() or [0]
    )
    if not spid or line.first.charge_id:
        return left
    charged = charges_of(line, spid).aggregate(pence=Sum("amount_pence", default=0))["pence"]
    agreed = line.first.concessions.filter(spid=spid).aggregate(pence=Sum("amount_pence", default=0))["pence"]
    return max(min(left, charged - agreed), 0)


def with_agreed(credits: QuerySet[CreditRequest]) -> QuerySet[CreditRequest]:
    """Adds `agreed_pence` and `paid_pence`, before VAT. Until a credit is given, and for a rebill, both are nil."""
    agreed = Concession.objects.filter(request=OuterRef("pk")).order_by().values("request")
    return credits.annotate(
        agreed_pence=Coalesce(
            Subquery(agreed.annotate(pence=Sum("amount_pence")).values("pence")), 0, output_field=BigIntegerField()
        ),
        paid_pence=Coalesce(-F("credit_note__net_pence"), 0, output_field=BigIntegerField()),
    )


def uncredited_gross_pence(invoice: Invoice) -> int:
    return invoice.gross_pence + sum(each.gross_pence for each in _credited(invoice).values())


def with_vat_back(invoice: Invoice, amounts: Iterable[tuple[InvoiceLine, int]]) -> dict[VatRate, Sums]:
    """The VAT on all that has been credited, less the VAT already given back, so that roundings cannot pile up."""
    credited, sums = _credited(invoice), {}
    for rate, net in net_by_rate((VatRate(line.vat, line.vat_percent), pence) for line, pence in amounts).items():
        before = credited.get(rate, Sums())
        sums[rate] = Sums(net, rate.on(net - before.net_pence) + before.vat_pence)
    return sums


def _credited(invoice: Invoice) -> dict[VatRate, Sums]:
    """The totals of the credit notes against an invoice, or against any that it was reissued from."""
    totals = VatTotal.objects.filter(invoice__credits__in=Invoice.objects.versions_of(invoice)).order_by()
    rows = totals.values_list("vat", "vat_percent").annotate(Sum("net_pence"), Sum("vat_pence"))
    return {VatRate(vat, percent): Sums(net, tax) for vat, percent, net, tax in rows}
