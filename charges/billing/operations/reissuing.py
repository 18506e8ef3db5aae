"""Void and reissue: the document was wrong and its charges were right, so the ledger is left alone."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise
from charges.billing.ledger import locks
from charges.billing.models import Allocation, CreditRequest, Dispute, DocumentType, Invoice, InvoiceLine, Terms
from charges.billing.operations.collecting import charge_interest
from charges.billing.operations.documents import LINES_PER_CHUNK, save_document, save_lines
from charges.billing.operations.issuing import due_date
from charges.billing.queries.approvals import about_invoice
from charges.billing.queries.credits import refuse_void
from charges.billing.queries.interest import interest_on, is_interest_charged
from charges.billing.vat import Sums, VatRate
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import RefusalError, required_text
from portal.core.money import format_pence


@transaction.atomic
def void_and_reissue(*, invoice: Invoice, reason: str, actor: User | None, now: datetime) -> Invoice:
    """Takes the invoice back by a credit note, and gives a new one with the parties' present details.

    For an invoice that is already void, it does nothing and gives the one that now stands. A void invoice bears no
    interest, so dropping a large sum waits for a second person, and the invoice itself is given back.
    """
    reason = required_text(reason, "Say what was wrong with the invoice.", field="reason")
    locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    if invoice.voided_by.exists():
        return invoice.current
    _refuse_unless_voidable(invoice)
    interest = interest_dropped(invoice, now)
    approval = Approval(
        wholesaler=invoice.wholesaler,
        retailer=invoice.retailer,
        kind=ApprovalKind.REISSUE,
        key=str(invoice.pk),
        summary=f"Reissuing {invoice.number}, which drops {format_pence(interest)} of interest",
        reason=reason,
        url=invoice.get_absolute_url(),
        effect_pence=interest,
    )
    if actor is None or authorise(approval, subjects=[about_invoice(invoice)], revises=True, actor=actor, now=now):
        return reissue_invoice(invoice, reason, actor=actor, now=now)
    return invoice


def interest_dropped(invoice: Invoice, now: datetime) -> int:
    try:
        return interest_on(invoice, timezone.localdate(now)).accrued_pence
    except RefusalError:  # With no base rate, none can be charged.
        return 0


def reissue_invoice(invoice: Invoice, reason: str, *, actor: User | None, now: datetime) -> Invoice:
    """For one that has passed the second-person rule."""
    account = locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    refuse_void(invoice)
    _refuse_unless_voidable(invoice)
    today = timezone.localdate(now)
    shared = {
        "wholesaler": account.wholesaler,
        "retailer": account.retailer,
        "kind": invoice.kind,
        "month": invoice.month,
        "reason": reason,
    }
    note = Invoice(**shared, type=DocumentType.CREDIT_NOTE, voids=invoice, refers_to=[invoice.number], tax_point=today)
    corrected = account.wholesaler.invoices.filter(number__in=invoice.refers_to).order_by("id")
    reissue = Invoice(
        **shared,
        type=DocumentType.INVOICE,
        original=invoice.first,
        refers_to=[each.current.number for each in corrected],
        tax_point=invoice.tax_point,
        due_on=due_date(Terms.of(account.wholesaler), invoice.month, today),
    )
    for document, sign in ((note, -1), (reissue, 1)):
        save_document(document, _sums_of(invoice, sign), actor=actor, now=now)
        save_lines(document, _copies_of_lines(invoice, sign))
    _move_settlements(invoice, reissue, note.accounted_on)
    Allocation.objects.create(credit_note=note, invoice=invoice, amount_pence=invoice.gross_pence, effective_on=today)
    _move_open_business(invoice, reissue)
    # A void invoice bears no interest, so this gives back whatever was charged on it.
    if is_interest_charged(invoice) and interest_on(invoice, today).chargeable_pence:
        charge_interest(invoice=invoice, actor=actor, now=now)
    summary = f"Voided {invoice.number} by {note.number}, and reissued it as {reissue.number}: {reason}"
    record("invoice.voided", summary, about=invoice, actor=actor, now=now)
    return reissue


def _refuse_unless_voidable(invoice: Invoice) -> None:
    if invoice.is_credit_note:
        raise RefusalError("A credit note cannot be voided.")
    if not invoice.vat_totals.exclude(net_pence=0).exists():
        raise RefusalError(f"{invoice.number} charged nothing, so there is nothing to reissue.")
    if pence := invoice.write_offs.aggregate(pence=Sum("amount_pence", default=0))["pence"]:
        raise RefusalError(f"{format_pence(pence)} of {invoice.number} is written off. Recover that first.")


def _sums_of(invoice: Invoice, sign: int) -> dict[VatRate, Sums]:
    totals = invoice.vat_totals.all()
    return {VatRate(each.vat, each.vat_percent): Sums(sign * each.net_pence, sign * each.vat_pence) for each in totals}


def _copies_of_lines(invoice: Invoice, sign: int) -> Iterator[InvoiceLine]:
    """Unsaved and in order. Only the first line holds the charge, so each copy points to that line."""
    for line in invoice.first.lines.iterator(LINES_PER_CHUNK):
        line.original_id, line.pk, line.charge_id = line.pk, None, None
        line.quantity, line.net_pence = sign * line.quantity + 0, sign * line.net_pence
        yield line


def _move_settlements(voided: Invoice, reissue: Invoice, day: date) -> None:
    """Takes each payment and credit off the voided invoice and sets it against the reissue, keeping its date."""
    standing = voided.settlements.values("payment_id", "credit_note_id", "effective_on").annotate(
        pence=Sum("amount_pence")
    )
    Allocation.objects.bulk_create(
        Allocation(
            payment_id=each["payment_id"],
            credit_note_id=each["credit_note_id"],
            invoice=invoice,
            amount_pence=sign * each["pence"],
            effective_on=each["effective_on"],
            made_on=day,
        )
        for each in standing.exclude(pence=0).order_by("effective_on")
        for invoice, sign in ((voided, -1), (reissue, 1))
    )


def _move_open_business(voided: Invoice, reissue: Invoice) -> None:
    """Points open queries and credits that await approval at the same lines of the reissue."""
    old_ids, new_ids = (each.lines.values_list("pk", flat=True) for each in (voided, reissue))
    copies = dict(zip(old_ids, new_ids, strict=True))
    for dispute in voided.disputes.filter(state=Dispute.State.OPEN):
        dispute.invoice, dispute.line_id = reissue, copies[dispute.line_id]
        dispute.save(update_fields=["invoice", "line"])
    for request in voided.credit_requests.filter(state=CreditRequest.State.PENDING):
        parts = [(*key.partition(":"), pence) for key, pence in request.amounts.items()]
        request.amounts = {f"{copies[int(line)]}{colon}{spid}": pence for line, colon, spid, pence in parts}
        request.invoice = reissue
        request.save(update_fields=["invoice", "amounts"])
