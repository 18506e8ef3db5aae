"""The order in which a supply point's requests changed one part of the register, such as its services.

Amending one of them must leave what replaying them all in that order would leave.
"""

from django.db.models import Max

from workorders.models import Event, WorkOrder


def next_turn() -> int:
    """For a completion. Each adds an event, so no two have the same."""
    return Event.objects.aggregate(last=Max("pk", default=0))["last"]


def turn_for(order: WorkOrder, part: str) -> int:
    """Its place among those with this part in `applied`.

    A decision that is amended to change the services takes its completion's place. Any other first change comes last.
    """
    if part in order.applied:
        return order.applied[part].get("turn", 0)
    if part == "services" and "turn" in order.before_completion:
        return order.before_completion["turn"]
    return max((turn_for(other, part) + 1 for other in _others(order, part)), default=0)


def before_and_after(order: WorkOrder, part: str) -> tuple[list[WorkOrder], list[WorkOrder]]:
    """The other requests that changed this part, each list in turn."""

    def place(each: WorkOrder) -> tuple[int, str, int]:
        # Changes from before turns were kept all have the first, and go by their days.
        return turn_for(each, part), each.applied.get(part, {}).get("day", ""), each.pk

    others, own = sorted(_others(order, part), key=place), place(order)
    position = sum(place(each) < own for each in others)
    return others[:position], others[position:]


def _others(order: WorkOrder, part: str) -> list[WorkOrder]:
    return list(
        WorkOrder.objects.filter(supply_point=order.supply_point_id, applied__has_key=part).exclude(pk=order.pk)
    )
