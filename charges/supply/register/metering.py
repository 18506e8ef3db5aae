"""What a meter's reads mean: the advance between them, which to doubt, and the use on days that have none."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from operator import gt
from typing import NamedTuple

from django.conf import settings

from charges.supply.models import FOREVER, Meter
from portal.core.wording import figure, long_date

YEAR = 365
# A lower read is taken for a rollover, with no past use to go by, if the register turned less than this share.
ROLLOVER_SHARE = Decimal("0.2")

# Each doubt that quotes a figure, by its first words, and the same without. Doubts are stored, so keep these words.
PLAIN_DOUBTS = {
    "It does not fit": "It does not fit between the reads on either side.",
    "It is lower": "It is lower than the read before it.",
    "It is higher": "It is higher than a read that was taken later.",
    "It means": "It means much more use than was expected.",
    "It is marked": "It is marked as a rollover, but is not lower than the read before it.",
    "It would replace": "It would replace another read for the same day.",
}


class Reading(NamedTuple):
    day: date
    value: Decimal


class Use(NamedTuple):
    """So many litres in so many days. `litres` is None where there is nothing to go by."""

    litres: int | None
    days: int

    def m3_in(self, days: int) -> Decimal | None:
        return None if self.litres is None else Decimal(self.litres * days) / (self.days * 1000)


class Stretch(NamedTuple):
    starts: date
    until: date
    use: Use
    is_estimate: bool


def advance(meter: Meter, earlier: Decimal, later: Decimal) -> Decimal:
    """The volume between two reads. A lower read means that the register passed zero."""
    return later - earlier if later >= earlier else later - earlier + 10 ** (meter.digits or 0)


def usual_use(meter: Meter, readings: Sequence[Reading]) -> Use:
    """The use over the last year of these reads, or else the meter's yearly volume estimate."""
    if len(readings) < 2:
        return Use(None if meter.yearly_estimate_m3 is None else meter.yearly_estimate_m3 * 1000, YEAR)
    a_year_back = bisect_left(readings, (readings[-1].day - timedelta(YEAR - 1),))
    return _use_across(meter, readings[max(a_year_back - 1, 0) :])


def _use_across(meter: Meter, readings: Sequence[Reading]) -> Use:
    values = [reading.value for reading in readings]
    rollovers = sum(map(gt, values, values[1:]))
    volume = values[-1] - values[0] + rollovers * 10 ** (meter.digits or 0)
    return Use(int(volume * 1000), (readings[-1].day - readings[0].day).days)


def first_day_affected(readings: Sequence[Reading], day: date) -> date:
    """By a change to the read of `day`: the day of the read before. The first two also estimate all earlier days."""
    position = bisect_left(readings, (day,))
    return readings[position - 1].day if position > 1 else date.min


def stretches(meter: Meter, readings: Sequence[Reading], since: date = date.min) -> Iterator[Stretch]:
    """Each day of the meter's life from a read's, once: measured between its reads, and estimated outside them."""
    ends = meter.removed_on or FOREVER
    last_read = readings[-1].day if readings else meter.fitted_on
    if readings and since <= meter.fitted_on < readings[0].day:
        yield Stretch(meter.fitted_on, readings[0].day, usual_use(meter, readings[:2]), True)
    for pair in pairwise(readings[bisect_left(readings, (since,)) :]):
        yield Stretch(pair[0].day, pair[1].day, _use_across(meter, pair), False)
    if last_read < ends:
        yield Stretch(last_read, ends, usual_use(meter, readings), True)


def doubt_about(
    meter: Meter, readings: Sequence[Reading], new: Reading, *, rollover: bool | None = None, is_reread: bool = False
) -> str:
    """Says why a read should wait for review, given the accepted reads of other days. Empty if it need not.

    `rollover` is what its giver said, if anything. A re-read has confirmed a high use already.
    """
    position = bisect_left(readings, (new.day,))
    before, after = readings[:position], readings[position : position + 1]
    if rollover and before and new.value >= before[-1].value:
        return f"It is marked as a rollover, but is not lower than {_named(before[-1])}."
    if before and after:
        # A later read is not quoted: it may be of the next retailer's days.
        fits = fits_between(before[-1], new, after[0])
        return "" if fits else f"It does not fit between {_named(before[-1])} and the next."
    usual = usual_use(meter, readings)
    if before:
        if new.value < before[-1].value:
            has_rolled_over = _rolled_over(meter, before[-1], new, usual) if rollover is None else rollover
            if not (has_rolled_over and meter.digits):
                return _too_low(meter, before[-1], new)
        return "" if is_reread else _too_much(meter, before[-1], new, usual)
    if after and new.value > after[0].value and not _rolled_over(meter, new, after[0], usual):
        return "It is higher than a read that was taken later."
    return ""


def without_figures(doubt: str) -> str:
    plain = (words for start, words in PLAIN_DOUBTS.items() if doubt.startswith(start))
    return next(plain, "The wholesaler has to check it.")


def fits_between(before: Reading, new: Reading, after: Reading) -> bool:
    """Whether the register would have shown it on its way from one read to the next."""
    if before.value <= after.value:
        return before.value <= new.value <= after.value
    return new.value >= before.value or new.value <= after.value


def _rolled_over(meter: Meter, earlier: Reading, later: Reading, usual: Use) -> bool:
    if not meter.digits:
        return False
    turned, whole = advance(meter, earlier.value, later.value), 10**meter.digits
    expected = usual.m3_in((later.day - earlier.day).days) or 0
    return turned <= max(whole * ROLLOVER_SHARE, min(2 * expected, whole * (1 - ROLLOVER_SHARE)))


def _too_much(meter: Meter, earlier: Reading, later: Reading, usual: Use) -> str:
    used, expected = advance(meter, earlier.value, later.value), usual.m3_in((later.day - earlier.day).days)
    if expected is None or used <= max(expected * settings.SLUICE_HIGH_READ_TIMES, settings.SLUICE_HIGH_READ_ABOVE_M3):
        return ""
    return f"It means {figure(used)} m³ since {_named(earlier)}, where about {expected:,.0f} m³ was expected."


def _too_low(meter: Meter, earlier: Reading, later: Reading) -> str:
    turned = figure(advance(meter, earlier.value, later.value))
    as_rollover = f" Accepted as a rollover, it would mean {turned} m³." if meter.digits else ""
    return f"It is lower than {_named(earlier)}.{as_rollover}"


def _named(reading: Reading) -> str:
    return f"the read of {figure(reading.value)} on {long_date(reading.day)}"
