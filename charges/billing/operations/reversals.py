"""Taking charges back by posting their opposite, for the next invoice to carry."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum

from charges.billing.ledger import ChargeRow, write_batch
from charges.billing.models import Charge, ChargeBatch, CreditRequest, InvoiceLine
from charges.billing.sources import source_named
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.money import format_pence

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


def standing_batches(batch: ChargeBatch) -> list[ChargeBatch]:
    """Every batch about the same thing that has not been reversed: its price, and any corrections to that."""
    same = ChargeBatch.objects.about(batch.source, batch.subject).filter(
        wholesaler=batch.wholesaler_id, retailer=batch.retailer_id
    )
    return list(same.filter(reverses=None, reversal=None).order_by("id"))


def replace_charges(old: ChargeBatch, request: CreditRequest, *, actor: User | None, now: datetime) -> ChargeBatch:
    """Reverses whatever the request's credit note, if it has one, left standing, and posts the replacement."""
    for batch in standing_batches(old):
        reverse_batch(batch, f"Reversed: {request.reason}", actor=actor, now=now)
    rows: list[ChargeRow] = [
        (
            explanation_id,
            spid,
            date.fromisoformat(first),
            date.fromisoformat(last),
            Decimal(quantity),
            days,
            year,
            pence,
        )
        for explanation_id, spid, first, last, quantity, days, year, pence in request.replacement["rows"]
    ]
    new = following(old, key=f"rebill:{request.pk}", description=old.description, posted_at=now, posted_by=actor)
    new = write_batch(new, rows)
    source_named(old.source).rebilled(old=old, new=new, details=request.replacement["details"], actor=actor, now=now)
    summary = f"Rebilled {old.reference} at {format_pence(new.net_pence)}: {request.reason}"
    record("charges.rebilled", summary, about=request, actor=actor, now=now)
    return new
