"""Assigning and accepting many requests at once. Each stands alone, so one that has moved on stops no other."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from portal.accounts.models import User
from portal.core.errors import RefusalError
from workorders.models import WorkOrder
from workorders.operations.handling import accept_request, assign_request

MOST_AT_ONCE = 200

# Each request's reference, with the version that the person was looking at, if they say.
Selection = Mapping[str, int | None]


@dataclass
class BulkResult:
    done: list[str] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)


def accept_many(*, selection: Selection, actor: User, now: datetime) -> BulkResult:
    return _each(selection, actor, lambda order, seen: accept_request(order=order, seen=seen, actor=actor, now=now))


def assign_many(*, selection: Selection, assignee: User | None, actor: User, now: datetime) -> BulkResult:
    def assign(order: WorkOrder, seen: int | None) -> object:
        return assign_request(order=order, assignee=assignee, seen=seen, actor=actor, now=now)

    return _each(selection, actor, assign)


def _each(selection: Selection, actor: User, act: Callable[[WorkOrder, int | None], object]) -> BulkResult:
    if not 0 < len(selection) <= MOST_AT_ONCE:
        raise RefusalError(f"Select between 1 and {MOST_AT_ONCE} requests.")
    orders = WorkOrder.objects.visible_to(actor).in_bulk(list(selection), field_name="reference")
    result = BulkResult()
    for reference, seen in selection.items():
        try:
            if reference not in orders:
                raise RefusalError("There is no such request.")
            act(orders[reference], seen)
        except RefusalError as refusal:
            result.refused[reference] = refusal.message
        else:
            result.done.append(reference)
    return result
