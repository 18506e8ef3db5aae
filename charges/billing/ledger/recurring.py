"""The recurring items that a job's price opens."""

from collections.abc import Sequence
from decimal import Decimal

from charges.billing.models import Charge, ChargeBatch, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.billing.subjects import Subject, history_of
from charges.engine import ITEM_SERVICE


def open_items(batch: ChargeBatch) -> list[RecurringItem]:
    """Keeps an item for each recurring line of a job's price, which covers its first period and any deposit.

    After the price is corrected, an item follows its line. One whose line has gone is left with no quantity.
    """
    if batch.source == RECURRING:
        return []
    history = history_of(Subject.of(batch))
    rows = {entry.explanation_id: entry.charge_id for entry in history.entries if entry.pence > 0}
    # A row priced by its reference alone may be for any number of periods, so it starts nothing.
    price = [c for c in history.due_charges if c.amount_pence > 0 and c.explanation.service != ITEM_SERVICE]
    deposits = (rows[charge.explanation_id] for charge in price if charge.explanation.deposit)
    charges = [charge for charge in price if charge.explanation.recurrence in RecurringItem.Period.values]
    items = list(RecurringItem.objects.filter(opened_by=batch).select_for_update(no_key=True).order_by("id"))
    RecurringItem.objects.filter(opened_by=batch).update(quantity=Decimal(0), deposit=None)
    for charge, match in zip(charges, _matches(charges, items), strict=True):
        line, item = charge.explanation, match or _new_item(batch, charge, f"charge:{rows[charge.explanation_id]}")
        item.ref, item.description, item.period = line.ref, line.description, line.recurrence
        item.quantity, item.deposit_id = charge.quantity, next(deposits, None)
        item.save()
    return list(RecurringItem.objects.filter(opened_by=batch).order_by("id"))


def _matches(charges: Sequence[Charge], items: Sequence[RecurringItem]) -> list[RecurringItem | None]:
    """For each charge, the item at the same rate, or failing that the next that is left over."""
    by_rate = {item.ref: item for item in items}
    same = [by_rate.pop(charge.explanation.ref, None) for charge in charges]
    spare = (item for item in items if item not in same)
    return [item or next(spare, None) for item in same]


def _new_item(batch: ChargeBatch, charge: Charge, key: str) -> RecurringItem:
    return RecurringItem(
        wholesaler_id=batch.wholesaler_id,
        retailer_id=batch.retailer_id,
        key=key,
        spid=charge.spid,
        their_reference=batch.their_reference,
        starts_on=charge.starts_on,
        periods_charged=1,
        opened_by=batch,
    )
