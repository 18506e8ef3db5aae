"""From charges to the invoice lines that carry them."""

from collections.abc import Collection

from django.db.models import Q

from charges.billing.models import Charge, InvoiceLine


def lines_carrying(charges: Collection[Charge]) -> dict[int, InvoiceLine]:
    """By the charge's id, on the latest reissue if there is one. A charge that is not yet invoiced is left out."""
    invoices = {charge.batch.invoice_id for charge in charges}
    lines = InvoiceLine.objects.select_related("invoice", "original")
    summed = Q(charge=None, invoice__in=invoices, explanation__in={charge.explanation_id for charge in charges})
    firsts = list(lines.filter(Q(charge__in=charges) | summed))
    latest = {
        copy.original_id: copy for copy in lines.filter(original__in=firsts, invoice__voids=None).order_by("invoice_id")
    }
    carriers = {
        line.charge_id or (line.invoice_id, line.month, line.explanation_id): latest.get(line.pk, line)
        for line in firsts
    }
    found = {
        charge.pk: carriers.get(charge.pk)
        or carriers.get((charge.batch.invoice_id or 0, charge.batch.month, charge.explanation_id))
        for charge in charges
    }
    return {pk: line for pk, line in found.items() if line}
