"""Putting a work order's price on the ledger: once, however often it is asked for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from charges.billing.ledger import Posting, post_many
from charges.billing.models import ChargeBatch
from charges.billing.models.ledger import BATCH_NET
from charges.billing.operations import credit_and_rebill
from charges.billing.operations.rebilling import withdraw_rebill
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.errors import ConflictError, RefusalError
from portal.core.isolation import explain_failure
from portal.core.money import format_pence
from portal.jobs.models import Job
from portal.jobs.operations import batch_task, enqueue_many
from workorders.models import Adjustment, Event, Pricing, WorkOrder
from workorders.moves import Move
from workorders.operations.notices import publish
from workorders.operations.timeline import lock_accounts, new_event, record
from workorders.pricing import SOURCE, CannotPriceError, Record, statement
from workorders.queries.context import Lookups, calendar_for
from workorders.queries.rebills import is_charged_as, lines_due, pending_rebill, price_of, year_due
from workorders.queries.twins import Twins
from workorders.states import CHARGEABLE

BATCH_SIZE = 100
UNPRICED = (Pricing.WAITING, Pricing.HELD)
PRICE_FIELDS = ("pricing", "hold_reason", "net_pence", "tariff_year", "batch")


@batch_task("workorders.price", "Price work orders", size=BATCH_SIZE)
def price_work_orders(jobs: list[Job], now: datetime) -> None:
    price_orders(order_ids=[job.payload["order"] for job in jobs], now=now)


def await_price(order: WorkOrder) -> None:
    order.pricing, order.hold_reason = Pricing.WAITING, ""


def queue_pricing(order_ids: Iterable[int]) -> None:
    enqueue_many(price_work_orders, ({"order": order_id} for order_id in order_ids))


def price_all(orders: QuerySet[WorkOrder], *, now: datetime) -> list[str]:
    """Prices those of `orders` that are waiting or held, here and now. It gives what `price_orders` does."""
    ids = list(orders.filter(pricing__in=UNPRICED).order_by("id").values_list("id", flat=True))
    return [failure for chunk in batched(ids, BATCH_SIZE) for failure in price_orders(order_ids=chunk, now=now)]


def price_orders(*, order_ids: Sequence[int], now: datetime) -> list[str]:
    """Prices those that are unpriced. One that fails, for whatever reason, is held, and the rest go on.

    Gives a sentence for each that an unexpected error stopped.
    """
    try:
        with transaction.atomic():
            _price_together(_unpriced(order_ids), now)
        return []
    except Exception as error:
        explanation = explain_failure(f"the pricing of work orders {list(order_ids)}", error)
        is_unexpected = not isinstance(error, RefusalError)
    if len(order_ids) > 1:
        return [failure for order_id in order_ids for failure in price_orders(order_ids=[order_id], now=now)]
    with transaction.atomic():
        held = list(_unpriced(order_ids).select_for_update(no_key=True))
        Event.objects.bulk_create(event for order in held for event in _hold(order, explanation, now))
    return [f"{order}: {explanation}" for order in held if is_unexpected]


def _unpriced(order_ids: Sequence[int]) -> QuerySet[WorkOrder]:
    return WorkOrder.objects.filter(pk__in=order_ids, pricing__in=UNPRICED, state__in=CHARGEABLE).order_by("id")


def _price_together(unpriced: QuerySet[WorkOrder], now: datetime) -> None:
    lock_accounts(unpriced)
    locked = unpriced.select_for_update(of=("self",), no_key=True).select_related("supply_point")
    lookups, events, postings = Lookups(), [], {}
    orders = list(locked.prefetch_related("wholesaler", "retailer"))
    _link_to_field_jobs(orders)
    for its_record in Record.of_each(orders):
        order = its_record.order
        try:
            if order.batch_id:
                reason, asker = _why_priced_again(order)
                reprice(order, reason=reason, actor=asker, now=now)
            else:
                postings[order] = _posting(its_record, lookups, now)
        except RefusalError as refusal:
            events += _hold(order, refusal.message, now)
    charged = {order: posting for order, posting in postings.items() if posting["lines"]}
    batches = dict(zip(charged, post_many(list(charged.values())), strict=True))
    for order, posting in postings.items():
        _note_price(order, batches.get(order), posting["tariff_year"])
        events.append(new_event(order, Move.PRICE, actor=None, now=now, summary=_price_in_words(order)))
    _save_prices(list(postings))
    publish(Event.objects.bulk_create(events))


@transaction.atomic
def reprice(
    order: WorkOrder,
    *,
    reason: str,
    year: TariffYear | None = None,
    approved_by: User | None = None,
    authorised_pence: int = 0,
    actor: User | None,
    now: datetime,
) -> None:
    """Corrects a charged order whose lines have changed, by the version that is due. `year` is one being rebilled.

    Billing may want a second person first. The old price then stands until they approve.
    """
    year = year_due(order, rebilling=year)
    if order.batch is None or year is None:
        raise ConflictError(f"{order} has not been charged.")
    if (waiting := pending_rebill(order)) and not waiting.replacement["rows"] and not order.is_undone:
        withdraw_rebill(waiting, f"{order} has been priced again.", now=now)
    elif waiting:
        raise ConflictError("An earlier change to this price is waiting for finance. They have to decide that first.")
    lines = lines_due(Record.of(order), compiled(year), calendar_for(order.wholesaler_id))
    order.pricing, order.hold_reason = Pricing.PRICED, ""
    order.save(update_fields=PRICE_FIELDS)
    if not is_charged_as(order.batch, lines):
        credit_and_rebill(
            batch=order.batch,
            lines=lines,
            reason=reason,
            details={"tariff_year": year.pk},
            tariff_year=year,
            service=order.service,
            spid=order.supply_point.spid,
            approved_by=approved_by,
            authorised_pence=authorised_pence,
            actor=actor,
            now=now,
        )
        order.refresh_from_db()


def record_rebill(
    order: WorkOrder, batch: ChargeBatch, year_id: int | None, *, actor: User | None, now: datetime
) -> None:
    was = format_pence(order.net_pence or 0)
    order.net_pence, order.tariff_year_id = sum(charge.amount_pence for charge in price_of(batch)), year_id
    if order.state in CHARGEABLE and (order.pricing == Pricing.HELD or year_due(order) != order.tariff_year):
        # It was completed again, or a correction of the tariff was rebilled, while this change waited for approval.
        await_price(order)
        queue_pricing([order.pk])
    record(order, Move.PRICE, actor=actor, now=now, summary=f"{_price_in_words(order)} It replaces {was}.")


def reprice_after_change(
    order: WorkOrder,
    *,
    reason: str,
    approved_by: User | None = None,
    authorised_pence: int = 0,
    actor: User | None,
    now: datetime,
) -> None:
    """Brings the ledger into line after a change to something that the price depends on."""
    if order.state not in CHARGEABLE or (order.is_undone and not order.batch_id):
        return
    if order.batch_id:
        reprice(order, reason=reason, approved_by=approved_by, authorised_pence=authorised_pence, actor=actor, now=now)
    else:
        await_price(order)
        order.save(update_fields=PRICE_FIELDS)
        price_orders(order_ids=[order.pk], now=now)
        order.refresh_from_db()


def _link_to_field_jobs(orders: Sequence[WorkOrder]) -> None:
    """Notes each request whose job a field system's file has already charged, so that its price leaves the job out."""
    uncharged = (order for order in orders if not (order.batch_id or order.charged_as_id))
    if requests := [order for order in uncharged if not order.is_field_job and order.completed_on]:
        twins = Twins(requests)
        for order in requests:
            if job := twins.job_for(order):
                order.charged_as = job
                order.save(update_fields=["charged_as"])
                twins = Twins(requests)


def _why_priced_again(order: WorkOrder) -> tuple[str, User | None]:
    """The reason, and whoever caused it, who cannot then be the second person."""
    if (year := year_due(order)) and year != order.tariff_year:
        return f"{order} was priced again, under the corrected tariff ({year.label}).", None
    last = order.events.filter(move__in=[Move.PRICE, Move.COMPLETE, Move.CANCEL]).order_by("id").last()
    if last and last.move != Move.PRICE:
        ending = "cancelled" if last.move == Move.CANCEL else "completed again"
        return f"{order} was {'reopened, and ' if order.was_reopened else ''}{ending}.", last.actor
    return f"{order} was priced again, because the non-working days changed.", None


def _posting(its_record: Record, lookups: Lookups, now: datetime) -> Posting:
    order = its_record.order
    schedule = lookups.schedule(order.wholesaler, order.submitted_on)
    if schedule.gap:
        raise CannotPriceError(schedule.gap)
    if any(each.status == Adjustment.Status.PROPOSED for each in its_record.adjustments):
        raise CannotPriceError("An adjustment to its price is waiting for a second person.")
    lines = statement(its_record, schedule.tariff, lookups.calendar(order.wholesaler_id))
    day = order.completed_on or timezone.localdate(now)
    return {
        "source": SOURCE,
        "key": order.reference,
        "subject": order.reference,
        "wholesaler": order.wholesaler,
        "retailer": order.retailer,
        "description": order.title if order.completed_on else f"{order.title} (cancelled)",
        "day": day,
        "lines": lines,
        "service": order.service,
        "tariff_year": schedule.year,
        "spid": order.supply_point.spid,
        "their_reference": order.retailer_reference,
        "actor": None,
        "now": now,
    }


def _hold(order: WorkOrder, reason: str, now: datetime) -> list[Event]:
    """Holds the order, and gives the unsaved event that says so, unless it was already held for this reason."""
    if (order.pricing, order.hold_reason) == (Pricing.HELD, reason):
        return []
    WorkOrder.objects.filter(pk=order.pk).update(pricing=Pricing.HELD, hold_reason=reason)
    return [new_event(order, Move.HOLD, actor=None, now=now, summary=reason)]


def _note_price(order: WorkOrder, batch: ChargeBatch | None, year: TariffYear | None) -> None:
    order.pricing, order.hold_reason = Pricing.PRICED, ""
    order.batch, order.net_pence, order.tariff_year = batch, batch.net_pence if batch else 0, year


def _save_prices(orders: Sequence[WorkOrder]) -> None:
    by_year = defaultdict(list)
    for order in orders:
        by_year[order.tariff_year_id].append(order.pk)
    posted = ChargeBatch.objects.filter(source=SOURCE, key=OuterRef("reference"))
    for year_id, ids in by_year.items():
        WorkOrder.objects.filter(pk__in=ids).update(
            pricing=Pricing.PRICED,
            hold_reason="",
            tariff_year=year_id,
            batch=Subquery(posted.values("pk")),
            net_pence=Coalesce(Subquery(posted.values(net=BATCH_NET)), 0),
        )


def _price_in_words(order: WorkOrder) -> str:
    elsewhere = f" The job itself is charged as {order.charged_as}." if order.charged_as else ""
    return f"{format_pence(order.net_pence or 0)} before VAT.{elsewhere}"
