"""Splitting a metered service's days where its meters change, and finding each part's volume."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from charges.supply.charging.supplies import AdjustmentRow, UsageRow
from portal.core.wording import long_date

DAY = timedelta(1)
TENTH_OF_A_LITRE = Decimal("0.0001")

# The first day, the day after the last, the size of each meter, and the volume in m³.
Part = tuple[date, date, tuple[int | None, ...], Decimal]


class CannotChargeError(Exception):
    """The supply point's month waits, for this reason, while the others go on."""


def metered_parts(
    service: str,
    usage: Sequence[UsageRow],
    adjustments: Sequence[AdjustmentRow],
    first: date,
    end: date,
    is_occupied: bool,
) -> list[Part]:
    """Every day from `first` up to `end` is in exactly one part."""
    usage = [row for row in usage if row[1] < end and row[2] > first and (not row[5] or row[5] == service)]
    if adjustments:
        adjustments = [row for row in adjustments if row[3] in ("", service)]
    if _is_one_meter(usage, first, end):
        return [(first, end, (usage[0][4],), _volume(usage, adjustments, first, end, is_occupied))]
    return [
        (starts, until, tuple(meters.values()), _volume(_of(meters, usage), adjustments, starts, until, is_occupied))
        for starts, until, meters in _by_meters(usage, first, end)
    ]


def _is_one_meter(usage: Sequence[UsageRow], first: date, end: date) -> bool:
    """The usual case. A meter's stretches have no gaps, so it is enough that they reach both ends."""
    from_the_start = to_the_end = False
    for _, starts, until, meter, size, _, _, _, _ in usage:
        if meter != usage[0][3] or size != usage[0][4]:
            return False
        from_the_start |= starts <= first
        to_the_end |= until >= end
    return from_the_start and to_the_end


def _by_meters(usage: Sequence[UsageRow], first: date, end: date) -> list[tuple[date, date, dict[int, int | None]]]:
    edges = sorted({first, end, *(day for row in usage for day in row[1:3] if first < day < end)})
    parts: list[tuple[date, date, dict[int, int | None]]] = []
    for starts, until in pairwise(edges):
        in_place = [row for row in usage if row[1] <= starts < row[2]]
        meters = {row[3]: row[4] for row in [row for row in in_place if row[5]] or in_place}
        if not meters:
            raise CannotChargeError(f"It is charged by meter, and had no meter on {long_date(starts)}.")
        if parts and parts[-1][2] == meters:
            starts = parts.pop()[0]
        parts.append((starts, until, meters))
    return parts


def _of(meters: dict[int, int | None], usage: Sequence[UsageRow]) -> list[UsageRow]:
    return [row for row in usage if row[3] in meters]


def _volume(
    usage: Sequence[UsageRow], adjustments: Sequence[AdjustmentRow], first: date, end: date, is_occupied: bool
) -> Decimal:
    """Adds the litres as an exact fraction, and rounds once, half up, to four places of a cubic metre."""
    top, bottom = 0, 1
    for _, starts, until, _, _, _, litres, days, is_estimate in usage:
        shared = ((until if until < end else end) - (starts if starts > first else first)).days
        # Empty or disconnected premises are not presumed to have used water: only a read can show that.
        if shared <= 0 or (is_estimate and not is_occupied):
            continue
        if litres is None:
            raise CannotChargeError("Its meter needs two reads, or a yearly volume estimate, to give a volume.")
        top, bottom = top * days + litres * shared * bottom, bottom * days
    for _, starts, last, _, litres in adjustments:
        days, shared = (last - starts).days + 1, (min(last + DAY, end) - max(starts, first)).days
        top, bottom = top * days + litres * max(shared, 0) * bottom, bottom * days
    return TENTH_OF_A_LITRE * ((20 * top + bottom) // (2 * bottom) if top > 0 else 0)
