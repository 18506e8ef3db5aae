"""Taking charges back by posting their opposite, for the next invoice to carry."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Sum

from charges.billing.ledger import ChargeRow, write_batch
from charges.billing.models import Charge, ChargeBatch, InvoiceLine
from portal.accounts.models import User

INHERITED = ("wholesaler_id", "retailer_id", "kind", "source", "subject", "reference", "their_reference", "month")


def following(batch: ChargeBatch, **fields: object) -> ChargeBatch:
    """An unsaved batch about the same thing."""
    return ChargeBatch(**{name: getattr(batch, name) for name in INHERITED} | fields)


def opposite_rows(charges: Iterable[Charge]) -> list[ChargeRow]:
    """The opposite of each charge, less whatever a credit note has already given back."""
    charges = list(charges)
    credits = InvoiceLine.objects.filter(credits__charge__in=charges).order_by()
    credited = dict(credits.values_list("credits__charge").annotate(Sum("net_pence")))
    rows: list[ChargeRow] = []
    for c in charges:
        if pence := c.amount_pence + credited.get(c.pk, 0):
            quantity = c.quantity if pence == c.amount_pence else round(c.quantity * pence / c.amount_pence, 6)
            rows.append((c.explanation_id, c.spid, c.starts_on, c.ends_on, -quantity, c.days, c.days_in_year, -pence))
    return rows


def reverse_batch(batch: ChargeBatch, description: str, *, actor: User | None, now: datetime) -> ChargeBatch:
    reversal = following(
        batch, key=f"reversal:{batch.pk}", description=description, reverses=batch, posted_at=now, posted_by=actor
    )
    return write_batch(reversal, opposite_rows(batch.charges.order_by("id")))
