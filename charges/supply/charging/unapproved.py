"""Pricing a supply point as it was before the changes that have not passed the second-person rule."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.db.models import Model

from charges.supply.charging.charged import Charged
from charges.supply.charging.pricing import PricedLine
from charges.supply.charging.supplies import AdjustmentRow, Instead, PeriodRow, RowT, Supplies, fetch_supplies
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import (
    Meter,
    MeterPeriod,
    MeterPeriodRow,
    Period,
    Tranche,
    UnapprovedChange,
    VolumeAdjustment,
)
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


def as_before(tranche: Tranche, changes: Sequence[UnapprovedChange]) -> Supplies:
    """One supply point without these changes, at today's reads. A month first run later lacks only an allowance."""
    periods, usage, meter_periods, adjustments = {}, {}, {}, {}
    for change in reversed(changes):  # So that each changed supply point's oldest is the one that stands.
        point = change.changed_point_id
        adjustments[point] = [_row(AdjustmentRow, each) for each in change.former(VolumeAdjustment)]
        if tranche.pk and tranche.pk <= change.last_tranche_id:
            periods[point] = [
                PeriodRow(
                    point,
                    p.starts,
                    p.until,
                    p.retailer_id,
                    p.is_vacant,
                    p.connection,
                    json.dumps(p.services),
                    p.paired_with_id,
                )
                for p in change.former(Period)
            ]
            meters = change.former(Meter)
            usage[point] = [row for meter in meters for row in usage_rows(meter, _readings(meter), with_basis=False)]
            meter_periods[point] = [_row(MeterPeriodRow, each) for each in change.former(MeterPeriod)]
    instead = Instead(periods, usage, adjustments, meter_periods)
    return fetch_supplies(tranche, [changes[0].supply_point_id], instead=instead)


def without_falls(
    due: list[PricedLine], supplies: Supplies, charged: Charged, tranche: Tranche, changes: Sequence[UnapprovedChange]
) -> list[PricedLine]:
    """`due`, but with the former price for each retailer that the changes would leave paying less."""
    point, before = changes[0].supply_point_id, as_before(tranche, changes)
    try:
        former = charged.due_lines(point, before)
    except CannotChargeError:
        return due
    falling = (_by_retailer(former) - _by_retailer(due)).keys()
    if falling:  # The schedule shows what the lines were priced on.
        supplies.adjustments[point] = before.adjustments.get(point, [])
    return [*(line for line in former if line[0] in falling), *(line for line in due if line[0] not in falling)]


def _row(row_type: type[RowT], instance: Model) -> RowT:
    return row_type._make(getattr(instance, name) for name in row_type._fields)


def _readings(meter: Meter) -> list[Reading]:
    return [each for each in readings_of(meter) if meter.fitted_on <= each.day <= (meter.removed_on or date.max)]


def _by_retailer(lines: Iterable[PricedLine]) -> Counter[int]:
    totals = Counter[int]()
    for retailer, *_, pence in lines:
        totals[retailer] += pence
    return totals
