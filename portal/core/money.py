"""Pounds are `Decimal` in Python, and whole pence in the database."""

from decimal import ROUND_HALF_UP, Decimal

PENNY = Decimal("0.01")


def round_to_penny(pounds: Decimal) -> Decimal:
    """Rounds half away from zero."""
    return pounds.quantize(PENNY, ROUND_HALF_UP)


def to_pence(pounds: Decimal) -> int:
    return int(round_to_penny(pounds).scaleb(2))


def to_pounds(pence: int) -> Decimal:
    return Decimal(pence).scaleb(-2)


def format_pounds(pounds: Decimal) -> str:
    """£1,234.50, or -£0.9957: at least two places, and every place that a rate has."""
    places = max(2, -int(pounds.as_tuple().exponent))
    return f"{'-' if pounds < 0 else ''}£{abs(pounds):,.{places}f}"


def format_pence(pence: int) -> str:
    return format_pounds(to_pounds(pence))
