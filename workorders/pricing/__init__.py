"""A work order's price, worked out from its record. Nothing here writes, or reads the clock."""

from workorders.pricing.statement import (
    CannotPriceError,
    Record,
    job_result,
    net_pence,
    pricing_facts,
    quoted_lines,
    reads,
    statement,
)
from workorders.pricing.visits import VisitRules

# The name under which work orders post to the ledger.
SOURCE = "work-order"

__all__ = [
    "SOURCE",
    "CannotPriceError",
    "Record",
    "VisitRules",
    "job_result",
    "net_pence",
    "pricing_facts",
    "quoted_lines",
    "reads",
    "statement",
]
