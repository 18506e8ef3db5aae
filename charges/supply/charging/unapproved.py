"""Pricing a supply point as it was before the changes that have not passed the second-person rule."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from charges.supply.charging.charged import Charged
from charges.supply.charging.pricing import PricedLine
from charges.supply.charging.supplies import AdjustmentRow, PeriodRow, Supplies
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import Meter, Period, Tranche, UnapprovedChange, VolumeAdjustment
from charges.supply.queries.usage import readings_of, usage_rows
from charges.supply.register.metering import Reading
from portal.core.months import last_day


def unapproved_in(tranche: Tranche) -> dict[int, list[UnapprovedChange]]:
    """Oldest first, by the supply point's id. Read it after the register, so that no change is seen without its row."""
    changes = UnapprovedChange.objects.filter(
        supply_point__gte=tranche.first_id, supply_point__lte=tranche.last_id, since__lte=last_day(tranche.month)
    )
    by_point = defaultdict(list)
    for change in changes:
        by_point[change.supply_point_id].append(change)
    return dict(by_point)


def as_before(supplies: Supplies, tranche: Tranche, changes: Sequence[UnapprovedChange]) -> Supplies:
    """One supply point without these changes, at today's reads. A month first run later lacks only an allowance."""
    point, first, last = changes[0].supply_point_id, tranche.month, last_day(tranche.month)
    adjustments = [
        AdjustmentRow(point, each.first_day, each.last_day, each.service, each.litres)
        for each in changes[0].former(VolumeAdjustment)
        if each.first_day <= last and each.last_day >= first
    ]
    supplies = supplies._replace(adjustments={point: adjustments})
    if not (change := next((each for each in changes if tranche.pk and tranche.pk <= each.last_tranche_id), None)):
        return supplies
    periods = [
        PeriodRow(point, p.starts, p.until, p.retailer_id, p.is_vacant, p.connection, json.dumps(p.services))
        for p in change.former(Period)
    ]
    usage = [row for meter in change.former(Meter) for row in usage_rows(meter, _readings(meter), with_basis=False)]
    return supplies._replace(periods={point: periods}, usage={point: usage})


def without_falls(
    due: list[PricedLine], supplies: Supplies, charged: Charged, tranche: Tranche, changes: Sequence[UnapprovedChange]
) -> list[PricedLine]:
    """`due`, but with the former price for each retailer that the changes would leave paying less."""
    point, before = changes[0].supply_point_id, as_before(supplies, tranche, changes)
    try:
        former = charged.due_lines(point, before)
    except CannotChargeError:
        return due
    falling = (_by_retailer(former) - _by_retailer(due)).keys()
    if falling:  # The schedule shows what the lines were priced on.
        supplies.adjustments[point] = before.adjustments[point]
    return [*(line for line in former if line[0] in falling), *(line for line in due if line[0] not in falling)]


def _readings(meter: Meter) -> list[Reading]:
    return [each for each in readings_of(meter) if meter.fitted_on <= each.day <= (meter.removed_on or date.max)]


def _by_retailer(lines: Iterable[PricedLine]) -> Counter[int]:
    totals = Counter[int]()
    for retailer, *_, pence in lines:
        totals[retailer] += pence
    return totals
