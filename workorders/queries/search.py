"""The one search, for the top box, the queue and the API. Supply points and invoices match by their own apps' rules."""

import re
from dataclasses import dataclass, field

from django.db.models import Exists, OuterRef, Q, QuerySet

from charges.billing.models import Invoice
from charges.billing.queries.search import matching_invoices
from charges.supply import queries as supply
from charges.supply.models import SupplyPoint
from charges.supply.queries.finding import matches
from charges.supply.queries.names import names_for
from portal.accounts.models import User
from portal.core.searching import FEW, has_part, ids_if_few
from workorders.models import WorkOrder, WorkOrderQuerySet
from workorders.queries.listing import for_listing

SHOWN = 20


@dataclass(frozen=True)
class Found:
    orders: list[WorkOrder]
    supply_points: list[SupplyPoint]
    invoices: list[Invoice]
    has_more: bool
    names: dict[int, str] = field(default_factory=dict)

    @property
    def named_points(self) -> list[tuple[SupplyPoint, str]]:
        return [(point, self.names[point.pk]) for point in self.supply_points]

    @property
    def only_match(self) -> WorkOrder | SupplyPoint | Invoice | None:
        everything: list[WorkOrder | SupplyPoint | Invoice] = [*self.orders, *self.supply_points, *self.invoices]
        return everything[0] if len(everything) == 1 else None


def search(user: User, text: str) -> Found:
    """The first few of each kind. The requests are those with this reference, then those at the supply points shown."""
    points = list(matching_points(user, text).select_related("premises", "wholesaler")[: SHOWN + 1])
    visible = WorkOrder.objects.visible_to(user)
    # Asked for only a page of these, PostgreSQL would read the table in place of the index.
    ids = sorted(visible.filter(_by_reference(user, text)).order_by().values_list("pk", flat=True)[:FEW], reverse=True)
    ids += sorted(visible.filter(supply_point__in=points[:SHOWN]).order_by().values_list("pk", flat=True), reverse=True)
    ids = list(dict.fromkeys(ids))
    orders = for_listing(WorkOrder.objects.filter(pk__in=ids[:SHOWN]))
    names = names_for(points, user.retailer_id)
    may_see_invoices = user.is_finance or user.is_retailer
    visible_invoices = Invoice.objects.visible_to(user) if may_see_invoices else Invoice.objects.none()
    invoices = list(matching_invoices(visible_invoices, text).select_related("retailer")[: SHOWN + 1])
    return Found(
        orders=list(orders),
        supply_points=sorted(points[:SHOWN], key=lambda point: (names[point.pk], point.spid)),
        invoices=invoices[:SHOWN],
        has_more=max(len(points), len(ids), len(invoices)) > SHOWN,
        names=names,
    )


def matching_orders(orders: WorkOrderQuerySet, user: User, text: str) -> WorkOrderQuerySet:
    """Those with this reference, of either party's, and those at a matching supply point."""
    points, ids = matches(SupplyPoint.objects.visible_to(user), text, user)
    at_points = Q(Exists(points.filter(pk=OuterRef("supply_point")))) if ids is None else Q(supply_point__in=ids)
    return orders.filter(_by_reference(user, text) | at_points)


def matching_points(user: User, text: str) -> QuerySet[SupplyPoint]:
    return supply.search(SupplyPoint.objects.visible_to(user), text, user)


def _by_reference(user: User, text: str) -> Q:
    """Part of either party's reference. A whole one finds only itself, so JOB-1 does not bring JOB-10."""
    whole = Q(reference=re.sub(r"^RQ\s*(?=[0-9])", "RQ-", text.upper())) | Q(retailer_reference__iexact=text)
    if WorkOrder.objects.visible_to(user).filter(whole).exists():
        return whole
    part = has_part("reference", text) | has_part("retailer_reference", text)
    ids = ids_if_few(WorkOrder.objects.filter(part))
    return part if ids is None else Q(pk__in=ids)
