"""Meters, allowances and doubts as a retailer may see them, with nothing that comes from another's days.

Each is cut as it is shown, so a switch that is backdated or undone needs nothing rewritten. Staff see them whole.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date, timedelta
from itertools import product

from charges.supply.models import FOREVER, Meter, MeterPeriod, Period, Read, SupplyPoint, VolumeAdjustment
from charges.supply.register.metering import without_figures
from portal.accounts.models import User

DAY = timedelta(1)
SHARED_ADJUSTMENT = "Your days' share of an adjustment for a longer period"


def meter_for(meter: Meter, periods: Sequence[Period], retailer_id: int | None) -> Meter:
    """As it stood on the retailer's last day. `periods` are all of its supply point's. Never save the result."""
    if retailer_id is None or all(period.retailer_id == retailer_id for period in periods):
        return meter
    until = max((period.until for period in periods if period.retailer_id == retailer_id), default=meter.fitted_on)
    shown = copy(meter)
    shown.size_mm = meter.size_on(until - DAY)
    shown.removed_on = meter.removed_on if meter.removed_on and meter.removed_on <= until else None
    # The estimate has no date, and an exchange sets it from the old meter's use.
    shown.yearly_estimate_m3 = None
    return shown


def terms_for(meter: Meter, retailer_id: int | None, periods: Iterable[Period] | None = None) -> list[MeterPeriod]:
    """Its terms, cut to its life and to the retailer's days in `periods` or its supply point's. Never save them."""
    if not (all_terms := meter.periods.all()):
        return []
    spells = [(date.min, FOREVER)]
    if retailer_id:
        spells = spells_of(meter.supply_point.periods.all() if periods is None else periods, retailer_id)
    shown = []
    for terms, (starts, until) in product(all_terms, spells):
        cut = copy(terms)
        cut.starts = max(terms.starts, starts, meter.fitted_on)
        cut.until = min(terms.until, until, meter.removed_on or FOREVER)
        shown += [cut] if cut.starts < cut.until else []
    return shown


def doubt_for(doubt: str, day: date, periods: Iterable[Period], retailer_id: int | None) -> str:
    """A doubt quotes earlier reads and the use that they show, so it loses its figures after another's days."""
    if doubt and retailer_id and any(each.starts < day and each.retailer_id != retailer_id for each in periods):
        return without_figures(doubt)
    return doubt


def doubt_of(read: Read, retailer_id: int | None) -> str:
    """For a list, prefetch `meter__supply_point__periods`."""
    if not (read.doubt and retailer_id):
        return read.doubt
    return doubt_for(read.doubt, read.day, read.meter.supply_point.periods.all(), retailer_id)


def adjustments_for(point: SupplyPoint, user: User) -> list[VolumeAdjustment]:
    """Newest first. Of one that crosses a switch, a retailer sees only the share that its own charges took."""
    adjustments = list(VolumeAdjustment.objects.visible_to(user).filter(supply_point=point).order_by("-first_day"))
    if not (user.retailer_id and adjustments):
        return adjustments
    spells = spells_of(point.periods.all(), user.retailer_id)
    shares = (_share(adjustment, *spell) for adjustment in adjustments for spell in reversed(spells))
    return [share for share in shares if share]


def spells_of(periods: Iterable[Period], retailer_id: int) -> list[tuple[date, date]]:
    """The retailer's unbroken runs of days, oldest first: each one's first day, and the day after its last."""
    spells: list[tuple[date, date]] = []
    for period in periods:
        if period.retailer_id == retailer_id:
            starts = spells.pop()[0] if spells and spells[-1][1] == period.starts else period.starts
            spells.append((starts, period.until))
    return spells


def _share(whole: VolumeAdjustment, starts: date, until: date) -> VolumeAdjustment | None:
    first, last = max(whole.first_day, starts), min(whole.last_day, until - DAY)
    if (first, last) == (whole.first_day, whole.last_day):
        return whole
    if last < first:
        return None
    litres = round(whole.litres * ((last + DAY - first) / (whole.last_day + DAY - whole.first_day)))
    return VolumeAdjustment(
        service=whole.service, first_day=first, last_day=last, litres=litres, reason=SHARED_ADJUSTMENT
    )
