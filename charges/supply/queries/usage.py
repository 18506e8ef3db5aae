"""How much a supply point used, or is estimated to have used."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from django.db.models import Q

from charges.supply.models import Meter, MeterPeriod, SupplyPoint, Usage, UsageRow
from charges.supply.queries.links import pairings
from charges.supply.register.basis import pack_basis
from charges.supply.register.metering import YEAR, Reading, stretches, usual_use
from portal.core.errors import RefusalError
from portal.core.wording import figure, long_date


class Volume(NamedTuple):
    measured_m3: Decimal
    estimated_m3: Decimal
    # The days for which there is a figure of either kind.
    days: int

    @property
    def m3(self) -> Decimal:
        return self.measured_m3 + self.estimated_m3


class Allowance(NamedTuple):
    """What to take off a period's volume, and how that was worked out."""

    allowance_m3: Decimal
    recorded_m3: Decimal
    usual_m3: Decimal
    explanation: str


def supply_usage(point: SupplyPoint) -> list[Usage]:
    """The water supplied: by its meters and its pair's, with a stretch of negative litres for each sub-meter's.

    A discharge meter measures the same water again, so it counts only where there is no other. Never save these.
    """
    usage = _less_sub_meters(Q(supply_point=point), Q(main_supply_point=point))
    for spid, starts, until in pairings(point.periods.all()):
        usage += _within(_less_sub_meters(Q(supply_point__spid=spid), Q(main_supply_point__spid=spid)), starts, until)
    return [stretch for stretch in usage if not stretch.service] or usage


def _less_sub_meters(own: Q, as_main: Q) -> list[Usage]:
    usage = list(Usage.objects.filter(own))
    for link in MeterPeriod.objects.filter(as_main):
        theirs = Usage.objects.filter(supply_point=link.supply_point_id, meter=link.meter_id, litres__isnull=False)
        for stretch in _within(theirs, link.starts, link.until):
            stretch.litres, stretch.service = -(stretch.litres or 0), ""
            usage.append(stretch)
    return usage


def _within(usage: Iterable[Usage], starts: date, until: date) -> Iterator[Usage]:
    for stretch in usage:
        stretch.starts, stretch.until = max(stretch.starts, starts), min(stretch.until, until)
        if stretch.starts < stretch.until:
            yield stretch


def volume_in(usage: Iterable[Usage | UsageRow], first: date, last: date) -> Volume:
    volumes = {False: Decimal(0), True: Decimal(0)}
    days: set[int] = set()
    for stretch in usage:
        shared = range(max(stretch.starts, first).toordinal(), min(stretch.until.toordinal(), last.toordinal() + 1))
        if shared and stretch.litres is not None:
            volumes[stretch.is_estimate] += Decimal(stretch.litres * len(shared)) / (stretch.days * 1000)
            days.update(shared if stretch.litres >= 0 else ())
    # A sub-meter may be measured on days when its main meter is estimated, or the other way about.
    total = max(volumes[False] + volumes[True], Decimal(0))
    measured = min(max(volumes[False], Decimal(0)), total)
    return Volume(measured, total - measured, len(days))


def yearly_volume(point: SupplyPoint, day: date) -> Decimal | None:
    """The last twelve months' use, scaled up if it has been metered for less. None with nothing to go by."""
    usage = supply_usage(point)
    volume = volume_in(usage, day - timedelta(YEAR), day - timedelta(1))
    if not volume.days:
        volume = volume_in(usage, day, day)
    return _whole(volume.m3 * YEAR / volume.days) if volume.days else None


def readings_of(meter: Meter) -> list[Reading]:
    return [Reading(*row) for row in meter.reads.accepted().order_by("day").values_list("day", "value")]


def yearly_use_of(meter: Meter) -> int | None:
    use = usual_use(meter, readings_of(meter)).m3_in(YEAR)
    return None if use is None else int(_whole(use))


def propose_allowance(point: SupplyPoint, first: date, last: date) -> Allowance:
    """What was recorded in the period beyond the rate that the meters measured in the year before it."""
    usage = supply_usage(point)
    measured = [stretch for stretch in usage if not stretch.is_estimate]
    past = volume_in(measured, first - timedelta(YEAR), first - timedelta(1))
    if not past.days:
        raise RefusalError(f"There are no reads in the year before {long_date(first)} to compare this period with.")
    days = (last - first).days + 1
    recorded, usual = _whole(volume_in(usage, first, last).m3), _whole(past.m3 * days / past.days)
    explanation = (
        f"{figure(recorded)} m³ was recorded in these {days} days. At the rate of the {past.days} days measured "
        f"before them, {figure(usual)} m³ would be usual."
    )
    return Allowance(max(recorded - usual, Decimal(0)), recorded, usual, explanation)


def _whole(m3: Decimal) -> Decimal:
    return m3.quantize(Decimal(1), ROUND_HALF_UP)


def usage_rows(
    meter: Meter, readings: Sequence[Reading], since: date = date.min, *, with_basis: bool = True
) -> Iterator[UsageRow]:
    """A meter's stretches, split where its size changed. The basis is slow to pack, and no price depends on it."""
    which = (meter.supply_point_id, meter.pk, meter.service)
    by_day = {reading.day: reading for reading in readings} if with_basis else {}
    resized = sorted(map(date.fromisoformat, meter.former_sizes))
    for starts, until, use, is_estimate in stretches(meter, readings, since):
        first = starts
        for end in (*(day for day in resized if starts < day < until), until) if resized else (until,):
            basis = pack_basis(meter, first, end, by_day.get(starts), by_day.get(until)) if with_basis else ""
            size = meter.size_on(first) if resized else meter.size_mm
            yield UsageRow(*which, size, first, end, *use, is_estimate, basis)
            first = end
