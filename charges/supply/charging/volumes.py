"""Splitting a metered service's days where its meters change, and finding each part's volume."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from charges.supply.charging.supplies import AdjustmentRow
from charges.supply.models import UsageRow
from portal.core.errors import RefusalError
from portal.core.wording import long_date

DAY = timedelta(1)
TENTH_OF_A_LITRE = Decimal("0.0001")

Sizes = tuple[int | None, ...]


class Part(NamedTuple):
    """Days with the same meters."""

    starts: date
    until: date
    sizes: Sizes
    volume_m3: Decimal


class _Metered(NamedTuple):
    starts: date
    until: date
    sizes: dict[int, int | None]  # By the meter's id.


class CannotChargeError(RefusalError):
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
    usage = [row for row in usage if row.starts < end and row.until > first and row.service in ("", service)]
    if adjustments:
        adjustments = [row for row in adjustments if row.service in ("", service)]
    if _is_one_meter(usage, first, end):
        return [Part(first, end, (usage[0].size_mm,), _volume(usage, adjustments, first, end, is_occupied))]
    parts = []
    for starts, until, sizes in _by_meters(usage, first, end):
        theirs = [row for row in usage if row.meter_id in sizes]
        volume = _volume(theirs, adjustments, starts, until, is_occupied)
        parts.append(Part(starts, until, tuple(sizes.values()), volume))
    return parts


def _is_one_meter(usage: Sequence[UsageRow], first: date, end: date) -> bool:
    """The usual case. A meter's stretches have no gaps, so it is enough that they reach both ends."""
    from_the_start = to_the_end = False
    for row in usage:
        if row.meter_id != usage[0].meter_id or row.size_mm != usage[0].size_mm:
            return False
        from_the_start |= row.starts <= first
        to_the_end |= row.until >= end
    return from_the_start and to_the_end


def _by_meters(usage: Sequence[UsageRow], first: date, end: date) -> list[_Metered]:
    edges = sorted({first, end, *(day for row in usage for day in (row.starts, row.until) if first < day < end)})
    parts: list[_Metered] = []
    for starts, until in pairwise(edges):
        in_place = [row for row in usage if row.starts <= starts < row.until]
        meters = {row.meter_id: row.size_mm for row in [row for row in in_place if row.service] or in_place}
        if not meters:
            raise CannotChargeError(f"It is charged by meter, and had no meter on {long_date(starts)}.")
        if parts and parts[-1].sizes == meters:
            starts = parts.pop().starts
        parts.append(_Metered(starts, until, meters))
    return parts


def _volume(
    usage: Sequence[UsageRow], adjustments: Sequence[AdjustmentRow], first: date, end: date, is_occupied: bool
) -> Decimal:
    """Adds the litres as an exact fraction, and rounds once, half up, to four places of a cubic metre."""
    top, bottom = 0, 1
    for row in usage:
        starts, until, litres, days = row.starts, row.until, row.litres, row.days
        shared = ((until if until < end else end) - (starts if starts > first else first)).days
        # Empty or disconnected premises are not presumed to have used water: only a read can show that.
        if shared <= 0 or (row.is_estimate and not is_occupied):
            continue
        if litres is None:
            raise CannotChargeError("Its meter needs two reads, or a yearly volume estimate, to give a volume.")
        top, bottom = top * days + litres * shared * bottom, bottom * days
    for _, starts, last, _, litres in adjustments:
        days, shared = (last - starts).days + 1, (min(last + DAY, end) - max(starts, first)).days
        top, bottom = top * days + litres * max(shared, 0) * bottom, bottom * days
    return TENTH_OF_A_LITRE * ((20 * top + bottom) // (2 * bottom) if top > 0 else 0)
