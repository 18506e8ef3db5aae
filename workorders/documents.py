"""A quotation as a PDF, set in the same type and layout as an invoice."""

from decimal import Decimal

from django.conf import settings
from django.utils import timezone

from charges.billing.documents.pdf import TEMPLATE
from charges.billing.documents.typesetting import typeset
from charges.engine import Line, Vat
from charges.supply.queries.names import name_for
from portal.accounts.models import Party
from portal.core.money import format_pence, format_pounds, to_pence
from portal.core.templatetags.sluice import number
from portal.core.wording import long_date
from workorders.models import Quotation
from workorders.pricing import quoted_lines


def quotation_pdf(quotation: Quotation) -> bytes:
    order, lines = quotation.order, list(quoted_lines(quotation))
    point, percent = order.supply_point, quotation.vat_percent
    vat_pence = to_pence(sum((line.amount for line in lines if line.vat is Vat.STANDARD), Decimal(0)) * percent / 100)
    facts = [
        ("Number", quotation.number),
        ("Date", long_date(timezone.localdate(quotation.offered_at))),
        ("Valid until", long_date(quotation.valid_until)),
        ("Status", quotation.get_status_display()),
        ("SPID", point.spid),
        ("Your reference", order.retailer_reference),
    ]
    name = name_for(point, order.retailer_id)
    contents = {
        "title": "Quotation",
        "number": quotation.number,
        "subject": f"{order.title}: {name}, {point.premises.address}, {point.premises.postcode}",
        "specimen": settings.SLUICE_DEMO,
        "seller": _party(order.wholesaler),
        "buyer": _party(order.retailer),
        "facts": [(label, value) for label, value in facts if value],
        "reason_label": "The work",
        "reason": quotation.scope,
        "lines": [_line(line, percent) for line in lines],
        "totals": [("Net", format_pence(quotation.net_pence)), (f"VAT at {number(percent)}%", format_pence(vat_pence))],
        "total": ["Total with VAT", format_pence(quotation.net_pence + vat_pence)],
        "payment": [],
        "notes": [
            "This is not an invoice. The work starts only once you have accepted this quotation in the portal, and the "
            "accepted figure is the one billed. A visit that is aborted, or cancelled late, is charged besides."
        ],
    }
    return typeset(TEMPLATE, contents, quotation.offered_at)


def _party(party: Party) -> dict[str, str | list[str]]:
    address = [*(part.strip() for part in party.address.split(",")), party.postcode]
    return {"name": party.name, "address": address, "vat_number": party.vat_number, "email": party.email}


def _line(line: Line, percent: Decimal) -> dict[str, str]:
    return {
        "description": line.description,
        "detail": " · ".join(filter(None, [line.ref and f"rate {line.ref}", line.clause and f"clause {line.clause}"])),
        "reason": "",
        "quantity": number(line.quantity),
        "unit": "" if line.unit == "each" else line.unit,
        "price": format_pounds(line.unit_price),
        "vat": {Vat.STANDARD: f"{number(percent)}%", Vat.ZERO: "0%"}.get(line.vat, "None"),
        "net": format_pounds(line.amount),
    }
