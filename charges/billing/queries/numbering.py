from charges.billing.models import DocumentType, NumberSeries
from portal.accounts.models import Wholesaler

INITIALS = {DocumentType.INVOICE.value: "INV", DocumentType.CREDIT_NOTE.value: "CN"}


def default_prefix(wholesaler: Wholesaler, document_type: str) -> str:
    # Short enough for a whole number to fit the 18 characters of a bank's reference.
    return f"{wholesaler.code[:3].upper().strip('-_')}-{INITIALS[document_type]}-"


def current_series(wholesaler: Wholesaler) -> list[NumberSeries]:
    """One for each type of document, unsaved where none has been needed yet."""
    saved = {series.type: series for series in NumberSeries.objects.filter(wholesaler=wholesaler, is_current=True)}
    return [saved.get(each) or NumberSeries(type=each, prefix=default_prefix(wholesaler, each)) for each in INITIALS]
