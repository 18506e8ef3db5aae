"""A request's change of tariff, kept with what it replaced so that a revised decision can take it back."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from charges.engine import family_of
from charges.supply import operations as supply
from charges.supply.models.services import Services
from charges.supply.operations.changes import lock
from charges.supply.queries.points import period_nearest
from charges.supply.register.history import with_service
from portal.core.wording import long_date
from workorders.models import WorkOrder


def change_tariff(order: WorkOrder, *, day: date, service: str, facts: Mapping[str, Any], **by: Any) -> None:
    """Replaces any change that the request made earlier. `by` is the actor and the time."""
    if order.tariff_change.get("day") != day.isoformat():
        undo_tariff_change(order, **by)
    point, reason = order.supply_point, f"{order}: {order.title}"
    lock(point)
    before = order.tariff_change.get("before", period_nearest(point, day).services)
    supply.change_tariff(supply_point=point, day=day, service=service, facts=facts, reason=reason, **by)
    order.tariff_change = {"day": day.isoformat(), "before": before, "after": period_nearest(point, day).services}


def undo_tariff_change(order: WorkOrder, **by: Any) -> str:
    """Says what it did, if the request had changed the tariff."""
    change, order.tariff_change = order.tariff_change, {}
    if not change:
        return ""
    point, day = order.supply_point, date.fromisoformat(change["day"])
    lock(point)
    services = _restored(period_nearest(point, day).services, change["before"], change["after"])
    if supply.change_supply_point(supply_point=point, day=day, services=services, reason=f"{order} was revised", **by):
        return f"The change of charges from {long_date(day)} was undone."
    return ""


def _restored(current: Services, before: Services, after: Services) -> Services:
    """Whatever somebody else has changed since is left as they made it."""
    for code in after.keys() & current.keys():
        was = next((each for each in before if family_of(each) == family_of(code)), code)
        old, ours, held = before.get(was, {}), after[code], current[code]
        facts = {name: (old if held.get(name) == ours.get(name) else held).get(name) for name in {*old, *held}}
        current = with_service(current, was, facts)
    return current
