"""Services and hires that are charged period after period, and the deposits that go with them."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from uuid import uuid4

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from charges.billing.ledger import locks, post_charges, write_batch
from charges.billing.ledger.recurring import open_items
from charges.billing.models import ChargeBatch, RecurringItem
from charges.billing.models.ledger import ChargeBatchQuerySet
from charges.billing.models.recurring import RECURRING
from charges.billing.operations.reversals import following, opposite_rows, reverse_batch
from charges.billing.queries.recurring import period_start, price_item
from charges.engine import Line, Recurrence
from charges.tariffs.models import TariffYear
from portal.accounts.audit import record
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import ConflictError, RefusalError
from portal.core.isolation import isolated
from portal.core.months import month_of


@transaction.atomic
def start_recurring_item(
    *,
    wholesaler: Wholesaler,
    retailer: Retailer,
    ref: str,
    starts_on: date,
    quantity: Decimal = Decimal(1),
    deposit_ref: str = "",
    spid: str = "",
    their_reference: str = "",
    key: str = "",
    actor: User | None,
    now: datetime,
) -> RecurringItem:
    """Starts charging the tariff's rate `ref`, and takes the deposit `deposit_ref` if there is one."""
    locks.lock_account(wholesaler.pk, retailer.pk)
    if key and (earlier := RecurringItem.objects.filter(wholesaler=wholesaler, key=key).first()):
        return earlier
    if quantity <= 0:
        raise RefusalError("Give a quantity above zero.", field="quantity")
    _, line = price_item(wholesaler, ref, quantity, starts_on, field="ref")
    if line.recurrence == Recurrence.ONCE:
        raise RefusalError(f"“{line.description}” is not a recurring charge.", field="ref")
    item = RecurringItem.objects.create(
        wholesaler=wholesaler,
        retailer=retailer,
        key=key or uuid4().hex,
        spid=spid,
        their_reference=their_reference,
        ref=ref,
        description=line.description,
        period=line.recurrence.value,
        quantity=quantity,
        starts_on=starts_on,
    )
    if deposit_ref:
        year, deposit = price_item(wholesaler, deposit_ref, quantity, starts_on, field="deposit_ref")
        if not deposit.deposit:
            raise RefusalError(f"“{deposit.description}” is not a deposit.", field="deposit_ref")
        taken = _post(item, "deposit", year, deposit, starts_on, starts_on, actor=actor, now=now)
        item.deposit = taken.charges.get()
        item.save()
    record(
        "recurring.started",
        f"Started {item.reference}, {item}, from {starts_on:%d/%m/%Y}",
        about=item,
        actor=actor,
        now=now,
    )
    return charge_periods(item=item, until=timezone.localdate(now), now=now)


def charge_due_items(*, wholesaler: Wholesaler, until: date, now: datetime) -> list[str]:
    """Brings every running item up to date. One that meets an error is held, and named in the result."""
    stopped = []

    def hold(item: RecurringItem, cause: str) -> None:
        RecurringItem.objects.filter(pk=item.pk).update(held_because=cause)
        stopped.append(f"{item.reference}: {cause}")

    for item in RecurringItem.objects.filter(Q(ends_on=None) | ~Q(held_because=""), wholesaler=wholesaler):
        if period_start(item, item.periods_charged) <= until:
            with isolated(item.reference, on_failure=partial(hold, item)):
                charge_periods(item=item, until=until, now=now)
    return stopped


@transaction.atomic
def charge_periods(*, item: RecurringItem, until: date, now: datetime) -> RecurringItem:
    """Charges each period that has started by `until`, in full, at the price in force on its first day."""
    locks.lock_account(item.wholesaler_id, item.retailer_id)
    item = RecurringItem.objects.get(pk=item.pk)
    item.held_because = ""
    while (first := period_start(item, item.periods_charged)) <= min(until, item.ends_on or until):
        try:
            year, line = price_item(item.wholesaler, item.ref, item.quantity, first)
        except RefusalError as refusal:
            item.held_because = refusal.message
            break
        item.periods_charged += 1
        last = period_start(item, item.periods_charged) - timedelta(1)
        _post(item, str(item.periods_charged), year, line, first, last, actor=None, now=now)
    item.save(update_fields=["periods_charged", "held_because"])
    return item


@transaction.atomic
def end_recurring_item(*, item: RecurringItem, ends_on: date, actor: User | None, now: datetime) -> RecurringItem:
    """Returns the deposit, and takes back any period that was charged and starts after `ends_on`."""
    locks.lock_account(item.wholesaler_id, item.retailer_id)
    item = RecurringItem.objects.get(pk=item.pk)
    if item.ends_on:
        raise ConflictError(f"This already ended on {item.ends_on:%d/%m/%Y}.")
    if not item.starts_on <= ends_on <= timezone.localdate(now):
        raise RefusalError(f"Give a day from {item.starts_on:%d/%m/%Y} up to today.", field="ends_on")
    record(
        "recurring.ended", f"Ended {item.reference}, {item}, on {ends_on:%d/%m/%Y}", about=item, actor=actor, now=now
    )
    return _end(item, ends_on, actor, now)


def reopen_items(*, old: ChargeBatch, new: ChargeBatch, actor: User | None, now: datetime) -> None:
    """After a rebill, what the old charges started is taken back whole, and the new ones run for the same days."""
    ended = []
    for item in RecurringItem.objects.filter(opened_by=old).order_by("id"):
        for batch in _standing(item):
            reverse_batch(batch, f"{old.reference} was rebilled", actor=actor, now=now)
        ended.append(item.ends_on)
        item.ends_on, item.deposit, item.held_because = item.starts_on, None, ""
        item.save()
    for item, ends_on in zip(open_items(new), ended, strict=False):
        if ends_on:
            _end(item, ends_on, actor, now)


def _end(item: RecurringItem, ends_on: date, actor: User | None, now: datetime) -> RecurringItem:
    item.ends_on = ends_on
    item.save(update_fields=["ends_on"])
    for batch in _standing(item).filter(charges__starts_on__gt=ends_on):
        reverse_batch(batch, f"Ended on {ends_on:%d/%m/%Y}", actor=actor, now=now)
    if item.deposit:
        returned = following(
            item.deposit.batch,
            source=RECURRING,
            key=f"{item.pk}:deposit-returned",
            subject=item.reference,
            description="Deposit returned",
            month=month_of(ends_on),
            posted_at=now,
            posted_by=actor,
        )
        write_batch(returned, [(row[0], row[1], ends_on, ends_on, *row[4:]) for row in opposite_rows([item.deposit])])
    return charge_periods(item=item, until=ends_on, now=now)


def _standing(item: RecurringItem) -> ChargeBatchQuerySet:
    return ChargeBatch.objects.about(RECURRING, item.reference).filter(reverses=None, reversal=None).order_by("id")


def _post(
    item: RecurringItem,
    part: str,
    year: TariffYear,
    line: Line,
    first: date,
    last: date,
    *,
    actor: User | None,
    now: datetime,
) -> ChargeBatch:
    return post_charges(
        source=RECURRING,
        key=f"{item.pk}:{part}",
        subject=item.reference,
        wholesaler=item.wholesaler,
        retailer=item.retailer,
        description=item.description,
        day=first,
        last_day=last,
        lines=[line],
        service=RECURRING,
        tariff_year=year,
        spid=item.spid,
        their_reference=item.their_reference,
        actor=actor,
        now=now,
    )
