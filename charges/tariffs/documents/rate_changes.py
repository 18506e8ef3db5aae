"""How each rate's amount has moved between two years, and which moves look like slips."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import median_low

from charges.engine import Rate, TariffDocument
from charges.tariffs.documents.words import amount_in_words

LARGE_PERCENT = 25
OUT_OF_LINE_POINTS = 1
MIN_GROUP_SIZE = 3


@dataclass(frozen=True)
class RateChange:
    old: Rate
    new: Rate
    unusual: str = ""

    @property
    def before(self) -> str:
        return amount_in_words(self.old)

    @property
    def after(self) -> str:
        return amount_in_words(self.new)

    @property
    def is_changed(self) -> bool:
        return self.before != self.after

    @property
    def difference(self) -> Decimal | None:
        return None if self.old.amount is None or self.new.amount is None else self.new.amount - self.old.amount

    @property
    def percent(self) -> Decimal | None:
        return self.difference / self.old.amount * 100 if self.old.amount and self.difference is not None else None


def rate_changes(old: TariffDocument, new: TariffDocument) -> list[RateChange]:
    """One for each rate that both years have, moved or not: a rate that was left behind is unusual too."""
    before = {rate.ref: rate for rate in old.rates}
    changes = [RateChange(before[rate.ref], rate) for rate in new.rates if rate.ref in before]
    expected = expected_percents(changes)
    return [replace(change, unusual=_doubt(change, expected.get(change.new.group, Decimal(0)))) for change in changes]


def expected_percents(changes: list[RateChange]) -> dict[str, Decimal]:
    """For each group, the move that most of its prices made: the year's, or one of its own that two or more share."""
    groups: dict[str, list[RateChange]] = defaultdict(list)
    for change in changes:
        if change.percent is not None and not change.new.parameter:
            groups[change.new.group].append(change)
    of_year = usual_percents(changes).get(None, Decimal(0))
    moves = {group: _shared_move(prices, of_year) for group, prices in groups.items()}
    # A group of one price can only be seen to have moved with another group.
    for group, (price, *others) in groups.items():
        if not others:
            moves[group] = next((move for move in moves.values() if _is_in_line(price, move)), of_year)
    return moves


def _shared_move(prices: list[RateChange], of_year: Decimal) -> Decimal:
    def followers(percent: Decimal) -> int:
        return sum(_is_in_line(change, percent) for change in prices)

    # Rounding blurs the move of a small amount, so the largest tells the percentage best.
    largest = max(prices, key=lambda change: abs(change.old.amount or Decimal(0)))
    own = max(
        median_low(change.percent or Decimal(0) for change in prices), largest.percent or Decimal(0), key=followers
    )
    return own if followers(own) > max(followers(of_year), 1) else of_year


def usual_percents(changes: list[RateChange]) -> dict[str | None, Decimal]:
    """The median move of the prices in each group that is large enough to have one, and under None of them all."""
    percents: dict[str | None, list[Decimal]] = defaultdict(list)
    for change in changes:
        if change.percent is not None and not change.new.parameter:
            percents[None].append(change.percent)
            percents[change.new.group].append(change.percent)
    return {group: median_low(moves) for group, moves in percents.items() if len(moves) >= MIN_GROUP_SIZE}


def _doubt(change: RateChange, expected: Decimal) -> str:
    old, new = change.old.amount, change.new.amount
    if old is None or new is None:
        return "It has gained or lost its figure" if change.is_changed else ""
    if change.new.parameter:
        return "It is not a price, and seldom changes" if old != new else ""
    if change.percent is None or not new:
        return "It has moved to or from nothing" if old != new else ""
    if abs(change.percent) > LARGE_PERCENT and abs(change.percent - expected) > LARGE_PERCENT:
        return f"It has moved by more than {LARGE_PERCENT}%"
    if _places(new) > max(_places(old), 2):
        return "It has more decimal places than before"
    return "" if _is_in_line(change, expected) else f"Rates like it moved by {expected:+.1f}%"


def _is_in_line(change: RateChange, expected: Decimal) -> bool:
    old, new, percent = change.old.amount, change.new.amount, change.percent
    if old is None or new is None or percent is None:
        return False
    is_near = abs(percent - expected) <= OUT_OF_LINE_POINTS
    return is_near or (expected != 0 and _is_rounding(old * (100 + expected) / 100, new))


def _places(amount: Decimal) -> int:
    return -int(amount.as_tuple().exponent)


def _is_rounding(exact: Decimal, amount: Decimal) -> bool:
    steps = (Decimal(1), Decimal("0.1")) if _places(amount) <= 2 else ()
    step = next((step for step in steps if amount % step == 0), Decimal(1).scaleb(-max(_places(amount), 2)))
    return abs(amount - exact) < step
