"""The state of one pass through a service's rules, and the ways in which a pass ends early."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from charges.engine.results import FactFault, Result, Status
from charges.engine.schema.rates import Vat

if TYPE_CHECKING:
    from charges.engine.rules.steps import Step


class NeededError(Exception):
    """The rules asked for a fact that has no value."""

    def __init__(self, fact: str) -> None:
        self.fact = fact


class NoPriceError(Exception):
    """The rules ended in something other than a price."""

    def __init__(self, status: Status, message: str, fact: str = "") -> None:
        faults = (FactFault(fact, message),) if fact else ()
        self.result = Result(status, message=message, faults=faults)


class HoleError(NoPriceError):
    """The tariff does not say what happens: a fault of the tariff, not of the request."""

    def __init__(self, message: str) -> None:
        super().__init__(Status.INVALID, message)


@dataclass(slots=True)
class Scope:
    values: dict[str, Any]
    # The facts that stay in a quantity by name, to be filled in for each supply point.
    multipliers: frozenset[str] = frozenset()
    # The entry of a list that a rule is working through. Its facts come first.
    entry: dict[str, Any] | None = None
    steps: list["Step"] = field(default_factory=list)
    figures: dict[str, Decimal] = field(default_factory=dict)
    vat: Vat | None = None
    # Kept only while exploring, when a fact with no value is one still to be tried.
    touched: set[str] | None = None

    def find(self, name: str) -> Any:
        if self.entry and name in self.entry:
            return self.entry[name]
        return self.values.get(name)

    def get(self, name: str) -> Any:
        if self.touched is not None:
            self.touched.add(name)
        value = self.find(name)
        if value is None:
            raise NeededError(name)
        return value

    def has(self, name: str) -> bool:
        if self.touched is not None:
            self.touched.add(name)
            if name not in self.values:
                raise NeededError(name)
        return self.find(name) is not None
