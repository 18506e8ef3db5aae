"""What is left to credit, and the VAT that goes back with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypedDict

from django.db.models import F, Q, QuerySet, Sum
from django_stubs_ext import WithAnnotations

from charges.billing.models import Invoice, InvoiceLine, Kind, VatTotal
from charges.billing.queries.balances import sum_of
from charges.billing.queries.standing import standing
from charges.billing.vat import Sums, VatRate, net_by_rate, total
from portal.core.errors import RefusalError
from portal.core.money import format_pence


class _Remaining(TypedDict):
    remaining_pence: int


CreditableLine = WithAnnotations[InvoiceLine, _Remaining]


@dataclass(frozen=True)
class Credit:
    """Net pence for each line, and the totals, with the signs of the invoice that they come off."""

    lines: list[tuple[InvoiceLine, int]]
    sums: dict[VatRate, Sums]

    @property
    def gross_pence(self) -> int:
        return total(self.sums.values()).gross_pence


def with_remaining(lines: QuerySet[InvoiceLine]) -> QuerySet[CreditableLine]:
    """Adds `remaining_pence`, the net that no credit note has taken back."""
    return lines.annotate(remaining_pence=F("net_pence") + sum_of(InvoiceLine.objects.all(), "credits", "net_pence"))


def creditable(invoice: Invoice) -> QuerySet[CreditableLine]:
    """Lines with something left, less those that a later entry on the ledger has already given back."""
    return with_remaining(invoice.lines.filter(charge__batch__reversal=None, charge__held_for__ends_on=None)).exclude(
        remaining_pence=0
    )


def creditable_pence(line: InvoiceLine) -> int:
    """The net that is left to credit on one line."""
    return creditable(line.invoice).filter(pk=line.pk).values_list("remaining_pence", flat=True).first() or 0


def uncredited_gross_pence(invoice: Invoice) -> int:
    return invoice.gross_pence + invoice.credit_notes.aggregate(pence=Sum("gross_pence", default=0))["pence"]


def whole_of(invoice: Invoice) -> dict[int, int]:
    """All that is left. A charge and its reversal on the same invoice cancel out, so neither is credited."""
    lines = creditable(invoice).filter(Q(charge__batch__reverses=None) | ~Q(charge__batch__reverses__invoice=invoice))
    return dict(lines.values_list("pk", "remaining_pence"))


def work_out_credit(invoice: Invoice, amounts: Mapping[int, int]) -> Credit:
    """Refuses more than was charged: on any line, at any rate of VAT, or in all."""
    if invoice.is_credit_note:
        raise RefusalError("A credit note cannot be credited.")
    if not amounts:
        raise RefusalError(f"There is nothing left to credit on {invoice.number}.")
    lines = _lines_with_that_much_left(invoice, amounts)
    if invoice.kind == Kind.PRIMARY:
        _refuse_what_a_run_gave_back(invoice, lines)
    nets = net_by_rate((VatRate(line.vat, line.vat_percent), pence) for line, pence in lines)
    charged, credited = _totals(Q(invoice=invoice)), _totals(Q(invoice__credits=invoice))
    sums = {}
    for rate, net in nets.items():
        before = credited.get(rate, Sums())
        if not _within(net - before.net_pence, charged.get(rate, Sums()).net_pence):
            raise RefusalError(f"That is more than {invoice.number} charged at that rate of VAT.", field="amount")
        # The VAT on all that has been credited, less the VAT already given back, so that roundings cannot pile up.
        sums[rate] = Sums(net, rate.on(net - before.net_pence) + before.vat_pence)
    credit = Credit(lines, sums)
    if credit.gross_pence <= 0:
        raise RefusalError("That would give the retailer nothing back.")
    if credit.gross_pence > (limit := uncredited_gross_pence(invoice)):
        raise RefusalError(f"{invoice.number} has {format_pence(limit)} left to credit, with VAT.", field="amount")
    return credit


def _lines_with_that_much_left(invoice: Invoice, amounts: Mapping[int, int]) -> list[tuple[InvoiceLine, int]]:
    left = creditable(invoice).in_bulk(list(amounts))
    for line_id, pence in amounts.items():
        if line_id not in left:
            raise RefusalError("There is nothing left to credit on that line.")
        if not pence or not _within(pence, left[line_id].remaining_pence):
            remaining = format_pence(left[line_id].remaining_pence)
            raise RefusalError(
                f"Line {left[line_id].position} has {remaining} left to credit, before VAT.", field="amount"
            )
    return sorted(((left[line_id], pence) for line_id, pence in amounts.items()), key=lambda pair: pair[0].position)


def _refuse_what_a_run_gave_back(invoice: Invoice, lines: list[tuple[InvoiceLine, int]]) -> None:
    """A later run corrects a month with entries of its own, which leave the first invoice's lines as they were."""
    for month in sorted({line.month for line, _ in lines}):
        stands = standing(invoice.wholesaler_id, invoice.retailer_id, month)
        asked = [(line, pence) for line, pence in lines if line.month == month]
        limits = [(sum(pence for _, pence in asked), stands.left, "")]
        limits += [(pence, stands.left_on(line.explanation_id), f" on line {line.position}") for line, pence in asked]
        for pence, left, where in limits:
            if pence > (limit := max(left, 0)):
                raise RefusalError(
                    f"After corrections, only {format_pence(limit)} stands charged for {month:%B %Y}{where}.",
                    field="amount",
                )


def _within(pence: int, limit: int) -> bool:
    return min(limit, 0) <= pence <= max(limit, 0)


def _totals(which: Q) -> dict[VatRate, Sums]:
    rows = VatTotal.objects.filter(which).values_list("vat", "vat_percent").annotate(Sum("net_pence"), Sum("vat_pence"))
    return {VatRate(vat, percent): Sums(net, tax) for vat, percent, net, tax in rows.order_by()}
