"""Putting a request's disconnection or reconnection on the register, in its turn among the others."""

from datetime import date
from itertools import pairwise
from typing import NotRequired, TypedDict

from charges.supply import operations as supply
from charges.supply.models import Connection
from charges.supply.queries.points import period_nearest
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date
from workorders.models import WorkOrder
from workorders.processes.base import Completion
from workorders.processes.turns import before_and_after, turn_for


class ConnectionChange(TypedDict):
    day: str
    before: str
    after: str
    # Its place among the supply point's changes, as two may be made on one day.
    turn: NotRequired[int]


def change_of(order: WorkOrder) -> ConnectionChange | None:
    return order.applied.get("connection")


def is_applied(completion: Completion, connection: Connection) -> bool:
    made = change_of(completion.order)
    return made is not None and (made["day"], made["after"]) == (completion.day.isoformat(), connection)


def connect(completion: Completion, connection: Connection) -> None:
    """Sets the connection from the day of the work, in place of any change that the request made earlier."""
    order, day = completion.order, completion.day
    earlier, later = neighbours(order)
    _refuse_if_out_of_turn(day, earlier, later)
    made, resumes, afterwards = change_of(order), None, []
    if made:
        resumes = _next_change(order, made, later)
        if resumes and resumes[0] < day:
            raise RefusalError(
                f"The connection changed again on {long_date(resumes[0])}, before that day.", field="day"
            )
        if resumes and connection == Connection.REMOVED and resumes[1] != connection:
            raise ConflictError(f"The supply was reconnected on {long_date(resumes[0])}, so this was not permanent.")
        periods = list(order.supply_point.periods.all())
        changes = (new for old, new in pairwise(periods) if old.connection != new.connection)
        afterwards = [
            (each.starts, each.connection, each.reason) for each in changes if resumes and resumes[0] < each.starts
        ]
        _take_back(completion, made)
    before = period_nearest(order.supply_point, day).connection
    _set(completion, day, connection, completion.reason)
    for change in [resumes, *afterwards] if resumes else ():
        _set(completion, *change)
    if later:
        later.applied["connection"]["before"] = connection
        later.save(update_fields=["applied"])
    turn = turn_for(order, "connection")
    order.applied["connection"] = ConnectionChange(day=day.isoformat(), before=before, after=connection, turn=turn)


def undo_connection(completion: Completion) -> str:
    if (made := change_of(completion.order)) is None:
        return ""
    if later := neighbours(completion.order)[1]:
        raise ConflictError(f"{later} changed the connection afterwards. Undo that first.")
    was_standing = _take_back(completion, made)
    del completion.order.applied["connection"]
    day = long_date(date.fromisoformat(made["day"]))
    return f"The change to the connection from {day} was undone." if was_standing else ""


def neighbours(order: WorkOrder) -> tuple[WorkOrder | None, WorkOrder | None]:
    """The requests that changed the connection just before and just after this one. A first change comes last."""
    earlier, later = before_and_after(order, "connection")
    return earlier[-1] if earlier else None, later[0] if later else None


def day_of(order: WorkOrder) -> date:
    return date.fromisoformat(order.applied["connection"]["day"])


def _refuse_if_out_of_turn(day: date, earlier: WorkOrder | None, later: WorkOrder | None) -> None:
    if earlier and day < (changed := day_of(earlier)):
        raise RefusalError(f"{earlier} changed the connection on {long_date(changed)}, after that day.", field="day")
    if later and (changed := day_of(later)) < day:
        raise RefusalError(f"{later} changed the connection on {long_date(changed)}, before that day.", field="day")


def _next_change(order: WorkOrder, made: ConnectionChange, later: WorkOrder | None) -> tuple[date, str, str] | None:
    """Its day, connection and reason. The register forgets a change that is left with nothing to change."""
    since = (each for each in order.supply_point.periods.all() if each.starts.isoformat() > made["day"])
    period = next((each for each in since if each.connection != made["after"]), None)
    if later and not (period and period.starts < day_of(later)):
        day = day_of(later)
        period = period_nearest(order.supply_point, day)
        return day, period.connection, f"{later}: {later.title}"
    return (period.starts, period.connection, period.reason) if period else None


def _take_back(completion: Completion, made: ConnectionChange) -> bool:
    day = date.fromisoformat(made["day"])
    is_standing = period_nearest(completion.order.supply_point, day).connection == made["after"]
    return is_standing and _set(completion, day, made["before"], completion.undo_reason)


def _set(completion: Completion, day: date, connection: str, reason: str) -> bool:
    point = completion.order.supply_point
    return supply.change_supply_point(
        supply_point=point, day=day, connection=Connection(connection), reason=reason, **completion.acting
    )
