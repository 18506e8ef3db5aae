"""Fetching what the register holds about a set of supply points in one month."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast

from charges.supply.models import Period, SupplyPoint, Tranche, Usage, VolumeAdjustment
from portal.core.months import add_months

# The supply point's id, then starts, until, retailer, is_vacant, connection, and the services as JSON text.
PeriodRow = tuple[int, date, date, int, bool, str, str]
# The supply point's id, then starts, until, meter, size_mm, service, litres, days and is_estimate.
UsageRow = tuple[int, date, date, int, int | None, str, int | None, int, bool]
# The supply point's id, then first_day, last_day, service and litres.
AdjustmentRow = tuple[int, date, date, str, int]

PERIOD = ("supply_point", "starts", "until", "retailer", "is_vacant", "connection")
USAGE = ("supply_point", "starts", "until", "meter", "size_mm", "service", "litres", "days", "is_estimate")
ADJUSTMENT = ("supply_point", "first_day", "last_day", "service", "litres")


class Supplies(NamedTuple):
    """Each by the supply point's id."""

    spids: dict[int, str]
    periods: dict[int, list[PeriodRow]]
    usage: dict[int, list[UsageRow]]
    adjustments: dict[int, list[AdjustmentRow]]


def fetch_supplies(tranche: Tranche, only: Collection[int] | None = None) -> Supplies:
    """Each query reads one range of one index, with no join, so its cost does not grow with the market's size."""
    month, end = tranche.month, add_months(tranche.month, 1)
    points = SupplyPoint.objects.filter(wholesaler=tranche.wholesaler_id, id__range=(tranche.first_id, tranche.last_id))
    which = Q(supply_point__gte=tranche.first_id, supply_point__lte=tranche.last_id)
    if only is not None:
        points, which = points.filter(id__in=only), Q(supply_point__in=only)
    periods = Period.objects.filter(which, starts__lt=end, until__gt=month).order_by()
    usage = Usage.objects.filter(which, starts__lt=end, until__gt=month)
    adjustments = VolumeAdjustment.objects.filter(which, first_day__lt=end, last_day__gte=month)
    return Supplies(
        dict(points.order_by("id").values_list("id", "spid")),
        _by_point(periods.values_list(*PERIOD, Cast("services", TextField()))),
        _by_point(usage.values_list(*USAGE)),
        _by_point(adjustments.values_list(*ADJUSTMENT)),
    )


def _by_point(rows: QuerySet[Any, Any]) -> dict[int, list[Any]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row[0]].append(row)
    return grouped
