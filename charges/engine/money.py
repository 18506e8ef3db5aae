"""Exact arithmetic, and the one rounding that a line gets."""

from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

# Wide enough that no product or sum of accepted numbers loses a digit.
EXACT = Context(prec=200, rounding=ROUND_HALF_UP)
PENNY = Decimal("0.01")
NOTHING = Decimal("0.00")
SHOWN_PLACES = 10


def rounded(value: Fraction, places: int = 2) -> Decimal:
    """Half away from zero, and never a negative zero."""
    top, bottom = value.numerator * 10**places, value.denominator
    whole = (2 * abs(top) + bottom) // (2 * bottom)
    return EXACT.scaleb(Decimal(whole if top >= 0 else -whole), -places)


def as_decimal(value: Fraction) -> Decimal:
    """A quantity for showing: exact, unless it has more places than a calculator."""
    if value.denominator == 1:
        return Decimal(value.numerator)
    return Decimal(format(EXACT.normalize(rounded(value, SHOWN_PLACES)), "f"))


def in_pounds(price: Decimal) -> Decimal:
    """A unit price with at least two places, and all of its own."""
    to_the_penny = EXACT.quantize(price, PENNY)
    keeps_its_own = to_the_penny != price or price.compare_total_mag(to_the_penny) < 0
    return price if keeps_its_own else to_the_penny
