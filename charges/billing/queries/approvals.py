"""What billing's things are called by the second-person rule."""

from charges.approvals import subjects
from charges.billing.models import Invoice, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.billing.subjects import Subject


def about_invoice(invoice: Invoice) -> str:
    """A reissue is the same invoice."""
    return subjects.invoice(invoice.original_id or invoice.pk)


def about_item(item: RecurringItem) -> str:
    return subjects.charged(RECURRING, item.reference)


def about_charge(subject: Subject) -> str:
    return subjects.supply_point(subject.spid) if subject.spid else subjects.charged(subject.source, subject.name)
