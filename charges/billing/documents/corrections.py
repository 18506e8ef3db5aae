"""What a document corrects: which invoices, and for which supply points or requests."""

from typing import NamedTuple

from django.db.models import QuerySet

from charges.billing.models import Charge, ChargeBatch, CreditRequest, Invoice, InvoiceLine
from charges.billing.queries.corrected import invoices_corrected_by
from charges.billing.queries.reissues import as_known_to

MAX_NAMED = 20


class Correction(NamedTuple):
    """An invoice that a document corrects, the first few SPIDs or references concerned, and how many there are."""

    invoice: Invoice
    subjects: list[str]
    subject_count: int


def carrier_of(document: Invoice) -> Invoice:
    """The document that the charges are tied to, which for a reissue or a voiding credit note is an earlier one."""
    return (document.voids or document).first


def request_of(document: Invoice) -> CreditRequest | None:
    """The credit that a credit note paid out."""
    return CreditRequest.objects.filter(credit_note=document).first() if document.credits_id else None


def corrections_on(document: Invoice) -> list[Correction]:
    """Oldest first. A charge that was corrected before it was invoiced corrects no other document."""
    if document.voids:
        return [Correction(document.voids, [], 0)]
    if document.credits:
        return [_credited(document, document.credits)]
    carrier = carrier_of(document)
    rows = invoices_corrected_by(ChargeBatch.objects.filter(invoice=carrier), carrier.pk)
    corrections = [
        _correction(invoice, rows[pk], "batch__reference") for pk, invoice in as_known_to(document, rows.keys()).items()
    ]
    unlinked = set(document.refers_to) - {each.invoice.number for each in corrections}
    others = Invoice.objects.filter(wholesaler=document.wholesaler_id, number__in=unlinked).exclude(pk__in=rows)
    return sorted([*corrections, *(Correction(invoice, [], 0) for invoice in others)], key=lambda each: each.invoice.pk)


def _credited(note: Invoice, invoice: Invoice) -> Correction:
    correction = _correction(invoice, note.lines.all(), "reference")
    request = request_of(note)
    if not correction.subjects and request and request.dispute and request.dispute.charge:
        return Correction(invoice, [request.dispute.charge.spid], 1)
    return correction


def _correction(invoice: Invoice, rows: QuerySet[Charge] | QuerySet[InvoiceLine], reference: str) -> Correction:
    """`reference` is the path from the rows to their request's reference."""
    subjects = rows.exclude(**{reference: "", "spid": ""}).order_by(reference, "spid").values_list(reference, "spid")
    named = [" at ".join(filter(None, subject)) for subject in subjects.distinct()[:MAX_NAMED]]
    return Correction(invoice, named, subjects.distinct().count())
