"""What the page, the PDF and the UBL all say in the same words."""

from datetime import date

from charges.billing.models import Invoice, InvoiceLine


def period(first: date, last: date) -> str:
    return f"{first:%d/%m/%Y}" if first == last else f"{first:%d/%m/%Y} to {last:%d/%m/%Y}"


def title_of(document: Invoice) -> str:
    return "Credit note" if document.is_credit_note else "VAT invoice"


def subject_of(document: Invoice) -> str:
    if document.credits_id:
        return f"Credit of {document.get_kind_display().lower()} charges"
    return f"{document.get_kind_display()} charges for {document.month:%B %Y}"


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
