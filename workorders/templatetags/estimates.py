from django import template

from workorders.models import WorkOrder
from workorders.pricing.ranges import PriceRange

register = template.Library()


@register.filter
def estimate(order: WorkOrder) -> str:
    return str(PriceRange.of(order))
