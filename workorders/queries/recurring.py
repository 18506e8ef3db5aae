"""The recurring charges that a request opened, and what its tariff's terms let each side do about them."""

from collections import defaultdict
from datetime import date

from charges.billing.models import Charge, CreditRequest, InvoiceLine, RecurringItem
from charges.billing.queries.recurring import charges_for
from portal.core.months import add_months, last_day, month_of
from workorders.models import WorkOrder
from workorders.queries.context import calendar_for, terms_of


def _items(order: WorkOrder) -> list[RecurringItem]:
    items = RecurringItem.objects.filter(opened_by=order.batch_id).order_by("id") if order.batch_id else ()
    return [item for item in items if not item.is_withdrawn]


def items_under_notice(order: WorkOrder) -> list[RecurringItem]:
    """Those that the request's retailer can end by notice. One that has passed to another retailer is not its own."""
    if terms_of(order).ending_notice_business_days is None:
        return []
    return [item for item in _items(order) if not item.ends_on and item.retailer_id == order.retailer_id]


def last_day_after_notice(order: WorkOrder, received_on: date) -> date:
    """The end of the first month for which the notice was in time."""
    days, calendar = terms_of(order).ending_notice_business_days or 0, calendar_for(order.wholesaler_id)
    month = month_of(received_on)
    while calendar.add(add_months(month, 1), -days) < received_on:
        month = add_months(month, 1)
    return last_day(month)


def free_month_key(line: InvoiceLine) -> str:
    """What every credit of this line for a month below the standard has at the start of its key."""
    return f"free-month:{line.first.pk}:"


def months_to_credit(order: WorkOrder) -> dict[date, list[InvoiceLine]]:
    """By month, oldest first, the invoiced charges that would be free if the service fell below its standard."""
    if not terms_of(order).monthly_standard:
        return {}
    credits = CreditRequest.objects.filter(wholesaler=order.wholesaler_id).exclude(state=CreditRequest.State.REJECTED)
    months = defaultdict(list)
    for item in _items(order):
        for month, charge in _standing_charges(item, order).items():
            line = InvoiceLine.objects.filter(charge=charge).first()
            if line and not credits.filter(key__startswith=free_month_key(line)).exists():
                months[month].append(line.copies.order_by("id").last() or line)
    return dict(sorted(months.items()))


def _standing_charges(item: RecurringItem, order: WorkOrder) -> dict[date, Charge]:
    """By the month in which each period starts, its latest price, unless that has been taken back."""
    rows = charges_for(item).filter(batch__retailer=order.retailer_id, explanation__deposit=False)
    by_month = defaultdict(list)
    for charge in rows.filter(explanation__concedes=None):
        by_month[month_of(charge.starts_on)].append(charge)
    return {
        month: next(each for each in charges if each.amount_pence > 0)
        for month, charges in by_month.items()
        if sum(each.amount_pence for each in charges) > 0
    }
