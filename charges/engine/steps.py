"""A charge whose rate is settled, waiting only for the days and the volume."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from charges.engine.formulas import Name, Node, evaluate
from charges.engine.money import as_decimal, rounded
from charges.engine.results import Explanation, Line
from charges.engine.scope import NoPriceError
from charges.engine.vocabulary import VOLUME

WHOLE_VOLUME = Name(VOLUME)
_ZERO = Fraction(0)


@dataclass(frozen=True, slots=True)
class Period:
    days: int
    days_in_year: int

    @property
    def share(self) -> Fraction:
        return Fraction(self.days, self.days_in_year)


@dataclass(frozen=True, slots=True)
class Step:
    explanation: Explanation
    quantity: Node
    above: Fraction | None = None
    up_to: Fraction | None = None
    minimum: Explanation | None = None
    maximum: Explanation | None = None
    # An upper block with no price matters only to a volume that reaches it.
    unpriced: NoPriceError | None = None

    @property
    def is_by_volume(self) -> bool:
        return not isinstance(self.quantity, Fraction)

    @property
    def is_plain_volume(self) -> bool:
        """The whole volume at one rate."""
        shapes = (self.above, self.up_to, self.minimum, self.maximum)
        return self.quantity == WHOLE_VOLUME and all(shape is None for shape in shapes)

    def line(self, period: Period | None = None, volume: Decimal = Decimal(0)) -> Line | None:
        """The line, or None for a quantity of nothing. `period` is None for one-off work."""
        share = period.share if period else Fraction(1)
        quantity = evaluate(self.quantity, lambda _: Fraction(volume))
        quantity = self._within_block(quantity, share if self.is_by_volume else Fraction(1))
        if self.unpriced and quantity:
            raise self.unpriced.with_traceback(None)

        exact = quantity * Fraction(self.explanation.unit_price)
        if not self.is_by_volume:
            exact *= share
        for limit, direction in ((self.minimum, -1), (self.maximum, 1)):
            if limit:
                allowed = Fraction(limit.unit_price) * share
                if (abs(exact) - abs(allowed)) * direction > 0:
                    return _line(limit, Fraction(1), allowed, period)
        if not quantity and not self.is_plain_volume:
            return None
        return _line(self.explanation, quantity, exact, None if self.is_by_volume else period)

    def _within_block(self, quantity: Fraction, share: Fraction) -> Fraction:
        if self.up_to is not None:
            quantity = min(quantity, self.up_to * share)
        if self.above is not None:
            quantity = max(quantity - self.above * share, _ZERO)
        return quantity


def _line(why: Explanation, quantity: Fraction, exact: Fraction, period: Period | None) -> Line:
    if period is None:
        return Line(why, as_decimal(quantity), rounded(exact))
    return Line(why, as_decimal(quantity), rounded(exact), period.days, period.days_in_year)
