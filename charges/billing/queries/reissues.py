"""The invoices that stand for those that batches name, once some have been voided and reissued."""

from collections.abc import Collection

from django.db.models import Q, QuerySet

from charges.billing.models import Invoice


def as_they_stand(ids: Collection[int]) -> dict[int, Invoice]:
    """Each of these invoices today: itself, or else its latest reissue."""
    return _latest(Invoice.objects.all(), ids)


def as_known_to(document: Invoice, ids: Collection[int]) -> dict[int, Invoice]:
    """Each of these invoices as it stood when the document was issued: itself, or else its latest reissue by then."""
    return _latest(Invoice.objects.filter(Q(pk__lt=document.pk) | Q(pk=document.pk, original=None)), ids)


def _latest(invoices: QuerySet[Invoice], ids: Collection[int]) -> dict[int, Invoice]:
    versions = invoices.filter(Q(pk__in=ids) | Q(original__in=ids)).order_by("pk")
    return {invoice.first_id: invoice for invoice in versions}
