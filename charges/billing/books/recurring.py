"""Each recurring item's periods, priced again, and its deposit."""

from collections.abc import Iterator
from datetime import date
from functools import cache

from charges.billing.checking import NOT_REBILLED, Finding, Note, Rebilling, Scope, mispriced
from charges.billing.models import ChargeBatch, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.billing.queries.recurring_periods import Change, ItemPeriods, deposit_return
from portal.core.money import to_pence
from portal.core.months import month_of
from portal.core.wording import long_date


def check_items(scope: Scope) -> Iterator[Finding]:
    rebilling_for = cache(Rebilling)
    for periods in ItemPeriods.of_each(RecurringItem.objects.filter(scope.where(day=None))):
        item = periods.item
        if (count := periods.number_charged) != item.periods_charged:
            yield f"{item.reference} has run for {item.periods_charged} periods, and the ledger has {count}."
        if item.deposit_id and deposit_return(item) and not _was_returned_once(item):
            yield f"{item.reference} has ended, and its deposit has not been returned."
        for change in periods.changes(date.min):
            if scope.has_month(month_of(change.period.first)):
                yield _finding(periods, change, rebilling_for(item.wholesaler_id, RECURRING))


def _finding(periods: ItemPeriods, change: Change, rebilling: Rebilling) -> Finding:
    what = f"{periods.item.reference}, from {long_date(change.period.first)}"
    due, charged = to_pence(change.price.line.amount) if change.price else 0, periods.charged.get(change.period, 0)
    if why := _why_waiting(periods, change.period.first, rebilling):
        return Note(what, why, None if change.refusal else due - charged)
    if change.refusal:
        return f"{what} is not held, and cannot be priced today. {change.refusal}"
    return mispriced(what, due, charged)


def _why_waiting(periods: ItemPeriods, first: date, rebilling: Rebilling) -> str:
    item = periods.item
    if item.held_because:
        return f"it is held. {item.held_because}"
    if item.spid and not periods.is_up_to_date(date.min):
        return "its supply point's history has changed. The month's end bills the difference."
    is_stopped = any(key.startswith(f"{item.reference}:") for key in rebilling.stopped)
    return NOT_REBILLED if is_stopped or rebilling.is_under_way(first, first) else ""


def _was_returned_once(item: RecurringItem) -> bool:
    """The first release returned only what credits had left of a deposit, in a batch with this key."""
    return ChargeBatch.objects.filter(source=RECURRING, key=f"{item.pk}:deposit-returned").exists()
