"""Assigning and accepting many requests at once. One that is refused, or fails, stops no other."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from operator import setitem

from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.isolation import isolated
from workorders.models import WorkOrder
from workorders.operations.handling import accept_request, assign_request

MAX_SELECTED = 200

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
    if not 0 < len(selection) <= MAX_SELECTED:
        raise RefusalError(f"Select from 1 to {MAX_SELECTED} requests.")
    orders = WorkOrder.objects.visible_to(actor).in_bulk(list(selection), field_name="reference")
    refused: dict[str, str] = {}
    # Always in the same order, so that two calls that each keep their locks until they end cannot deadlock.
    for reference in sorted(selection):
        with isolated(reference, on_failure=partial(setitem, refused, reference)):
            if reference not in orders:
                raise RefusalError("There is no such request.")
            act(orders[reference], selection[reference])
    return BulkResult([reference for reference in selection if reference not in refused], refused)
