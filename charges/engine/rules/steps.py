"""A charge whose rate is settled, waiting only for the days and the numbers that it is multiplied by."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from charges.engine.facts.answers import Value, as_number
from charges.engine.facts.vocabulary import VOLUME
from charges.engine.meanings import KnownFact
from charges.engine.money import as_decimal, rounded
from charges.engine.results import Explanation, Line
from charges.engine.rules.errors import NoPriceError
from charges.engine.rules.formulas import Name, Node, evaluate, names_in
from charges.engine.rules.periods import Period, TimeUnit

WHOLE_VOLUME = Name(VOLUME)
ONE = Fraction(1)
# Each volume that the run gives, and the fact that holds the same for the tariff year's earlier days.
EARLIER = {VOLUME: KnownFact.EARLIER_VOLUME.value, KnownFact.EFFLUENT.value: KnownFact.EARLIER_EFFLUENT.value}


@dataclass(frozen=True)
class Step:
    explanation: Explanation
    quantity: Node
    above: Fraction | None = None
    up_to: Fraction | None = None
    minimum: Explanation | None = None
    maximum: Explanation | None = None
    # An upper block with no price matters only to a volume that reaches it.
    unpriced: NoPriceError | None = None
    time_unit: TimeUnit = TimeUnit.YEAR
    # Its block is of the whole tariff year's volume, and is not scaled by the days.
    adds_up: bool = False

    @cached_property
    def waits_for(self) -> frozenset[str]:
        return frozenset(name for name, _ in names_in(self.quantity))

    @cached_property
    def is_by_volume(self) -> bool:
        return VOLUME in self.waits_for

    @cached_property
    def is_plain_volume(self) -> bool:
        """The whole volume at one rate."""
        shapes = (self.above, self.up_to, self.minimum, self.maximum)
        return self.quantity == WHOLE_VOLUME and all(shape is None for shape in shapes)

    @cached_property
    def _unit_price(self) -> Fraction:
        return Fraction(self.explanation.unit_price)

    @cached_property
    def _limits(self) -> list[tuple[int, Explanation, Fraction, TimeUnit]]:
        """The minimum and the maximum, each with the sign of a charge's difference from it that breaks it."""
        limits = ((-1, self.minimum), (1, self.maximum))
        return [(sign, each, Fraction(each.unit_price), TimeUnit.of(each.unit)) for sign, each in limits if each]

    def line(self, period: Period | None, values: Mapping[str, Value]) -> Line | None:
        """The line, or None for a quantity of nothing. `period` is None for one-off work."""
        quantity = self._quantity(values)
        if self.adds_up:
            earlier = self._quantity({**values, **{name: values.get(fact) for name, fact in EARLIER.items()}})
            quantity = self._within_block(earlier + quantity, ONE) - self._within_block(earlier, ONE)
        else:
            quantity = self._within_block(quantity, period.share if period and self.is_by_volume else ONE)
        if self.unpriced and quantity:
            raise self.unpriced.with_traceback(None)

        # A volume is the period's own already.
        timed = None if self.is_by_volume else period
        exact = quantity * self._unit_price
        if timed:
            exact *= timed.length(self.time_unit)
        for sign, limit, price, unit in self._limits:
            bound = price * period.length(unit) if period else price
            if sign * (abs(exact) - abs(bound)) > 0:
                return _line(limit, ONE, bound, period, unit)
        return _line(self.explanation, quantity, exact, timed, self.time_unit) if quantity else None

    def _quantity(self, values: Mapping[str, Value]) -> Fraction:
        return evaluate(self.quantity, lambda name: Fraction(*as_number(values[name.name]).as_integer_ratio()))

    def _within_block(self, quantity: Fraction, share: Fraction) -> Fraction:
        if self.up_to is not None:
            quantity = min(quantity, self.up_to * share)
        if self.above is not None:
            quantity = max(quantity - self.above * share, Fraction(0))
        return quantity


def _line(explanation: Explanation, quantity: Fraction, exact: Fraction, period: Period | None, unit: TimeUnit) -> Line:
    if period is None:
        return Line(explanation, as_decimal(quantity), rounded(exact))
    if (days_in_unit := period.days_in(unit)) is None:
        return Line(explanation, as_decimal(quantity * period.length(unit)), rounded(exact))
    return Line(explanation, as_decimal(quantity), rounded(exact), period.days, days_in_unit)
