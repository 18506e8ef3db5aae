"""A work order's price, worked out from its record. Nothing here writes, or reads the clock."""

from workorders.pricing.statement import CannotPriceError, Record, net_pence, pricing_facts, statement
from workorders.pricing.visits import VisitRules

__all__ = ["CannotPriceError", "Record", "VisitRules", "net_pence", "pricing_facts", "statement"]
