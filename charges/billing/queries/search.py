from django.db.models import QuerySet

from charges.billing.models import Invoice


def matching_invoices(invoices: QuerySet[Invoice], text: str) -> QuerySet[Invoice]:
    """The documents whose number holds the text, in any case. The search box, the list and the API all ask here."""
    return invoices.filter(number__icontains=text.strip())
