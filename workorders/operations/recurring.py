"""Ending a request's recurring charge by notice, and crediting a month in which the service fell short."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from charges.billing.operations import end_recurring_item, request_credit
from charges.billing.operations.recurring import end_item, lock_item
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.money import format_pence, to_pence
from portal.core.months import month_of
from portal.core.wording import long_date
from workorders.models import WorkOrder
from workorders.moves import Move
from workorders.operations.timeline import begin_move, record
from workorders.queries.context import terms_of
from workorders.queries.recurring import free_month_key, items_under_notice, last_day_after_notice, months_to_credit


@transaction.atomic
def give_notice(
    *,
    order: WorkOrder,
    received_on: date | None = None,
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Ends the request's recurring charges when the tariff's notice runs out. The desk can record an earlier notice."""
    begin_move(order, Move.GIVE_NOTICE, actor=actor, seen=seen)
    today, items = timezone.localdate(now), items_under_notice(order)
    if not items:
        raise ConflictError(f"{order} has no recurring charge that can be ended by notice.")
    if (received_on := received_on or today) != today and actor and actor.is_retailer:
        raise RefusalError("Notice counts from the day on which you give it.", field="received_on")
    if not (started := max(item.starts_on for item in items)) <= received_on <= today:
        raise RefusalError(f"Give a day from {long_date(started)} up to today.", field="received_on")
    ends_on = last_day_after_notice(order, received_on)
    if ends_on < today:
        ended = [end_recurring_item(item=item, ends_on=ends_on, actor=actor, now=now) for item in items]
    else:
        # Nothing that has been charged is taken back, so it needs no second person.
        running = [item for item in map(lock_item, items) if not item.ends_on]
        ended = [end_item(item, ends_on, actor=actor, now=now) for item in running]
    waiting = "" if all(item.ends_on for item in ended) else ", once a second person approves the refund"
    summary = f"Notice was received on {long_date(received_on)}. The service ends on {long_date(ends_on)}{waiting}."
    record(order, Move.GIVE_NOTICE, actor=actor, now=now, summary=summary, text=text)
    return order


@transaction.atomic
def credit_free_month(
    *,
    order: WorkOrder,
    month: date,
    quantity: Decimal | None = None,
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Credits an invoiced month that fell below the tariff's standard: for `quantity` of its meters, or for all."""
    begin_move(order, Move.FREE_MONTH, actor=actor, seen=seen)
    if not (lines := months_to_credit(order).get(month_of(month))):
        raise RefusalError(f"There is no invoiced charge for {month:%B %Y} left to credit.", field="month")
    reason, pence = f"{month:%B %Y} fell below the standard: {terms_of(order).monthly_standard.removesuffix('.')}.", 0
    is_given = True
    for line in lines:
        if quantity is not None and not 0 < quantity <= line.quantity:
            raise RefusalError(f"Give a number from 1 to {line.quantity.normalize():f}.", field="quantity")
        amount = line.net_pence if quantity is None else to_pence(quantity * line.unit_price)
        key = f"{free_month_key(line)}{order.version}"
        credit = request_credit(
            invoice=line.invoice, amounts={line.pk: amount}, reason=reason, key=key, actor=actor, now=now
        )
        pence, is_given = pence + amount, is_given and credit.state == credit.State.GIVEN
    waiting = "" if is_given else ", once a second person approves"
    summary = f"{reason} {format_pence(pence)} is credited{waiting}."
    record(order, Move.FREE_MONTH, actor=actor, now=now, summary=summary, text=text)
    return order
