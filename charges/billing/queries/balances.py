"""What is still owed, and what is still unused, on each document and payment."""

from dataclasses import dataclass
from datetime import date
from typing import TypedDict

from django.db.models import BigIntegerField, Case, Exists, F, Max, Model, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce, Least
from django_stubs_ext import WithAnnotations

from charges.billing.models import Account, Allocation, Dispute, DocumentType, Invoice, Payment, WriteOff


class _Balances(TypedDict):
    outstanding_pence: int
    disputed_pence: int
    written_off_pence: int
    is_void: bool


class _Unallocated(TypedDict):
    unallocated_pence: int


BalancedInvoice = WithAnnotations[Invoice, _Balances]
BalancedPayment = WithAnnotations[Payment, _Unallocated]


def sum_of(rows: QuerySet[Model], link: str, column: str = "amount_pence", outer: Coalesce | None = None) -> Coalesce:
    """For an annotation: the total of `column` over the `rows` whose `link` is the outer row, or else `outer`."""
    totals = rows.filter(**{link: outer or OuterRef("pk")}).order_by().values(link).annotate(pence=Sum(column))
    return Coalesce(Subquery(totals.values("pence")), 0, output_field=BigIntegerField())


def on_account_from(path: str = "") -> Coalesce:
    """For a query: the day that a payment reached its retailer's account, which for one that waited is its match."""
    return Coalesce(f"{path}matched_on", f"{path}accounted_on")


def with_balances(documents: QuerySet[Invoice], day: date | None = None) -> QuerySet[BalancedInvoice]:
    """Adds `outstanding_pence`, which is negative for unused credit, and the part of it that is `disputed_pence`.

    What is `written_off_pence` is not outstanding, nor is an invoice that `is_void`.
    With a `day`, the documents and figures are those at its end.
    """
    allocations, write_offs, is_open = _allocations(day), WriteOff.objects.all(), Q(state=Dispute.State.OPEN)
    if day:
        documents, write_offs = documents.filter(accounted_on__lte=day), write_offs.filter(accounted_on__lte=day)
        is_open = (is_open | Q(decided_at__date__gt=day)) & Q(raised_at__date__lte=day)
    settled = sum_of(allocations, "invoice") - sum_of(allocations, "credit_note")
    disputes = Dispute.objects.filter(is_open)
    disputed: Combinable = sum_of(disputes, "invoice", "gross_pence")
    if day:
        # A query that has since moved to a reissue was then on the invoice that it replaced.
        moved = disputes.filter(invoice__accounted_on__gt=day)
        disputed += sum_of(moved, "invoice__original", "gross_pence", Coalesce(OuterRef("original"), OuterRef("pk")))
    return documents.annotate(
        written_off_pence=sum_of(write_offs, "invoice"),
        outstanding_pence=F("gross_pence") - settled - F("written_off_pence"),
        disputed_pence=Case(
            When(type=DocumentType.INVOICE, then=Least(disputed, "outstanding_pence")),
            default=0,
            output_field=BigIntegerField(),
        ),
        is_void=Exists(Invoice.objects.filter(voids=OuterRef("pk"), accounted_on__lte=day or date.max)),
    )


def with_unallocated(payments: QuerySet[Payment], day: date | None = None) -> QuerySet[BalancedPayment]:
    allocations = _allocations(day)
    if day:
        payments = payments.alias(since=on_account_from()).filter(since__lte=day)
    return payments.annotate(
        unallocated_pence=F("amount_pence") - sum_of(allocations, "payment") + sum_of(allocations, "refund")
    )


def _allocations(day: date | None) -> QuerySet[Allocation]:
    """All of them, or those made by the end of `day` between two things that were then on the account."""
    if day is None:
        return Allocation.objects.all()
    return Allocation.objects.alias(
        source_on=Coalesce("credit_note__accounted_on", on_account_from("payment__")),
        target_on=Coalesce("invoice__accounted_on", on_account_from("refund__")),
    ).filter(Q(made_on=None) | Q(made_on__lte=day), source_on__lte=day, target_on__lte=day)


def balances_of(invoice: Invoice) -> BalancedInvoice:
    return with_balances(Invoice.objects.filter(pk=invoice.pk)).get()


def write_offs_of(account: Account) -> QuerySet[WriteOff]:
    return WriteOff.objects.filter(wholesaler=account.wholesaler_id, retailer=account.retailer_id)


def written_off_invoices(account: Account) -> list[BalancedInvoice]:
    return list(with_balances(documents_of(account)).filter(written_off_pence__gt=0).order_by("id"))


def documents_of(account: Account) -> QuerySet[Invoice]:
    return Invoice.objects.filter(wholesaler=account.wholesaler_id, retailer=account.retailer_id)


def payments_of(account: Account) -> QuerySet[Payment]:
    return Payment.objects.filter(wholesaler=account.wholesaler_id, retailer=account.retailer_id)


def open_invoices(account: Account) -> list[BalancedInvoice]:
    """The account's unpaid invoices, oldest debt first."""
    return list(with_balances(documents_of(account)).filter(outstanding_pence__gt=0).order_by("due_on", "id"))


def open_documents(documents: QuerySet[Invoice]) -> list[BalancedInvoice]:
    """The unpaid invoices and unused credit notes among these, in the order of their issue."""
    return list(with_balances(documents).exclude(outstanding_pence=0).order_by("id"))


def owed_refunds(account: Account) -> list[BalancedPayment]:
    """Refunds of money that was then returned or moved. What is owed is their negative `unallocated_pence`."""
    refunds = Payment.objects.refunds() & payments_of(account)
    return list(with_unallocated(refunds).filter(unallocated_pence__lt=0).order_by("id"))


def owed_from(money_out: Payment, day: date) -> date | None:
    """When a refund lost the money behind it, or the bank took a receipt back, if that was by the end of `day`."""
    if money_out.reverses_id:
        return money_out.accounted_on
    taken_back = Allocation.objects.filter(refund=money_out, amount_pence__lt=0, made_on__lte=day)
    return taken_back.aggregate(day=Max("made_on"))["day"]


def outstanding_pence(invoice: Invoice) -> int:
    return with_balances(Invoice.objects.filter(pk=invoice.pk)).values_list("outstanding_pence", flat=True).get()


def unused_pence(payment: Payment) -> int:
    return with_unallocated(Payment.objects.filter(pk=payment.pk)).get().unallocated_pence


@dataclass(frozen=True)
class Standing:
    code: str
    label: str
    tone: str


def standing_of(document: BalancedInvoice, today: date) -> Standing:
    """The status that a document's tag shows."""
    if document.is_void:
        return Standing("void", "Void", "grey")
    if document.is_credit_note:
        return (
            Standing("unused", "Credit to use", "purple")
            if document.outstanding_pence
            else Standing("used", "Used", "grey")
        )
    if not document.outstanding_pence and document.written_off_pence:
        return Standing("written-off", "Written off", "grey")
    if not document.outstanding_pence:
        return Standing("settled", "Settled", "green")
    if document.due_on and document.due_on < today and document.outstanding_pence > document.disputed_pence:
        return Standing("overdue", "Overdue", "red")
    if document.disputed_pence:
        return Standing("disputed", "Disputed", "amber")
    if document.outstanding_pence < document.gross_pence:
        return Standing("part-settled", "Part settled", "teal")
    return Standing("due", "Due", "blue")
