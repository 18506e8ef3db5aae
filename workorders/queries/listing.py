from workorders.models import WorkOrderQuerySet

MAX_COUNTED = 999


def for_listing(orders: WorkOrderQuerySet) -> WorkOrderQuerySet:
    """Adds what a list shows. It is prefetched, not joined, so that the database picks the page's rows first."""
    return orders.prefetch_related("supply_point__premises", "retailer", "wholesaler", "assignee")


def count_label(orders: WorkOrderQuerySet) -> str:
    """Counts the requests, stopping at “999+” so that it takes no longer as a list grows."""
    count = orders.values("pk")[: MAX_COUNTED + 1].count()
    return f"{MAX_COUNTED}+" if count > MAX_COUNTED else str(count)
