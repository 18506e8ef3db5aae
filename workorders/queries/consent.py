from datetime import date

from charges.supply.models import Period
from workorders.models import WorkOrder


def may_contact_customer(order: WorkOrder, day: date) -> bool:
    """A retailer's consent holds only for a day on which the customer is its own."""
    held = Period.objects.filter(supply_point=order.supply_point_id, retailer=order.retailer_id).on(day)
    return order.may_contact_customer and held.exists()
