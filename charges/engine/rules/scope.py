"""The state of one pass through a service's rules."""

from dataclasses import dataclass, field
from decimal import Decimal

from charges.engine.facts.answers import Value, Values, as_number
from charges.engine.rules.errors import NeededError
from charges.engine.rules.steps import Step
from charges.engine.schema.rates import Vat
from charges.engine.schema.rules import Per


@dataclass(slots=True)
class Scope:
    values: Values
    # The facts that stay in a quantity by name, to be filled in for each supply point.
    multipliers: frozenset[str] = frozenset()
    # The charges that are made elsewhere: by another meter's pass, or by another supply point of the site.
    left_out: frozenset[Per] = frozenset()
    # The entry of a list that a rule is working through. Its facts come first.
    entry: Values | None = None
    steps: list[Step] = field(default_factory=list)
    figures: dict[str, Decimal] = field(default_factory=dict)
    vat: Vat | None = None
    # Kept only while exploring, when a fact with no value is one still to be tried.
    touched: set[str] | None = None

    def find(self, name: str) -> Value:
        if self.entry and name in self.entry:
            return self.entry[name]
        return self.values.get(name)

    def get(self, name: str) -> Value:
        if self.touched is not None:
            self.touched.add(name)
        value = self.find(name)
        if value is None:
            raise NeededError(name)
        return value

    def number(self, name: str) -> Decimal:
        return as_number(self.get(name))

    def entries(self, name: str) -> list[Values]:
        entries = self.get(name)
        assert isinstance(entries, list), "The compiler lets a rule go through only a list."
        return entries

    def has(self, name: str) -> bool:
        if self.touched is not None:
            self.touched.add(name)
            if name not in self.values:
                raise NeededError(name)
        return self.find(name) is not None
