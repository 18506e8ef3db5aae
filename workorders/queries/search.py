"""The one search, for the top box, the queue and the API. Supply points and invoices match by their own apps' rules."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from charges.billing.models import Invoice
from charges.billing.queries.search import matching_invoices
from charges.supply import queries as supply
from charges.supply.models import SupplyPoint
from portal.accounts.models import User
from workorders.models import WorkOrder, WorkOrderQuerySet
from workorders.queries.listing import for_listing

SHOWN = 20
MAX_BY_REFERENCE = 5000


@dataclass(frozen=True)
class Found:
    orders: list[WorkOrder]
    supply_points: list[SupplyPoint]
    invoices: list[Invoice]
    has_more: bool

    @property
    def only_match(self) -> WorkOrder | SupplyPoint | Invoice | None:
        everything: list[WorkOrder | SupplyPoint | Invoice] = [*self.orders, *self.supply_points, *self.invoices]
        return everything[0] if len(everything) == 1 else None


def search(user: User, text: str) -> Found:
    """The first few of each kind. The requests are those with this reference, then those at the supply points shown."""
    points = list(matching_points(user, text).select_related("premises", "wholesaler")[: SHOWN + 1])
    visible = WorkOrder.objects.visible_to(user)
    ids = [*_with_reference(visible, text)[: SHOWN + 1]]
    ids += sorted(visible.filter(supply_point__in=points[:SHOWN]).order_by().values_list("pk", flat=True), reverse=True)
    orders = for_listing(WorkOrder.objects.filter(pk__in=ids[:SHOWN]))
    may_see_invoices = user.is_finance or user.is_retailer
    visible_invoices = Invoice.objects.visible_to(user) if may_see_invoices else Invoice.objects.none()
    invoices = list(matching_invoices(visible_invoices, text).select_related("retailer")[: SHOWN + 1])
    return Found(
        orders=list(orders),
        supply_points=sorted(points[:SHOWN], key=lambda point: (point.premises.name, point.spid)),
        invoices=invoices[:SHOWN],
        has_more=max(len(points), len(ids), len(invoices)) > SHOWN,
    )


def matching_orders(orders: WorkOrderQuerySet, user: User, text: str) -> WorkOrderQuerySet:
    """Those with this reference, of either party's, and those at a matching supply point."""
    at_points = orders.filter(supply_point__in=matching_points(user, text))
    if not (by_reference := list(_with_reference(orders, text)[:MAX_BY_REFERENCE])):
        return at_points
    # An OR across the two tables would read every request.
    by_reference_ids = WorkOrder.objects.filter(pk__in=by_reference).order_by().values("pk")
    return orders.filter(pk__in=at_points.order_by().values("pk").union(by_reference_ids))


def matching_points(user: User, text: str) -> QuerySet[SupplyPoint]:
    return supply.search(SupplyPoint.objects.visible_to(user), text)


def _with_reference(orders: WorkOrderQuerySet, text: str) -> QuerySet[WorkOrder, int]:
    matches = orders.filter(Q(reference=text.upper()) | Q(retailer_reference__iexact=text))
    return matches.order_by().values_list("pk", flat=True)
