"""What each retailer may know of a request at a supply point that has changed hands."""

from datetime import date, datetime
from typing import NamedTuple

from charges.supply.models import Meter, SupplyPoint
from charges.supply.queries.points import period_nearest
from portal.accounts.models import User
from workorders.facts import Facts
from workorders.models import WorkOrder
from workorders.processes import process_for
from workorders.processes.meters import STATED
from workorders.processes.questions import METER_SERIAL
from workorders.queries.progress import booked_visit, day_of_work


class InheritedRequest(NamedTuple):
    """All that the incoming retailer is told of the outgoing one's request."""

    reference: str
    service: str
    service_name: str
    is_stopped: bool
    next_visit: datetime | None

    @classmethod
    def of(cls, order: WorkOrder) -> "InheritedRequest":
        next_visit = visit.starts_at if (visit := booked_visit(order)) else None
        return cls(order.reference, order.service, order.title, bool(order.stop_reason), next_visit)


def incoming_retailer_id(order: WorkOrder, today: date) -> int | None:
    """The other retailer that has the supply point, or is next to have it."""
    to_come = (each.retailer_id for each in order.supply_point.periods.all() if today < each.until)
    return next((each for each in to_come if each != order.retailer_id), None)


def inherited_requests(point: SupplyPoint, user: User, today: date) -> list[InheritedRequest]:
    """Other retailers' open requests, for the retailer that has the supply point or is about to."""
    if not (user.retailer_id and point.periods.filter(retailer=user.retailer_id, until__gt=today).exists()):
        return []
    others = WorkOrder.objects.open().filter(supply_point=point).exclude(retailer=user.retailer_id)
    return [InheritedRequest.of(order) for order in others.prefetch_related("visits")]


def is_in_own_days(order: WorkOrder) -> bool:
    """Whether its work, if there has been any, was done while the supply point was its retailer's."""
    day = day_of_work(order)
    return day is None or period_nearest(order.supply_point, day).retailer_id == order.retailer_id


def is_own_meter(order: WorkOrder) -> bool:
    """Whether its meter, if it has one, was ever in place in its retailer's days."""
    return not order.meter_id or Meter.objects.for_retailer(order.retailer_id).filter(pk=order.meter_id).exists()


def register_answers(order: WorkOrder) -> set[str]:
    """The answers on completion that say what is on site, such as reads and serials."""
    process = process_for(order.process)
    return {question.name for question in process.records} if process.changes_register else set()


def answers_for(order: WorkOrder, user: User | None) -> tuple[Facts, Facts]:
    """What was asked for and what was found, less anything that a retailer would learn of another's days."""
    hidden = {question.name for question in STATED.values()}  # These are shown as discrepancies.
    if user and user.retailer_id:
        if (found := register_answers(order) & order.outcome.keys()) and not is_in_own_days(order):
            hidden |= found
        if not is_own_meter(order):
            hidden.add(METER_SERIAL.name)
    facts, outcome = ({n: v for n, v in each.items() if n not in hidden} for each in (order.facts, order.outcome))
    return facts, outcome
