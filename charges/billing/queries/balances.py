"""What is still owed, and what is still unused, on each document and payment."""

from dataclasses import dataclass
from datetime import date
from typing import TypedDict

from django.db.models import BigIntegerField, Case, F, Model, OuterRef, QuerySet, Subquery, Sum, When
from django.db.models.functions import Coalesce, Least
from django_stubs_ext import WithAnnotations

from charges.billing.models import Account, Allocation, Dispute, DocumentType, Invoice, Payment


class _Balances(TypedDict):
    outstanding_pence: int
    disputed_pence: int


class _Unallocated(TypedDict):
    unallocated_pence: int


BalancedInvoice = WithAnnotations[Invoice, _Balances]
BalancedPayment = WithAnnotations[Payment, _Unallocated]


def sum_of(rows: QuerySet[Model], link: str, column: str = "amount_pence") -> Coalesce:
    """For an annotation: the total of `column` over the `rows` whose `link` is the outer row."""
    totals = rows.filter(**{link: OuterRef("pk")}).order_by().values(link).annotate(pence=Sum(column))
    return Coalesce(Subquery(totals.values("pence")), 0, output_field=BigIntegerField())


def with_balances(documents: QuerySet[Invoice]) -> QuerySet[BalancedInvoice]:
    """Adds `outstanding_pence`, which is negative for unused credit, and the part of it that is `disputed_pence`."""
    allocations = Allocation.objects.all()
    outstanding = F("gross_pence") - sum_of(allocations, "invoice") + sum_of(allocations, "credit_note")
    disputed = sum_of(Dispute.objects.filter(state=Dispute.State.OPEN), "invoice", "gross_pence")
    return documents.annotate(outstanding_pence=outstanding).annotate(
        disputed_pence=Case(
            When(type=DocumentType.INVOICE, then=Least(disputed, "outstanding_pence")),
            default=0,
            output_field=BigIntegerField(),
        )
    )


def with_unallocated(payments: QuerySet[Payment]) -> QuerySet[BalancedPayment]:
    allocations = Allocation.objects.all()
    return payments.annotate(
        unallocated_pence=F("amount_pence") - sum_of(allocations, "payment") + sum_of(allocations, "refund")
    )


def documents_of(account: Account) -> QuerySet[Invoice]:
    return Invoice.objects.filter(wholesaler=account.wholesaler_id, retailer=account.retailer_id)


def payments_of(account: Account) -> QuerySet[Payment]:
    return Payment.objects.filter(wholesaler=account.wholesaler_id, retailer=account.retailer_id)


def open_invoices(account: Account) -> list[BalancedInvoice]:
    """The account's unpaid invoices, oldest debt first."""
    return list(with_balances(documents_of(account)).filter(outstanding_pence__gt=0).order_by("due_on", "id"))


def outstanding_pence(invoice: Invoice) -> int:
    return with_balances(Invoice.objects.filter(pk=invoice.pk)).values_list("outstanding_pence", flat=True).get()


@dataclass(frozen=True)
class Standing:
    code: str
    label: str
    tone: str


def standing_of(document: BalancedInvoice, today: date) -> Standing:
    """The status that a document's tag shows."""
    if document.is_credit_note:
        return (
            Standing("unused", "Credit to use", "purple")
            if document.outstanding_pence
            else Standing("used", "Used", "grey")
        )
    if not document.outstanding_pence:
        return Standing("settled", "Settled", "green")
    if document.due_on and document.due_on < today and document.outstanding_pence > document.disputed_pence:
        return Standing("overdue", "Overdue", "red")
    if document.disputed_pence:
        return Standing("disputed", "Disputed", "amber")
    if document.outstanding_pence < document.gross_pence:
        return Standing("part-settled", "Part settled", "teal")
    return Standing("due", "Due", "blue")
