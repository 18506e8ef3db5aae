from django import template

from charges.supply.queries.names import name_for

register = template.Library()
# {{ point|name_for:user.retailer_id }}
register.filter(name_for)
