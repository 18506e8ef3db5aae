"""Putting a request's change to a supply point's services on the register, and taking it back.

Later requests' changes are set aside meanwhile and then made again, so the result is that of a replay. Whatever
somebody has since changed by hand is left as they made it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import NotRequired, TypedDict

from charges.engine import family_of
from charges.supply import operations as supply
from charges.supply.models.services import Services
from charges.supply.operations.changes import lock
from charges.supply.queries.points import period_nearest
from charges.supply.register.history import facts_of_family, with_service
from portal.core.errors import ConflictError
from portal.core.wording import long_date
from workorders.facts import Facts
from workorders.models import WorkOrder
from workorders.processes.base import Completion
from workorders.processes.turns import before_and_after, turn_for


class ServicesChange(TypedDict):
    day: str
    before: Services
    after: Services
    # By service, the facts that the request gave, which may be what the register had already.
    given: NotRequired[dict[str, Facts]]
    turn: NotRequired[int]


def change_tariff(completion: Completion, *, day: date, service: str, facts: Facts) -> None:
    """Changes a service's facts, in place of any change that the request made earlier."""
    point, reason, made = completion.order.supply_point, completion.reason, completion.order.tariff_change
    if (made.get("day"), made.get("given")) != (day.isoformat(), {service: facts}):
        with recording_services(completion, day, {service: facts}):
            supply.change_tariff(
                supply_point=point, day=day, service=service, facts=facts, reason=reason, **completion.acting
            )


@contextmanager
def recording_services(completion: Completion, day: date, given: dict[str, Facts] | None = None) -> Iterator[None]:
    """Takes back the request's earlier change, and keeps the services of `day` from before the block and after it."""
    order = completion.order
    turn = turn_for(order, "services")
    with _without_later_changes(completion):
        if "services" in order.applied:
            _take_back(completion, order)
        before = _services_on(completion, day)
        yield
        after = _services_on(completion, day)
        order.applied["services"] = ServicesChange(
            day=day.isoformat(), before=before, after=after, given=given or {}, turn=turn
        )


def restore_services(completion: Completion) -> str:
    """Undoes the request's change to the services, if it made one, and says so."""
    if "services" not in (order := completion.order).applied:
        return ""
    with _without_later_changes(completion):
        was_standing = _take_back(completion, order)
    day = date.fromisoformat(order.applied.pop("services")["day"])
    return f"The change of charges from {long_date(day)} was undone." if was_standing else ""


@contextmanager
def _without_later_changes(completion: Completion) -> Iterator[None]:
    lock(completion.order.supply_point)
    set_aside = []
    for later in reversed(before_and_after(completion.order, "services")[1]):
        set_aside.append((later, _still_standing(completion, later.applied["services"])))
        _take_back(completion, later)
    yield
    for later, changes in reversed(set_aside):
        _make_again(completion, later, changes)


def _still_standing(completion: Completion, change: ServicesChange) -> dict[str, Facts]:
    """By service, the facts that the change set and that nobody has changed since. None is one that it cleared."""
    current, standing = _services_on(completion, date.fromisoformat(change["day"])), {}
    for code in change["after"].keys() & current.keys():
        old, ours = facts_of_family(change["before"], code), change["after"][code]
        names = {name for name in {*old, *ours} if old.get(name) != ours.get(name)}
        names |= change.get("given", {}).get(code, {}).keys()
        if names or code not in change["before"]:
            standing[code] = {name: ours.get(name) for name in names if current[code].get(name) == ours.get(name)}
    return standing


def _make_again(completion: Completion, later: WorkOrder, changes: dict[str, Facts]) -> None:
    change: ServicesChange = later.applied["services"]
    before = _services_on(completion, day := date.fromisoformat(change["day"]))
    _put_back(completion, later, changes)
    change["before"], change["after"] = before, _services_on(completion, day)
    later.save(update_fields=["applied"])


def _put_back(completion: Completion, other: WorkOrder, changes: dict[str, Facts]) -> None:
    change: ServicesChange = other.applied["services"]
    services = _services_on(completion, day := date.fromisoformat(change["day"]))
    for code, facts in changes.items():
        if code in change["before"] and code not in services:
            raise ConflictError(f"{other} relies on how the supply was charged on {long_date(day)}. Undo that first.")
        services = with_service(services, code, {**facts_of_family(services, code), **facts})
    _set(completion, day, services, f"{other}: {other.title}")


def _take_back(completion: Completion, order: WorkOrder) -> bool:
    change: ServicesChange = order.applied["services"]
    day = date.fromisoformat(change["day"])
    # Where an earlier request made the same change from a later day, the register no longer shows that day.
    hidden = (
        each for each in before_and_after(order, "services")[0] if each.applied["services"]["day"] > change["day"]
    )
    standing = [(each, _still_standing(completion, each.applied["services"])) for each in hidden]
    services = _restored(_services_on(completion, day), change["before"], change["after"])
    was_standing = _set(completion, day, services, completion.undo_reason)
    for each, changes in standing:
        _put_back(completion, each, changes)
    return was_standing


def _restored(current: Services, before: Services, after: Services) -> Services:
    for code in after.keys() & current.keys():
        was = next((each for each in before if family_of(each) == family_of(code)), code)
        old, ours, held = before.get(was, {}), after[code], current[code]
        facts = {name: (old if held.get(name) == ours.get(name) else held).get(name) for name in {*old, *held}}
        current = with_service(current, was, facts)
    return current


def _services_on(completion: Completion, day: date) -> Services:
    return period_nearest(completion.order.supply_point, day).services


def _set(completion: Completion, day: date, services: Services, reason: str) -> bool:
    point = completion.order.supply_point
    return supply.change_supply_point(
        supply_point=point, day=day, services=services, reason=reason, **completion.acting
    )
