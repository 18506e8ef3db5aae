"""Fetching what the register holds about a set of supply points in one month."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import NamedTuple, TypeVar

from django.db.models import Model, Q, QuerySet, TextField
from django.db.models.functions import Cast

from charges.supply.models import Period, SupplyPoint, Tranche, Usage, UsageRow, VolumeAdjustment
from portal.core.months import add_months

RowT = TypeVar("RowT", "PeriodRow", UsageRow, "AdjustmentRow")


class PeriodRow(NamedTuple):
    supply_point_id: int
    starts: date
    until: date
    retailer_id: int
    is_vacant: bool
    connection: str
    # Left as text, which is the key to the plans that supply points share.
    services_json: str


class AdjustmentRow(NamedTuple):
    supply_point_id: int
    first_day: date
    last_day: date
    service: str
    litres: int


class Supplies(NamedTuple):
    """Each by the supply point's id."""

    spids: dict[int, str]
    periods: dict[int, list[PeriodRow]]
    usage: dict[int, list[UsageRow]]
    adjustments: dict[int, list[AdjustmentRow]]


def points_in(tranche: Tranche, only: Collection[int] | None = None) -> QuerySet[SupplyPoint]:
    points = SupplyPoint.objects.filter(wholesaler=tranche.wholesaler_id, id__range=(tranche.first_id, tranche.last_id))
    return (points if only is None else points.filter(id__in=only)).order_by("id")


def fetch_supplies(
    tranche: Tranche, only: Collection[int] | None = None, *, usage: dict[int, list[UsageRow]] | None = None
) -> Supplies:
    """Each query reads one range of one index, with no join, so its cost does not grow with the market's size.

    `usage` takes the place of what is stored.
    """
    month, end = tranche.month, add_months(tranche.month, 1)
    whole = Q(supply_point__gte=tranche.first_id, supply_point__lte=tranche.last_id)
    which = whole if only is None else Q(supply_point__in=only)
    periods = Period.objects.filter(which, starts__lt=end, until__gt=month).order_by()
    if usage is None:
        usage = rows_by_point(UsageRow, Usage.objects.filter(which, starts__lt=end, until__gt=month))
    return Supplies(
        dict(points_in(tranche, only).values_list("id", "spid")),
        rows_by_point(PeriodRow, periods.annotate(services_json=Cast("services", TextField()))),
        usage,
        rows_by_point(AdjustmentRow, VolumeAdjustment.objects.filter(which, first_day__lt=end, last_day__gte=month)),
    )


def rows_by_point(row_type: type[RowT], rows: QuerySet[Model]) -> dict[int, list[RowT]]:
    """Fetches the columns that `row_type` names, grouped by the supply point's id."""
    grouped = defaultdict(list)
    for values in rows.values_list(*row_type._fields):
        row = tuple.__new__(row_type, values)  # Twice as quick as `_make`.
        grouped[row.supply_point_id].append(row)
    return grouped
