"""What billing needs to know about work orders: what is waiting, held or wrong, and where a line came from."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from django.db.models import Q
from django.urls import reverse

from charges.billing.checking import Finding, Scope
from charges.billing.models import Charge, ChargeBatch, Dispute
from charges.billing.sources import CheckedSource, Evidence, Held, Origin
from portal.accounts.models import User, Wholesaler
from portal.core.months import last_day
from portal.core.wording import long_datetime
from workorders.book_checks import check_orders
from workorders.models import WorkOrder, WorkOrderQuerySet
from workorders.moves import DESK_OR_FINANCE
from workorders.operations.charging import UNPRICED, price_all, record_rebill
from workorders.operations.invoice_queries import tell_assignees
from workorders.operations.timeline import lock_order
from workorders.pricing import SOURCE
from workorders.queries.display import facts_shown, visit_rows


class WorkOrderCharges(CheckedSource):
    name = SOURCE

    def price_waiting(self, *, wholesaler: Wholesaler, month: date, now: datetime) -> list[str]:
        return price_all(_finished_by(wholesaler, month), now=now)

    def held(self, *, wholesaler: Wholesaler, month: date) -> Iterator[Held]:
        for order in _finished_by(wholesaler, month).held().select_related("retailer").iterator(100):
            yield Held(f"{order} {order.title}", order.hold_reason, order.get_absolute_url(), order.retailer.name)

    def check(self, scope: Scope) -> Iterator[Finding]:
        return check_orders(scope)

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
        return Origin(f"{order} {order.title}", order.get_absolute_url(), facts_shown(order, user), visits, rebill_url)

    def queried(self, disputes: Mapping[str, Sequence[Dispute]]) -> None:
        tell_assignees(disputes)

    def rebilled(
        self, *, old: ChargeBatch, new: ChargeBatch, details: dict[str, Any], actor: User | None, now: datetime
    ) -> None:
        lock_order(order := WorkOrder.objects.get(reference=old.subject))
        record_rebill(order, new, details.get("tariff_year", order.tariff_year_id), actor=actor, now=now)


def _finished_by(wholesaler: Wholesaler, month: date) -> WorkOrderQuerySet:
    unpriced = WorkOrder.objects.filter(wholesaler=wholesaler, pricing__in=UNPRICED)
    return unpriced.filter(Q(completed_on__lte=last_day(month)) | Q(completed_on=None))
