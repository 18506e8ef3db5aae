"""What billing needs to know about work orders: what is waiting, held or forgotten, and where a line came from."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db.models import Exists, Func, OuterRef, Q, Subquery
from django.urls import reverse

from charges.billing.models import Charge, ChargeBatch
from charges.billing.sources import ChargeSource, Evidence, Held, Origin
from portal.accounts.models import User, Wholesaler
from portal.core.months import last_day
from portal.core.wording import long_datetime
from workorders.models import Pricing, WorkOrder, WorkOrderQuerySet
from workorders.moves import DESK_OR_FINANCE
from workorders.operations.charging import UNPRICED, price_all, record_rebill
from workorders.operations.timeline import lock_order
from workorders.pricing import SOURCE
from workorders.queries.display import facts_shown, visit_rows
from workorders.states import DONE

MAX_REPORTED = 200


class WorkOrderCharges(ChargeSource):
    name = SOURCE

    def price_waiting(self, *, wholesaler: Wholesaler, month: date, now: datetime) -> list[str]:
        return price_all(_finished_by(wholesaler, month), now=now)

    def held(self, *, wholesaler: Wholesaler, month: date) -> Iterator[Held]:
        for order in _finished_by(wholesaler, month).held().select_related("retailer").iterator(100):
            yield Held(f"{order} {order.title}", order.hold_reason, order.get_absolute_url(), order.retailer.name)

    def forgotten(self) -> Iterator[str]:
        orders, batches = WorkOrder.objects.all(), ChargeBatch.objects.filter(source=SOURCE)
        standing = batches.filter(subject=OuterRef(OuterRef("reference")), reverses=None, reversal=None)
        prices = Charge.objects.filter(batch__in=standing, explanation__concedes=None)
        posted = Subquery(prices.annotate(pence=Func("amount_pence", function="SUM")).values("pence"))
        faults = {
            "is completed, but is neither priced nor waiting to be": Q(state__in=DONE, pricing=Pricing.NOT_DUE),
            "has a price that is not on the ledger": Q(pricing=Pricing.PRICED, batch=None) & ~Q(net_pence=0),
            "has a price that differs from its charges": Q(batch__isnull=False) & ~Q(net_pence=posted),
            "points to charges that have been reversed": Q(batch__reversal__isnull=False),
        }
        for fault, condition in faults.items():
            yield from (f"Work order {order} {fault}." for order in orders.filter(condition)[:MAX_REPORTED])
        strays = batches.filter(
            ~Exists(orders.filter(batch=OuterRef("pk"))), reverses=None, reversal=None, corrects=None
        )
        for batch in strays[:MAX_REPORTED]:
            yield f"Charges for {batch.subject} stand on the ledger, and are not that work order's price."

    def origin(self, *, charge: Charge, user: User) -> Origin:
        order = WorkOrder.objects.visible_to(user).filter(reference=charge.batch.subject).first()
        if order is None:
            return super().origin(charge=charge, user=user)
        rows = [
            (str(row.visit), long_datetime(row.visit.starts_at), row.visit.get_status_display(), " ".join(row.notes))
            for row in visit_rows(order)
        ]
        visits = [Evidence("Visits", ("Visit", "When", "Result", "Bearing on the price"), rows)] if rows else []
        may_correct = user.has_role(*DESK_OR_FINANCE)
        rebill_url = reverse("workorders:correct", args=[order.reference]) if may_correct else ""
        return Origin(f"{order} {order.title}", order.get_absolute_url(), facts_shown(order), visits, rebill_url)

    def rebilled(
        self, *, old: ChargeBatch, new: ChargeBatch, details: dict[str, Any], actor: User | None, now: datetime
    ) -> None:
        lock_order(order := WorkOrder.objects.get(reference=old.subject))
        record_rebill(order, new, details.get("tariff_year", order.tariff_year_id), actor=actor, now=now)


def _finished_by(wholesaler: Wholesaler, month: date) -> WorkOrderQuerySet:
    unpriced = WorkOrder.objects.filter(wholesaler=wholesaler, pricing__in=UNPRICED)
    return unpriced.filter(Q(completed_on__lte=last_day(month)) | Q(completed_on=None))
