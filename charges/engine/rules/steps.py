"""A charge whose rate is settled, waiting only for the days and the numbers that it is multiplied by."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from charges.engine.facts.answers import Value, as_number
from charges.engine.facts.vocabulary import VOLUME
from charges.engine.money import as_decimal, rounded
from charges.engine.results import Explanation, Line
from charges.engine.rules.errors import NoPriceError
from charges.engine.rules.formulas import Name, Node, evaluate, names_in

WHOLE_VOLUME = Name(VOLUME)
ONE = Fraction(1)


@dataclass(frozen=True)
class Period:
    days: int
    days_in_year: int

    @cached_property
    def share(self) -> Fraction:
        return Fraction(self.days, self.days_in_year)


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
    def _least(self) -> Fraction:
        return Fraction(self.minimum.unit_price if self.minimum else 0)

    @cached_property
    def _most(self) -> Fraction:
        return Fraction(self.maximum.unit_price if self.maximum else 0)

    def line(self, period: Period | None, values: Mapping[str, Value]) -> Line | None:
        """The line, or None for a quantity of nothing. `period` is None for one-off work."""
        share = period.share if period else ONE
        quantity = evaluate(self.quantity, lambda name: Fraction(*as_number(values[name.name]).as_integer_ratio()))
        quantity = self._within_block(quantity, share if self.is_by_volume else ONE)
        if self.unpriced and quantity:
            raise self.unpriced.with_traceback(None)

        exact = quantity * self._unit_price
        # A volume's price is for the period already, so it is the yearly bounds that are scaled.
        scale = share if self.is_by_volume else None
        if self.minimum and abs(exact) < abs(self._least * scale if scale else self._least):
            return _line(self.minimum, ONE, self._least * share, period)
        if self.maximum and abs(exact) > abs(self._most * scale if scale else self._most):
            return _line(self.maximum, ONE, self._most * share, period)
        if not quantity:
            return None
        if self.is_by_volume:
            return _line(self.explanation, quantity, exact, None)
        return _line(self.explanation, quantity, exact * share, period)

    def _within_block(self, quantity: Fraction, share: Fraction) -> Fraction:
        if self.up_to is not None:
            quantity = min(quantity, self.up_to * share)
        if self.above is not None:
            quantity = max(quantity - self.above * share, Fraction(0))
        return quantity


def _line(explanation: Explanation, quantity: Fraction, exact: Fraction, period: Period | None) -> Line:
    if period is None:
        return Line(explanation, as_decimal(quantity), rounded(exact))
    return Line(explanation, as_decimal(quantity), rounded(exact), period.days, period.days_in_year)
