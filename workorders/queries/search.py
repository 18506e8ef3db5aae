"""The one search box. What is typed is recognised by its shape, so that each look-up has an index."""

import re
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from charges.billing.models import Invoice
from charges.supply.models import SupplyPoint
from portal.accounts.models import User
from workorders.models import WorkOrder, WorkOrderQuerySet
from workorders.queries.listing import for_listing

SHOWN = 20
SHORTEST_NAME = 3
SPID_START = re.compile(r"[0-9]{6,9}|[0-9]{9}[0-9X]([WS][0-9]?[0-9X]?)?")
POSTCODE = re.compile(r"([A-Z]{1,2}[0-9][A-Z0-9]?)([0-9][A-Z]{2})?")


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
    invoices = Invoice.objects.visible_to(user).filter(number__in={text, text.upper()})
    return Found(
        orders=list(orders),
        supply_points=sorted(points[:SHOWN], key=lambda point: (point.premises.name, point.spid)),
        invoices=list(invoices.select_related("retailer")) if user.is_finance or user.is_retailer else [],
        has_more=len(points) > SHOWN or len(ids) > SHOWN,
    )


def matching_orders(orders: WorkOrderQuerySet, user: User, text: str) -> WorkOrderQuerySet:
    at_points = orders.filter(supply_point__in=matching_points(user, text))
    if not (by_reference := list(_with_reference(orders, text)[:5000])):
        return at_points
    # An OR across the two tables would read every request.
    by_reference_ids = WorkOrder.objects.filter(pk__in=by_reference).order_by().values("pk")
    return orders.filter(pk__in=at_points.order_by().values("pk").union(by_reference_ids))


def matching_points(user: User, text: str) -> QuerySet[SupplyPoint]:
    points, compact = SupplyPoint.objects.visible_to(user), "".join(text.split()).upper()
    if SPID_START.fullmatch(compact):
        return points.filter(spid__startswith=compact)
    if postcode := POSTCODE.fullmatch(compact):
        return points.filter(premises__postcode__startswith=f"{postcode[1]} {postcode[2] or ''}")
    words = text.replace("’", "'").split()[:6]
    if not any(len(word) >= SHORTEST_NAME for word in words):
        return points.none()
    return points.filter(*(Q(premises__name__icontains=word) for word in words))


def _with_reference(orders: WorkOrderQuerySet, text: str) -> QuerySet:
    matches = orders.filter(Q(reference=text.upper()) | Q(retailer_reference__iexact=text))
    return matches.order_by().values_list("pk", flat=True)
