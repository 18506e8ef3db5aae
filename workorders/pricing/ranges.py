"""An estimate in brief, as a request keeps it and as lists, files, emails and the API show it."""

from typing import NamedTuple, Self

from portal.core.money import format_pence
from workorders.models import WorkOrder

# The columns that hold a PriceRange, in its order.
RANGE_FIELDS = ("lowest_estimate_pence", "estimate_pence", "estimate_basis")


class PriceRange(NamedTuple):
    """There is no highest while any finding lacks a price, and no lowest while all do. `basis` says what decides it."""

    lowest_pence: int | None
    highest_pence: int | None
    basis: str

    @classmethod
    def of(cls, order: WorkOrder) -> Self:
        return cls(order.lowest_estimate_pence, order.estimate_pence, order.estimate_basis)

    def put_on(self, order: WorkOrder) -> None:
        order.lowest_estimate_pence, order.estimate_pence, order.estimate_basis = self

    @property
    def depends_on_finding(self) -> bool:
        return self.lowest_pence not in (None, self.highest_pence)

    def __str__(self) -> str:
        if self.lowest_pence is None:
            return "No price yet"
        lowest = format_pence(self.lowest_pence)
        if self.highest_pence is None:
            return f"From {lowest}"
        return f"{lowest} to {format_pence(self.highest_pence)}" if self.depends_on_finding else lowest
