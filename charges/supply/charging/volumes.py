"""Splitting a metered service's days where its meters change, and finding each part's volume."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from charges.supply.charging.supplies import AdjustmentRow, Supplies
from charges.supply.models import MeterPeriodRow, UsageRow
from charges.supply.register.measures import WHOLE, Measure, is_in_use
from portal.core.errors import RefusalError
from portal.core.wording import long_date

DAY = timedelta(1)
TENTH_OF_A_LITRE = Decimal("0.0001")
NO_VOLUME = "Its {} needs two reads, or a yearly volume estimate, to give a volume."

Sizes = tuple[int | None, ...]


class Part(NamedTuple):
    """Days with the same meters. `sizes` are the chargeable ones."""

    starts: date
    until: date
    sizes: Sizes
    volume_m3: Decimal


class CannotChargeError(RefusalError):
    """The supply point's month waits, for this reason, while the others go on."""


def metered_parts(
    measure: Measure, supplies: Supplies, point: int, paired_spid: str | None, first: date, end: date
) -> list[Part]:
    """Every day from `first` up to `end` is in exactly one part. The days lie within one of the point's periods."""
    adjustments: Sequence[AdjustmentRow] = supplies.adjustments.get(point, ())
    if adjustments:
        adjustments = [row for row in adjustments if row.service in ("", measure.service)]
    if measure.calculated_m3 is not None:
        return [_calculated(measure, measure.calculated_m3, adjustments, first, end)]
    usage = supplies.usage.get(point, [])
    if paired_spid and measure.follows_pair:
        usage = usage + supplies.usage.get(supplies.pairs[paired_spid], [])
    if not adjustments and (part := _of_one_meter(measure, supplies, point, usage, first, end)):
        return [part]
    usage = [row for row in usage if row.starts < end and row.until > first]
    return _Meters(measure, supplies, point, usage).parts(adjustments, first, end, paired_spid)


def _of_one_meter(
    measure: Measure, supplies: Supplies, point: int, usage: Sequence[UsageRow], first: date, end: date
) -> Part | None:
    """The usual case, in whole numbers for speed: one meter on the same terms throughout, with no sub-meter."""
    if not usage:
        return None
    owner, meter, service, size = usage[0][:4]
    if owner in supplies.sub_meters or (service and service != measure.service):
        return None
    terms = None
    if owner in supplies.meter_periods:
        terms = _terms_of(meter, supplies.meter_periods[owner], first, end)
    if (terms and (terms.starts > first or terms.until < end)) or (
        owner != point and not _is_always_in_use(supplies, owner)
    ):
        return None
    share = measure.share_of(service, terms) if terms or service else measure.share

    top, bottom, days_measured, is_estimated = 0, 1, 0, measure.is_in_use
    for _, its_meter, _, its_size, starts, until, litres, days, is_estimate, _ in usage:
        if its_meter != meter or its_size != size or litres is None:
            return None
        if (shared := ((until if until < end else end) - (starts if starts > first else first)).days) <= 0:
            continue
        days_measured += shared
        if is_estimated or not is_estimate:
            top, bottom = top * days + litres * shared * bottom, bottom * days
    if days_measured < (end - first).days:
        return None
    top, bottom = (top, bottom) if share is WHOLE else (top * share.numerator, bottom * share.denominator)
    return Part(first, end, (measure.size_of(size, terms) if terms else size,), _cubic_metres(top, bottom))


def _terms_of(meter: int, periods: Iterable[MeterPeriodRow], first: date, end: date) -> MeterPeriodRow | None:
    """Any that hold on some of the days."""
    for each in periods:
        if each.meter_id == meter and each.starts < end and each.until > first:
            return each
    return None


def _is_always_in_use(supplies: Supplies, point: int) -> bool:
    for _, _, _, _, is_vacant, connection, services, _ in supplies.periods.get(point, ()):
        if not is_in_use(connection, is_vacant, services):
            return False
    return True


def _calculated(
    measure: Measure, yearly_m3: Fraction, adjustments: Iterable[AdjustmentRow], first: date, end: date
) -> Part:
    """An agreed volume is an estimate, and an allowance on the water does not alter it."""
    litres = yearly_m3 * 1000 * (end - first).days / measure.days_in_year if measure.is_in_use else Fraction(0)
    litres += sum(_litres_of(row, first, end) for row in adjustments if row.service)
    return Part(first, end, (), _cubic_metres(*litres.as_integer_ratio()))


def sub_meter_use(link: MeterPeriodRow, supplies: Supplies) -> Iterator[tuple[date, date, Fraction | None]]:
    """Stretches of days, each with the litres a day that come off the main meter: None with nothing to go by.

    It is estimated only while its own supply point is in use, as that one's charges are.
    """
    for row in supplies.usage.get(link.supply_point_id, ()):
        if row.meter_id == link.meter_id:
            first, end = max(row.starts, link.starts), min(row.until, link.until)
            for starts, until in _days_in_use(supplies, row.supply_point_id) if row.is_estimate else [(first, end)]:
                if max(starts, first) < min(until, end):
                    yield (
                        max(starts, first),
                        min(until, end),
                        None if row.litres is None else Fraction(row.litres, row.days),
                    )


def _days_in_use(supplies: Supplies, point: int) -> list[tuple[date, date]]:
    periods = supplies.periods.get(point, ())
    return [(row.starts, row.until) for row in periods if is_in_use(row.connection, row.is_vacant, row.services_json)]


class _Meters:
    """Any number of meters, with their sub-meters, taken in stretches of days in which nothing changes."""

    def __init__(self, measure: Measure, supplies: Supplies, point: int, usage: Sequence[UsageRow]) -> None:
        self._measure, self._supplies, self._usage = measure, supplies, usage
        owners = {row.supply_point_id for row in usage}
        self._terms = [row for owner in owners for row in supplies.meter_periods.get(owner, ())]
        links = (link for owner in owners for link in supplies.sub_meters.get(owner, ()))
        self._subs = [(link, *use) for link in links for use in sub_meter_use(link, supplies)]
        self._in_use = {owner: _days_in_use(supplies, owner) for owner in owners - {point}}

    def parts(
        self, adjustments: Sequence[AdjustmentRow], first: date, end: date, paired_spid: str | None
    ) -> list[Part]:
        found: list[tuple[date, date, dict[int, int | None], Fraction]] = []
        for starts, until in pairwise(sorted({first, end, *(day for day in self._edges() if first < day < end)})):
            meters = self._in_place(starts)
            if not meters:
                whose = (
                    f"neither it nor {paired_spid} had a" if paired_spid and self._measure.follows_pair else "had no"
                )
                raise CannotChargeError(f"It is charged by meter, and {whose} meter on {long_date(starts)}.")
            sizes = {row.meter_id: self._measure.size_of(row.size_mm, terms) for row, _, terms in meters}
            litres = self._litres(meters, adjustments, starts, until)
            if found and found[-1][2] == sizes:
                starts, _, _, earlier = found.pop()
                litres += earlier
            found.append((starts, until, sizes, litres))
        return [
            Part(starts, until, tuple(sizes.values()), _cubic_metres(*litres.as_integer_ratio()))
            for starts, until, sizes, litres in found
        ]

    def _edges(self) -> Iterator[date]:
        for rows in (self._usage, self._terms):
            for row in rows:
                yield from (row.starts, row.until)
        for _, starts, until, _ in self._subs:
            yield from (starts, until)
        for spans in self._in_use.values():
            for span in spans:
                yield from span

    def _in_place(self, day: date) -> list[tuple[UsageRow, str, MeterPeriodRow | None]]:
        terms = {row.meter_id: row for row in self._terms if row.starts <= day < row.until}
        in_place = sorted((row for row in self._usage if row.starts <= day < row.until), key=lambda row: row.meter_id)
        return self._measure.chosen([(row, row.service, terms.get(row.meter_id)) for row in in_place])

    def _litres(
        self,
        meters: Sequence[tuple[UsageRow, str, MeterPeriodRow | None]],
        adjustments: Sequence[AdjustmentRow],
        first: date,
        end: date,
    ) -> Fraction:
        measure, daily = self._measure, Fraction(0)
        shares = [measure.share_of(service, terms) for _, service, terms in meters]
        for (row, _, _), share in zip(meters, shares, strict=True):
            if share:
                daily += share * self._daily(row, first)
        # An adjustment is of metered water, so only as much of it reaches the sewer as of the rest.
        scale = {False: max(shares), True: max(shares) if measure.is_sewerage else WHOLE}
        adjusted = (_litres_of(row, first, end) * scale[bool(row.service)] for row in adjustments)
        return daily * (end - first).days + sum(adjusted)

    def _daily(self, row: UsageRow, day: date) -> Fraction:
        """The litres a day through a meter, less its sub-meters'."""
        if row.is_estimate and not self._is_estimated(row.supply_point_id, day):
            return Fraction(0)
        if row.litres is None:
            raise CannotChargeError(NO_VOLUME.format("meter"))
        litres = Fraction(row.litres, row.days)
        for link, starts, until, daily in self._subs:
            if starts <= day < until and self._main_of(link, day) == row.meter_id:
                if daily is None:
                    raise CannotChargeError(NO_VOLUME.format("sub-meter"))
                litres -= daily
        return litres

    def _is_estimated(self, owner: int, day: date) -> bool:
        """A paired supply point's meter is estimated while both are in use, or this one is known to be."""
        if owner not in self._in_use or self._measure.is_known_in_use:
            return self._measure.is_in_use
        return self._measure.is_in_use and any(starts <= day < until for starts, until in self._in_use[owner])

    def _main_of(self, link: MeterPeriodRow, day: date) -> int | None:
        """The main meter, or whichever stands in its place that day. Failing that, its supply point's oldest."""
        theirs = [row for row in self._usage if row.supply_point_id == link.main_supply_point_id]
        in_place = [row for row in theirs if row.starts <= day < row.until and row.meter_id != link.meter_id]
        ids = [row.meter_id for row in sorted(in_place, key=lambda row: (row.service, row.meter_id))]
        if len(ids) > 1 and (main := link.main_meter_id):
            first_meters = self._supplies.first_meters
            ids.sort(key=lambda pk: first_meters.get(pk, pk) != first_meters.get(main, main))
        return ids[0] if ids else None


def _litres_of(adjustment: AdjustmentRow, first: date, end: date) -> Fraction:
    _, starts, last, _, litres = adjustment
    shared = (min(last + DAY, end) - max(starts, first)).days
    return Fraction(litres * max(shared, 0), (last - starts).days + 1)


def _cubic_metres(top: int, bottom: int) -> Decimal:
    """Litres as an exact fraction, rounded once, half up, to four places of a cubic metre, and never below zero."""
    return TENTH_OF_A_LITRE * ((20 * top + bottom) // (2 * bottom) if top > 0 else 0)
