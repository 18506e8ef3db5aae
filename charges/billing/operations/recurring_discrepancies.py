"""The periods of recurring items that the first release charged wrongly, listed for finance to decide."""

from collections.abc import Iterator
from datetime import date

from charges.billing.ledger import correction
from charges.billing.models import Discrepancy, RecurringItem
from charges.billing.operations.recurring import due_rows
from charges.billing.queries.recurring_periods import Change, ItemPeriods
from portal.core.wording import long_date


def wrongly_charged_periods() -> Iterator[Discrepancy]:
    """An unsaved row for each retailer whose bill for a period that was charged would change."""
    for periods in ItemPeriods.of_each(RecurringItem.objects.all()):
        item, days = periods.item, {first for first, _ in periods.charged}
        for change in periods.changes(date.min):
            if change.refusal or change.period.first not in days:
                continue
            if pence := sum(row[-1] for row in correction(change.history, due_rows(item, change))):
                yield Discrepancy(
                    wholesaler_id=item.wholesaler_id,
                    retailer_id=change.period.retailer_id,
                    source=change.subject.source,
                    subject=change.subject.name,
                    starts_on=change.period.first,
                    amount_pence=pence,
                    cause=_cause(periods, change),
                )


def _cause(periods: ItemPeriods, change: Change) -> str:
    (first, retailer_id), item = change.period, periods.item
    tenure, day = periods.tenure_on(first), long_date(first)
    if change.price and change.history.due_rows:
        return f"The period from {day} was not repriced when its tariff was corrected."
    if change.price:
        return f"This retailer had {item.spid} on {day}, but the period was charged to another."
    if tenure.is_removed:
        return f"{item.spid} had been permanently disconnected by {day}."
    if tenure.retailer_id != retailer_id:
        return f"Another retailer had {item.spid} on {day}."
    return f"It is {item.get_period_display().lower()}, and none of its periods starts on {day}."
