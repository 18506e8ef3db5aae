from pathlib import Path

from django.db.models import Sum

from charges.billing.documents import wording
from charges.billing.documents.typesetting import typeset
from charges.billing.models import Explanation, Invoice, InvoiceLine, VatTreatment
from portal.core.decimals import ExactSum
from portal.core.money import format_pence, format_pounds
from portal.core.templatetags.sluice import number
from portal.core.wording import count_of, long_date

TEMPLATE = Path(__file__).with_name("invoice.typ")
MAX_LINES = 400


def render_pdf(document: Invoice) -> bytes:
    return typeset(TEMPLATE, _contents(document), document.issued_at)


def _contents(document: Invoice) -> dict[str, object]:
    # A credit note says what it gives back, so its figures are shown the other way up.
    sign = -1 if document.is_credit_note else 1
    is_long = document.lines.filter(position__gt=MAX_LINES).exists()
    lines = document.lines.select_related("explanation")
    return {
        "title": wording.title_of(document),
        "number": document.number,
        "subject": wording.subject_of(document),
        "specimen": document.is_specimen,
        "seller": party_contents(document.seller),
        "buyer": party_contents(document.buyer),
        "facts": _facts(document),
        "background": wording.background(document),
        "reason": document.reason,
        "lines": _by_rate(document, sign) if is_long else [_line(line, sign) for line in lines],
        "totals": _totals(document, sign),
        "total": [
            "Total credited" if document.is_credit_note else "Total to pay",
            format_pence(sign * document.gross_pence),
        ],
        "payment": _payment(document),
        "notes": _notes(document, is_long),
    }


def party_contents(party: dict[str, str]) -> dict[str, object]:
    return {
        "name": party["name"],
        "address": wording.address_lines(party),
        "vat_number": party["vat_number"],
        "email": party["email"],
    }


def _facts(document: Invoice) -> list[tuple[str, str]]:
    facts = [
        ("Number", document.number),
        ("Date of issue", long_date(document.issued_on)),
        ("Time of supply", long_date(document.tax_point)),
    ]
    if document.due_on:
        facts.append(("Due", long_date(document.due_on)))
    if document.refers_to:
        facts.append(("Corrects", ", ".join(document.refers_to)))
    return facts


def _line(line: InvoiceLine, sign: int, *, detail: str | None = None) -> dict[str, str]:
    explanation = line.explanation
    source = " · ".join(
        filter(
            None, [explanation.ref and f"rate {explanation.ref}", explanation.clause and f"clause {explanation.clause}"]
        )
    )
    return {
        "description": explanation.description,
        "detail": " · ".join(filter(None, [detail or f"Line {line.position} · {wording.particulars(line)}", source])),
        "reason": explanation.reason if explanation.waived or not explanation.rule else "",
        "quantity": number(sign * line.quantity + 0),
        "unit": line.unit,
        "price": format_pounds(line.unit_price),
        "vat": line.vat_label,
        "net": format_pence(sign * line.net_pence),
    }


def _by_rate(document: Invoice, sign: int) -> list[dict[str, str]]:
    """A line for each price, largest first. The smallest are added together if there are still too many."""
    columns = ("explanation__ref", "explanation__description", "explanation__unit", "unit_price", "vat", "vat_percent")
    groups = document.lines.values_list(*columns).annotate(
        units=ExactSum("quantity"), net=Sum("net_pence"), count=Sum("charge_count")
    )
    rows: list[dict[str, str]] = []
    rest: dict[str, int] = {}
    for ref, description, unit, price, vat, percent, units, net, count in sorted(
        groups.order_by(*columns), key=lambda g: -abs(g[-2])
    ):
        explanation = Explanation(ref=ref, description=description, unit=unit, unit_price=price)
        line = InvoiceLine(
            explanation=explanation, quantity=units, unit_price=price, vat=vat, vat_percent=percent, net_pence=net
        )
        if len(rows) < MAX_LINES:
            rows.append(_line(line, sign, detail=count_of(count, "charge")))
        else:
            rest[line.vat_label] = rest.get(line.vat_label, 0) + net
    other = dict.fromkeys(rows[0], "") | {"description": "Other charges, listed in the schedule"}
    return rows + [other | {"vat": label, "net": format_pence(sign * net)} for label, net in rest.items()]


def _totals(document: Invoice, sign: int) -> list[tuple[str, str]]:
    totals = [("Net", document.net_pence)]
    for each in document.vat_totals.all():
        on = format_pence(sign * each.net_pence)
        is_outside = each.vat == VatTreatment.OUTSIDE_SCOPE
        totals.append(
            (f"No VAT on {on} outside its scope" if is_outside else f"VAT at {each.vat_label} on {on}", each.vat_pence)
        )
    if len(totals) != 2:
        totals.append(("Total VAT", document.vat_pence))
    return [(label, format_pence(sign * pence)) for label, pence in totals]


def _payment(document: Invoice) -> list[tuple[str, str]]:
    if not (document.due_on and document.gross_pence):
        return []
    seller = document.seller
    details = [
        ("Pay by", long_date(document.due_on)),
        ("Reference", document.number),
        ("Account name", seller["bank_account_name"]),
        ("Sort code", seller["sort_code"]),
        ("Account number", seller["account_number"]),
    ]
    return [(label, value) for label, value in details if value]


def _notes(document: Invoice, is_long: bool) -> list[str]:
    notes = []
    if is_long or document.is_summarised:
        notes.append(
            "Each line adds up charges that were rounded one by one, so it may differ a little from its quantity times "
            "its price. The CSV schedule lists every charge."
        )
    if document.is_summarised:
        notes.append("Where a price is yearly, the quantity is in years.")
    return notes
