"""Charged work orders, offered for repricing: a draft tariff's impact, and a correction's."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import chain

from django.db.models import QuerySet
from django.utils import timezone

from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled
from charges.tariffs.sources import Repriced
from portal.accounts.models import User, Wholesaler
from portal.core.batching import batched
from portal.core.isolation import explain_failure, isolated
from workorders.models import WorkOrder
from workorders.operations.charging import reprice
from workorders.operations.timeline import lock_accounts, lock_order
from workorders.pricing import SOURCE, Record, net_pence
from workorders.queries.context import calendar_for
from workorders.queries.rebills import lines_due, pending_rebill
from workorders.states import CHARGEABLE


class PastWorkOrders:
    code = SOURCE

    def count(self, wholesaler: Wholesaler, first: date, last: date) -> int:
        return _charged(wholesaler, first, last).count()

    def reprice(self, year: TariffYear, first: date, last: date) -> Iterator[Repriced]:
        tariff, calendar = compiled(year), calendar_for(year.wholesaler_id)
        batches = batched(_charged(year.wholesaler, first, last).iterator(500), 500)
        for record in chain.from_iterable(map(Record.of_each, batches)):
            order = record.order
            try:
                pence, message = net_pence(lines_due(record, tariff, calendar)), ""
            except Exception as error:
                pence, message = None, explain_failure(order, error)
            yield Repriced(
                key=order.reference,
                label=f"{order} {order.title}",
                url=order.get_absolute_url(),
                retailer_id=order.retailer_id,
                service=order.service,
                day=order.submitted_on,
                old_pence=order.net_pence or 0,
                new_pence=pence,
                message=message,
            )

    def rebill(
        self, year: TariffYear, keys: Sequence[str], *, reason: str, actor: User | None, now: datetime
    ) -> dict[str, str]:
        orders = WorkOrder.objects.filter(wholesaler=year.wholesaler_id, reference__in=keys).order_by("id")
        notes: dict[str, str] = {}
        for order in orders:
            with isolated(order, on_failure=partial(notes.__setitem__, order.reference)):
                notes[order.reference] = _rebill(order, year, reason, actor, now)
        return {reference: note for reference, note in notes.items() if note}


def _rebill(order: WorkOrder, year: TariffYear, reason: str, actor: User | None, now: datetime) -> str:
    """Rebills the order, or says why its old charge still stands."""
    lock_accounts(WorkOrder.objects.filter(pk=order.pk))
    lock_order(order)
    if not (order.batch_id and order.state in CHARGEABLE):
        return "Not rebilled: it is no longer charged."
    if pending_rebill(order):
        return "Not rebilled: an earlier change to its price was waiting for finance."
    reprice(order, reason=reason, year=year, actor=actor, now=now)
    return "Its lower price was sent to a second person to approve." if pending_rebill(order) else ""


def _charged(wholesaler: Wholesaler, first: date, last: date) -> QuerySet[WorkOrder]:
    starts, ends = (timezone.make_aware(datetime.combine(day, time())) for day in (first, last + timedelta(1)))
    orders = WorkOrder.objects.filter(wholesaler=wholesaler, submitted_at__gte=starts, submitted_at__lt=ends)
    return orders.filter(state__in=CHARGEABLE, batch__isnull=False).order_by("id")
