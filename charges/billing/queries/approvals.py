"""What billing's things are called by the second-person rule."""

from collections.abc import Sequence

from charges.approvals import subjects
from charges.billing.models import Invoice, Kind, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.billing.subjects import Subject


def about_invoice(invoice: Invoice) -> str:
    """A reissue is the same invoice."""
    return subjects.invoice(invoice.first_id)


def about_item(item: RecurringItem) -> str:
    return subjects.charged(RECURRING, item.reference)


def subjects_of_credit(invoice: Invoice | None, charges: Sequence[Subject]) -> tuple[list[str], list[str]]:
    """Its subjects, and the others that count towards it."""
    if invoice and invoice.kind == Kind.PRIMARY:
        names, others = ([about_invoice(invoice)], []) if all(c.spid for c in charges) else naming_no_point(invoice)
        return [*names, *(subjects.supply_point(each.spid) for each in charges if each.spid)], others
    names = [about_invoice(invoice)] if invoice else []
    return [*names, *(subjects.charged(each.source, each.name) for each in charges)], []


def naming_no_point(invoice: Invoice) -> tuple[list[str], list[str]]:
    """For what is given on an invoice with no SPID: its subjects, and the others that count towards it."""
    return [about_invoice(invoice), subjects.any_point_on(invoice.first_id)], [subjects.one_point_on(invoice.first_id)]
