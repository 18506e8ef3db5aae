"""Keeping each open request's estimate current, so that a list can show it without working it out."""

from collections.abc import Sequence

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from portal.core.batching import batched
from portal.core.isolation import explain_failure
from workorders.models import WorkOrder, WorkOrderQuerySet
from workorders.moves import Move
from workorders.pricing.ranges import RANGE_FIELDS, PriceRange
from workorders.queries.context import Lookups
from workorders.queries.estimates import forecast_from, forecast_of, records_ahead

BATCH_SIZE = 200
# Submission works the estimate out as it checks the request, and the rest change nothing that a price depends on.
LEAVE_THE_ESTIMATE = frozenset(
    {Move.SUBMIT, Move.ACCEPT, Move.ASSIGN, Move.DEFER, Move.RESUME, Move.WARN, Move.BREACH, Move.MESSAGE, Move.NOTE}
)


def refresh_estimate(order: WorkOrder) -> None:
    """Sets an open request's estimate, for the caller to save. One that has ended keeps its last."""
    if order.is_open:
        forecast_of(order).range.put_on(order)


def refresh_after(move: Move, order: WorkOrder) -> None:
    if move not in LEAVE_THE_ESTIMATE:
        refresh_estimate(order)


def refresh_estimates(orders: WorkOrderQuerySet) -> int:
    """Saves the estimate of each open one of `orders`, and gives the number that changed."""
    ids = list(orders.open().order_by("id").values_list("pk", flat=True))
    return sum(map(_refresh_batch, batched(ids, BATCH_SIZE)))


def estimate_after_migrating(*, plan: object = None, **_: object) -> None:
    """Estimates the requests that were open before estimates had a basis. Emptying a database gives no `plan`."""
    if plan is not None:
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            refresh_estimates(WorkOrder.objects.filter(estimate_basis=""))


@transaction.atomic
def _refresh_batch(ids: Sequence[int]) -> int:
    locked = WorkOrder.objects.open().filter(pk__in=ids).order_by("id").select_for_update(no_key=True)
    changed, lookups = [], Lookups()
    for record in records_ahead(list(locked.prefetch_related("wholesaler", "supply_point"))):
        try:
            figures = forecast_from(record, lookups).range
        except Exception as error:
            explain_failure(f"the estimate of {record.order}", error)
            continue
        if figures != PriceRange.of(record.order):
            figures.put_on(record.order)
            changed.append(record.order)
    return WorkOrder.objects.bulk_update(changed, RANGE_FIELDS)
