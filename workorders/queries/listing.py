from workorders.models import WorkOrderQuerySet

MOST_COUNTED = 999


def for_listing(orders: WorkOrderQuerySet) -> WorkOrderQuerySet:
    """Prefetched, not joined, so that the database picks the page's rows before it looks anything else up."""
    return orders.prefetch_related("supply_point__premises", "retailer", "wholesaler", "assignee")


def count_label(orders: WorkOrderQuerySet) -> str:
    """Counting stops at a thousand, so that it takes no longer as a list grows."""
    count = orders.values("pk")[: MOST_COUNTED + 1].count()
    return f"{MOST_COUNTED}+" if count > MOST_COUNTED else str(count)
