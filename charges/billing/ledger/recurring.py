from charges.billing.models import ChargeBatch, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.engine import ITEM_SERVICE


def open_items(batch: ChargeBatch) -> list[RecurringItem]:
    """Carries on each recurring charge of a work order, which has paid for its first period and any deposit."""
    # A row priced by its reference alone may be for any number of periods, so it starts nothing.
    charged = batch.charges.filter(amount_pence__gt=0).exclude(explanation__service__in=[RECURRING, ITEM_SERVICE])
    charges = list(charged.select_related("explanation").order_by("id"))
    deposits = (charge for charge in charges if charge.explanation.deposit)
    return [
        RecurringItem.objects.create(
            wholesaler_id=batch.wholesaler_id,
            retailer_id=batch.retailer_id,
            key=f"charge:{charge.pk}",
            spid=charge.spid,
            their_reference=batch.their_reference,
            ref=charge.explanation.ref,
            description=charge.explanation.description,
            period=charge.explanation.recurrence,
            quantity=charge.quantity,
            starts_on=charge.starts_on,
            periods_charged=1,
            opened_by=batch,
            deposit=next(deposits, None),
        )
        for charge in charges
        if charge.explanation.recurrence in RecurringItem.Period.values
    ]
