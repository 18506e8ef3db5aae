from charges.supply.queries.estimates import WhatIf, what_if
from charges.supply.queries.finding import search
from charges.supply.queries.points import (
    facts_on,
    look_up,
    meters_on,
    period_on,
    points_by_spid,
    retailer_on,
    unknown_spid,
    with_history,
)
from charges.supply.queries.tariffs import check_backdating
from charges.supply.queries.usage import Allowance, propose_allowance, yearly_volume

__all__ = [
    "Allowance",
    "WhatIf",
    "check_backdating",
    "facts_on",
    "look_up",
    "meters_on",
    "period_on",
    "points_by_spid",
    "propose_allowance",
    "retailer_on",
    "search",
    "unknown_spid",
    "what_if",
    "with_history",
    "yearly_volume",
]
