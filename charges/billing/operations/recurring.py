"""Services and hires that are charged period after period, and the deposits that go with them."""

from datetime import date, datetime
from decimal import Decimal
from functools import partial
from uuid import uuid4

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise
from charges.billing.ledger import ChargeRow, locks, post_charges, rows_for, write_batch
from charges.billing.ledger.corrections import post_correction
from charges.billing.ledger.recurring import open_items
from charges.billing.models import ChargeBatch, Invoice, Kind, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.billing.queries.approvals import about_item
from charges.billing.queries.recurring import price_item
from charges.billing.queries.recurring_periods import Change, ItemPeriods, Price, deposit_return
from charges.billing.queries.vat_rates import with_standard_vat
from charges.billing.sources import tenures_of
from charges.engine import Recurrence
from charges.tariffs.models import TariffYear
from portal.accounts.audit import record
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import ConflictError, RefusalError
from portal.core.isolation import isolated
from portal.core.months import month_of
from portal.core.wording import long_date
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, task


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
    tenures = tenures_of([spid]).get((wholesaler.pk, spid), ())
    if tenures and all(each.retailer_id != retailer.pk for each in tenures):
        raise RefusalError(f"{retailer} has never had {spid}. An item is charged to whoever has it.", field="retailer")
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
        taken = _post(item, "deposit", retailer.pk, starts_on, Price(year, deposit, starts_on), actor=actor, now=now)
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


def charge_due_items(*, wholesaler: Wholesaler, until: date, spid: str = "", now: datetime) -> list[str]:
    """Brings every running item, or one supply point's, up to date. One that meets an error is held, and named."""
    stopped = []

    def hold(item: RecurringItem, cause: str) -> None:
        RecurringItem.objects.filter(pk=item.pk).update(held_because=cause)
        stopped.append(f"{item.reference}: {cause}")

    # A backdated switch can move the periods of one that has ended.
    live = RecurringItem.objects.filter(Q(ends_on=None) | ~Q(held_because="") | ~Q(spid=""), wholesaler=wholesaler)
    for periods in ItemPeriods.of_each(live.filter(spid=spid) if spid else live):
        item = periods.item
        if item.held_because or _disconnection(periods) or not periods.is_up_to_date(until):
            with isolated(item.reference, on_failure=partial(hold, item)):
                charge_periods(item=item, until=until, now=now)
    return stopped


@task("billing.follow_supply_point", "Correct a supply point's recurring items", atomic=False)
def follow_supply_point(job: Job, now: datetime) -> str:
    wholesaler = Wholesaler.objects.get(pk=job.payload["wholesaler"])
    return " ".join(charge_due_items(wholesaler=wholesaler, until=date.min, spid=job.payload["spid"], now=now))


def queue_item_corrections(wholesaler_id: int, spid: str) -> None:
    """Has a worker bring a supply point's items into line with its retailers and its connection."""
    if item := RecurringItem.objects.filter(wholesaler=wholesaler_id, spid=spid).first():
        enqueue(follow_supply_point, payload={"wholesaler": wholesaler_id, "spid": spid}, wholesaler=item.wholesaler)


@transaction.atomic
def charge_periods(
    *,
    item: RecurringItem,
    until: date = date.min,
    rebilling: TariffYear | None = None,
    actor: User | None = None,
    now: datetime,
) -> RecurringItem:
    """Brings the ledger into line for the deposit, the periods already charged, and those that start by `until`.

    A period is charged in full, at the price and to the retailer of its first day.
    """
    item = lock_item(item)
    _return_deposit(item, actor, now)
    refusals = []
    for change in ItemPeriods.of(item).changes(until, rebilling=rebilling):
        first, retailer_id = change.period
        if change.refusal:
            refusals.append(change.refusal)
        elif change.history.batches:
            post_correction(change.history, due_rows(item, change), actor=actor, now=now)
        elif change.price:
            _post(item, f"{first}:{retailer_id}", retailer_id, first, change.price, actor=actor, now=now)
    periods = ItemPeriods.of(item)
    if standing := [period for period, pence in periods.charged.items() if pence]:
        _pass_to(item, max(standing).retailer_id)
    elif item.opened_by:
        _pass_to(item, item.opened_by.retailer_id)
    item.periods_charged = periods.number_charged
    if refusals or until > date.min:
        item.held_because = next(iter(refusals), _disconnection(periods))
    item.save()
    return item


@transaction.atomic
def end_recurring_item(*, item: RecurringItem, ends_on: date, actor: User | None, now: datetime) -> RecurringItem:
    """Returns the deposit, and takes back any period that was charged and starts after `ends_on`.

    If those periods need a second person, the item runs on meanwhile.
    """
    item = lock_item(item)
    if item.ends_on:
        raise ConflictError(f"This already ended on {item.ends_on:%d/%m/%Y}.")
    if not item.starts_on <= ends_on <= timezone.localdate(now):
        raise RefusalError(f"Give a day from {item.starts_on:%d/%m/%Y} up to today.", field="ends_on")
    taken_back = sum(pence for period, pence in ItemPeriods.of(item).charged.items() if period.first > ends_on)
    approval = Approval(
        wholesaler=item.wholesaler,
        retailer=item.retailer,
        kind=ApprovalKind.RECURRING,
        key=str(item.pk),
        details={"day": ends_on.isoformat()},
        summary=f"Ending {item.reference} on {long_date(ends_on)}",
        url=item.get_absolute_url(),
        effect_pence=with_standard_vat(item.wholesaler_id, taken_back, timezone.localdate(now)),
    )
    if actor is None or authorise(approval, subjects=[about_item(item)], revises=True, actor=actor, now=now):
        return end_item(item, ends_on, actor=actor, now=now)
    return item


def end_item(item: RecurringItem, ends_on: date, *, actor: User | None, now: datetime) -> RecurringItem:
    """For a locked item whose end has passed the second-person rule."""
    record(
        "recurring.ended", f"Ended {item.reference}, {item}, on {ends_on:%d/%m/%Y}", about=item, actor=actor, now=now
    )
    item.ends_on = ends_on
    item.save(update_fields=["ends_on"])
    return charge_periods(item=item, until=ends_on, actor=actor, now=now)


def follow_job_price(*, batch: ChargeBatch, actor: User | None, now: datetime) -> None:
    """After a job is rebilled, brings the items that it opens into line with its new price."""
    for item in open_items(batch):
        charge_periods(item=item, until=item.ends_on or date.min, actor=actor, now=now)


def follow_job_credits(*, invoice: Invoice, actor: User | None, now: datetime) -> None:
    """After a credit, takes back the return of any job's deposit that has now been credited as well."""
    jobs = ChargeBatch.objects.filter(invoice=invoice.first_id)
    opened = Q(opened_by__in=jobs) | Q(opened_by__in=jobs.values("corrects"))
    for item in RecurringItem.objects.filter(opened).exclude(ends_on=None).order_by("id"):
        _return_deposit(item, actor, now)


def due_rows(item: RecurringItem, change: Change) -> list[ChargeRow]:
    if change.price is None:
        return []
    year, line, last = change.price
    return rows_for([line], year.pk, RECURRING, item.spid, change.period.first, last)


def lock_item(item: RecurringItem) -> RecurringItem:
    """Locks the account of each retailer that it may charge or refund, and then the item, which it reads afresh."""
    retailers = {item.retailer_id, *_batches_of(item).values_list("retailer", flat=True)}
    retailers |= {each.retailer_id for each in tenures_of([item.spid]).get((item.wholesaler_id, item.spid), ())}
    for retailer_id in sorted(retailers):
        locks.lock_account(item.wholesaler_id, retailer_id)
    return RecurringItem.objects.select_for_update(no_key=True).get(pk=item.pk)


def _batches_of(item: RecurringItem) -> QuerySet[ChargeBatch]:
    return ChargeBatch.objects.filter(Q(source=RECURRING, subject=item.reference) | Q(pk=item.opened_by_id))


def _disconnection(periods: ItemPeriods) -> str:
    item, day = periods.item, periods.disconnected_on
    if day is None or item.ends_on or item.is_withdrawn:
        return ""
    return f"{item.spid} is permanently disconnected from {long_date(day)}, so no later period is due. End the item."


def _return_deposit(item: RecurringItem, actor: User | None, now: datetime) -> None:
    if not (item.ends_on and (change := deposit_return(item))):
        return
    if change.history.batches:
        post_correction(change.history, change.due, actor=actor, now=now)
    elif job := item.opened_by:
        returned = ChargeBatch(
            wholesaler_id=job.wholesaler_id,
            retailer_id=job.retailer_id,
            kind=Kind.NON_PRIMARY,
            source=RECURRING,
            key=f"{item.pk}:deposit-returned",
            subject=item.reference,
            reference=job.reference,
            their_reference=job.their_reference,
            description="Deposit returned",
            month=month_of(item.ends_on),
            posted_at=now,
            posted_by=actor,
        )
        write_batch(returned, change.due)


def _pass_to(item: RecurringItem, retailer_id: int) -> None:
    item.their_reference, item.retailer_id = _their_reference(item, retailer_id), retailer_id


def _their_reference(item: RecurringItem, retailer_id: int) -> str:
    """A retailer's reference is its own, and is not shown to the next."""
    if retailer_id == item.retailer_id:
        return item.their_reference
    batches = _batches_of(item)
    return batches.filter(retailer=retailer_id).order_by("id").values_list("their_reference", flat=True).first() or ""


def _post(
    item: RecurringItem, part: str, retailer_id: int, first: date, price: Price, *, actor: User | None, now: datetime
) -> ChargeBatch:
    return post_charges(
        source=RECURRING,
        key=f"{item.pk}:{part}",
        subject=item.reference,
        wholesaler=item.wholesaler,
        retailer=item.retailer if retailer_id == item.retailer_id else Retailer.objects.get(pk=retailer_id),
        description=item.description,
        day=first,
        last_day=price.last,
        lines=[price.line],
        service=RECURRING,
        tariff_year=price.year,
        spid=item.spid,
        their_reference=_their_reference(item, retailer_id),
        actor=actor,
        now=now,
    )
