"""What the page, the PDF and the UBL all say in the same words."""

from datetime import date

from django.utils import timezone

from charges.billing.documents.corrections import Correction, corrections_on, request_of
from charges.billing.models import CreditKind, Invoice, InvoiceLine
from portal.core.wording import long_date

CREDIT_KINDS = {
    CreditKind.OVERCHARGE.value: "This credit refunds an overcharge.",
    CreditKind.GOODWILL.value: "This credit is goodwill: the charge itself was right.",
    CreditKind.CANCELLED.value: "This credit cancels the charges.",
}


def period(first: date, last: date) -> str:
    return f"{first:%d/%m/%Y}" if first == last else f"{first:%d/%m/%Y} to {last:%d/%m/%Y}"


def title_of(document: Invoice) -> str:
    return "Credit note" if document.is_credit_note else "VAT invoice"


def subject_of(document: Invoice) -> str:
    if document.voids:
        return f"Voiding of invoice {document.voids.number}"
    if document.credits_id:
        return f"Credit of {document.get_kind_display().lower()} charges"
    return f"{document.get_kind_display()} charges for {document.month:%B %Y}"


def background(document: Invoice) -> list[str]:
    """Sentences that tie a document to earlier ones: what it replaces, voids or corrects, and the query it answers."""
    if document.voids:
        return [f"Voids {named(document.voids)} in full. The same charges are on a new invoice."]
    sentences = [_corrects(correction) for correction in corrections_on(document)]
    if replaced := document.replaces:
        sentences.insert(0, f"Reissued in place of {named(replaced)}, which is void. The charges are the same.")
    if request := request_of(document):
        if dispute := request.dispute:
            raised = long_date(timezone.localdate(dispute.raised_at))
            sentences.append(f"Answers your query of {raised} on line {dispute.line.position} ({dispute}).")
        if not request.rebills_id:
            sentences.append(CREDIT_KINDS[request.kind])
    return sentences


def named(document: Invoice) -> str:
    return f"{document.get_type_display().lower()} {document.number} of {long_date(document.issued_on)}"


def _corrects(correction: Correction) -> str:
    invoice, subjects, count = correction
    more = f" and {count - len(subjects):,} more, listed in the schedule" if count > len(subjects) else ""
    return f"Corrects {named(invoice)}{', for ' if subjects else ''}{', '.join(subjects)}{more}."


def particulars(line: InvoiceLine) -> str:
    """What the line was for, after its description."""
    parts = [
        line.reference,
        line.their_reference != line.reference and line.their_reference and f"your ref. {line.their_reference}",
        line.spid,
        period(line.starts_on, line.ends_on),
        line.charge_count > 1 and f"{line.charge_count:,} charges",
    ]
    return " · ".join(part for part in parts if part)


def address_lines(party: dict[str, str]) -> list[str]:
    parts = [part.strip() for row in party["address"].splitlines() for part in row.split(",")]
    return [*filter(None, parts), party["postcode"]]
