"""What work orders tell billing about their charges, and what they offer tariffs for repricing."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from charges.billing.models import Charge, ChargeBatch
from charges.billing.sources import ChargeSource, Evidence, Held, Origin
from charges.tariffs.models import TariffYear
from charges.tariffs.past_work import Repriced
from charges.tariffs.queries import compiled, tariff_in_force
from portal.accounts.models import User, Wholesaler
from portal.core.months import last_day
from workorders.models import Pricing, WorkOrder, WorkOrderQuerySet
from workorders.moves import DESK_OR_FINANCE
from workorders.operations.charging import UNPRICED, note_rebill, price_all, reprice
from workorders.operations.timeline import lock, lock_accounts
from workorders.pricing import SOURCE, CannotPriceError, Record, net_pence, statement
from workorders.queries.context import calendar_for
from workorders.queries.display import facts_shown, visit_rows
from workorders.queries.rebills import pending_rebill
from workorders.states import CHARGEABLE, DONE
from workorders.wording import moment_in_words

MOST_REPORTED = 200


class WorkOrderCharges(ChargeSource):
    name = SOURCE

    def price_waiting(self, *, wholesaler: Wholesaler, month: date, now: datetime) -> None:
        price_all(_finished_by(wholesaler, month), now=now)

    def held(self, *, wholesaler: Wholesaler, month: date) -> Iterator[Held]:
        for order in _finished_by(wholesaler, month).held().select_related("retailer").iterator(100):
            yield Held(f"{order} {order.title}", order.hold_reason, order.get_absolute_url(), order.retailer.name)

    def forgotten(self) -> Iterator[str]:
        orders, batches = WorkOrder.objects.all(), ChargeBatch.objects.filter(source=SOURCE)
        posted = F("batch__standard_pence") + F("batch__zero_pence") + F("batch__outside_scope_pence")
        faults = {
            "is completed, but is neither priced nor waiting to be": Q(state__in=DONE, pricing=Pricing.NOT_DUE),
            "has a price that is not on the ledger": Q(pricing=Pricing.PRICED, batch=None) & ~Q(net_pence=0),
            "has a price that differs from its charges": Q(batch__isnull=False) & ~Q(net_pence=posted),
            "points to charges that have been reversed": Q(batch__reversal__isnull=False),
        }
        for fault, condition in faults.items():
            yield from (f"Work order {order} {fault}." for order in orders.filter(condition)[:MOST_REPORTED])
        strays = batches.filter(~Exists(orders.filter(batch=OuterRef("pk"))), reverses=None, reversal=None)
        for batch in strays[:MOST_REPORTED]:
            yield f"Charges for {batch.subject} stand on the ledger, and are not that work order's price."

    def origin(self, *, charge: Charge, user: User) -> Origin:
        order = WorkOrder.objects.visible_to(user).filter(reference=charge.batch.subject).first()
        if order is None:
            return super().origin(charge=charge, user=user)
        rows = [
            (str(row.visit), moment_in_words(row.visit.starts_at), row.visit.get_status_display(), " ".join(row.notes))
            for row in visit_rows(order)
        ]
        visits = [Evidence("Visits", ("Visit", "When", "Result", "Bearing on the price"), rows)] if rows else []
        may_correct = user.has_role(*DESK_OR_FINANCE)
        rebill_url = reverse("workorders:correct", args=[order.reference]) if may_correct else ""
        return Origin(f"{order} {order.title}", order.get_absolute_url(), facts_shown(order), visits, rebill_url)

    def rebilled(
        self, *, old: ChargeBatch, new: ChargeBatch, details: dict[str, Any], actor: User | None, now: datetime
    ) -> None:
        lock(order := WorkOrder.objects.get(reference=old.subject))
        note_rebill(order, new, details.get("tariff_year", order.tariff_year_id), actor=actor, now=now)


class PastWorkOrders:
    code = SOURCE

    def count(self, wholesaler: Wholesaler, first: date, last: date) -> int:
        return _charged(wholesaler, first, last).count()

    def reprice(self, year: TariffYear, first: date, last: date) -> Iterator[Repriced]:
        tariff, calendar = compiled(year), calendar_for(year.wholesaler_id)
        for order in _charged(year.wholesaler, first, last).prefetch_related(*Record.PREFETCH).iterator(500):
            try:
                pence, message = net_pence(statement(Record.of(order), tariff, calendar)), ""
            except CannotPriceError as refusal:
                pence, message = None, refusal.message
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
        return {order.reference: note for order in orders if (note := _rebill(order, reason, actor, now))}


@transaction.atomic
def _rebill(order: WorkOrder, reason: str, actor: User | None, now: datetime) -> str:
    """Says why, if the old charge still stands."""
    lock_accounts(WorkOrder.objects.filter(pk=order.pk))
    lock(order)
    if not (order.batch_id and order.state in CHARGEABLE):
        return "Not rebilled: it is no longer charged."
    if pending_rebill(order):
        return "Not rebilled: an earlier change to its price was waiting for finance."
    reprice(order, reason=reason, year=tariff_in_force(order.wholesaler, order.submitted_on), actor=actor, now=now)
    return "Its credit was sent to a second person to approve." if pending_rebill(order) else ""


def _finished_by(wholesaler: Wholesaler, month: date) -> WorkOrderQuerySet:
    unpriced = WorkOrder.objects.filter(wholesaler=wholesaler, pricing__in=UNPRICED)
    return unpriced.filter(Q(completed_on__lte=last_day(month)) | Q(completed_on=None))


def _charged(wholesaler: Wholesaler, first: date, last: date) -> QuerySet[WorkOrder]:
    starts, ends = (timezone.make_aware(datetime.combine(day, time())) for day in (first, last + timedelta(1)))
    orders = WorkOrder.objects.filter(wholesaler=wholesaler, submitted_at__gte=starts, submitted_at__lt=ends)
    return orders.filter(state__in=CHARGEABLE, batch__isnull=False).order_by("id")
