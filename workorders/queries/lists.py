"""The named lists of requests, which the home pages, the queue's filter and the API share."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.conf import settings

from portal.accounts.access import wholesaler_of
from portal.accounts.models import User
from portal.accounts.roles import RETAILERS, Role
from workorders.models import Adjustment, WorkOrder, WorkOrderQuerySet
from workorders.queries.context import calendar_for
from workorders.queries.reports import with_report_to_confirm
from workorders.states import FOR_RETAILER, NEW, WAITING_ON_RETAILER

# Who may list requests.
READERS = (Role.DESK, Role.FINANCE, *RETAILERS)


@dataclass(frozen=True)
class Viewer:
    user: User
    today: date

    @property
    def orders(self) -> WorkOrderQuerySet:
        return WorkOrder.objects.visible_to(self.user)

    @cached_property
    def soon(self) -> date:
        """The last due date that counts as soon."""
        return calendar_for(wholesaler_of(self.user)).add(self.today, settings.SLUICE_WARN_BUSINESS_DAYS)


@dataclass(frozen=True)
class NamedList:
    """A list of unfinished business, soonest due first. It is short enough to sort any other way."""

    label: str
    select: Callable[[WorkOrderQuerySet, Viewer], WorkOrderQuerySet]
    for_retailers: bool = False

    def narrow(self, orders: WorkOrderQuerySet, viewer: Viewer) -> WorkOrderQuerySet:
        if viewer.user.retailer_id and not self.for_retailers:
            return orders.none()
        return self.select(orders, viewer).order_by("due_on", "id")


def _awaiting_approval(orders: WorkOrderQuerySet, _: Viewer) -> WorkOrderQuerySet:
    return orders.filter(pk__in=Adjustment.objects.filter(status=Adjustment.Status.PROPOSED).values("order"))


LISTS = {
    "open": NamedList("Open", lambda orders, _: orders.open(), for_retailers=True),
    "mine": NamedList("Mine", lambda orders, viewer: orders.open().filter(assignee=viewer.user)),
    "unassigned": NamedList("Unassigned", lambda orders, _: orders.open().filter(assignee=None)),
    "new": NamedList("To accept", lambda orders, _: orders.filter(state__in=NEW)),
    "reported": NamedList("Reported, to confirm", lambda orders, _: with_report_to_confirm(orders)),
    "due_soon": NamedList(
        "Due soon", lambda orders, viewer: orders.running().filter(due_on__range=(viewer.today, viewer.soon))
    ),
    "overdue": NamedList("Overdue", lambda orders, viewer: orders.overdue(viewer.today), for_retailers=True),
    "waiting": NamedList(
        "Waiting on the retailer", lambda orders, _: orders.filter(state__in=WAITING_ON_RETAILER), for_retailers=True
    ),
    "deferred": NamedList(
        "Clock stopped", lambda orders, _: orders.open().filter(clock_stopped=True), for_retailers=True
    ),
    "to_answer": NamedList(
        "To answer, resubmit or close", lambda orders, _: orders.filter(state__in=FOR_RETAILER), for_retailers=True
    ),
    "stopped": NamedList("Stopped", lambda orders, _: orders.stopped(), for_retailers=True),
    "unpriced": NamedList("Cannot be priced", lambda orders, _: orders.held()),
    "to_approve": NamedList("Price change to approve", _awaiting_approval),
}
