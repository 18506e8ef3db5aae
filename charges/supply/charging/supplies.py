"""Fetching what the register holds about a set of supply points in one month, and about those that they depend on."""

from collections import ChainMap, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, MutableMapping
from copy import copy
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

from django.db.models import Model, Q, QuerySet, TextField
from django.db.models.functions import Cast

from charges.supply.models import (
    Meter,
    MeterPeriod,
    MeterPeriodRow,
    Period,
    SupplyPoint,
    Tranche,
    Usage,
    UsageRow,
    VolumeAdjustment,
)
from charges.supply.models.bulk import Among
from portal.core.months import add_months

RowT = TypeVar("RowT", "PeriodRow", UsageRow, "AdjustmentRow", MeterPeriodRow)
# Picks rows by the column that holds their supply point.
Which = Callable[[str], Q]
# Picks periods by the JSON of their services.
IsAlike = Callable[[str], bool]


class PeriodRow(NamedTuple):
    supply_point_id: int
    starts: date
    until: date
    retailer_id: int
    is_vacant: bool
    connection: str
    # Left as text, which is the key to the plans that supply points share.
    services_json: str
    paired_with_id: str | None = None


class AdjustmentRow(NamedTuple):
    supply_point_id: int
    first_day: date
    last_day: date
    service: str
    litres: int


class Instead(NamedTuple):
    """Rows for all time that take the place of some supply points' stored ones, by the supply point's id."""

    periods: Mapping[int, list[PeriodRow]] = {}
    usage: Mapping[int, list[UsageRow]] = {}
    adjustments: Mapping[int, list[AdjustmentRow]] = {}
    meter_periods: Mapping[int, list[MeterPeriodRow]] = {}


class Supplies:
    """What prices `spids` from `first` up to `end`. Each mapping is by the supply point's id.

    Each query reads one range of one index, with no join, so its cost does not grow with the market's size.
    """

    def __init__(self, spids: dict[int, str], first: date, end: date, which: Which, instead: Instead) -> None:
        self.spids, self.first, self.end, self.instead = spids, first, end, instead
        self.periods: dict[int, list[PeriodRow]] = {}
        self.usage: MutableMapping[int, list[UsageRow]] = {}
        self.meter_periods: dict[int, list[MeterPeriodRow]] = {}
        # The meter periods that name the supply point as their main one.
        self.sub_meters: dict[int, list[MeterPeriodRow]] = {}
        self._earlier: dict[date, list[Supplies]] = defaultdict(list)
        self._overlaid: Supplies | None = None

        adjustments = VolumeAdjustment.objects.filter(which("supply_point"), first_day__lt=end, last_day__gte=first)
        self.adjustments = rows_by_point(AdjustmentRow, adjustments)
        for point, rows in instead.adjustments.items():
            self.adjustments[point] = [row for row in rows if row.first_day < end and row.last_day >= first]
        # The id of each water supply point that another is paired with, by its SPID.
        self.pairs: dict[str, int] = {}
        self._metered: set[int] = set()
        self._fetched: set[int] = set()
        # The ids of all the supply points at a site, by each one's, for the sites that have been asked about.
        self._sites: dict[int, list[int]] = {}
        self.paired_periods = self._fetch(spids, which)

    def _fetch(self, ids: Collection[int], which: Which) -> list[PeriodRow]:
        """Fetches all that their volumes rest on, and gives the periods in which they are paired."""
        self._fetched.update(ids)
        self._fetch_use(ids, which)
        self._fetch_terms(ids, which)
        paired = [row for point in ids for row in self.periods.get(point, ()) if row[-1]]
        self._find_pairs({str(row[-1]) for row in paired})
        if water := set(self.pairs.values()) - self._metered:
            self._fetch_use(water, among(water))
            self._fetch_terms(water, among(water))
        if subs := {row.supply_point_id for rows in self.sub_meters.values() for row in rows} - self._metered:
            self._fetch_use(subs, among(subs))
        return paired

    def sources_of(self, point: int) -> set[int]:
        """The supply points whose meters its price has been found to rest on, itself among them."""
        site = self._sites.get(point, [point])
        paired = (row.paired_with_id for each in site for row in self.periods.get(each, ()))
        metered = {*site, *(self.pairs[spid] for spid in paired if spid)}
        return metered | {row.supply_point_id for each in metered for row in self.sub_meters.get(each, ())}

    def with_usage(self, usage: dict[int, list[UsageRow]]) -> Self:
        """The same, but for some supply points' usage. It makes no query."""
        other = copy(self)
        other.usage, other._overlaid = ChainMap(usage, self.usage), self
        other.instead = self.instead._replace(usage=usage)
        return other

    def earlier(self, point: int, since: date, is_alike: IsAlike) -> "Supplies":
        """Its rows back to `since`. Those of every supply point with a period that `is_alike` are fetched with them."""
        if self._overlaid:
            return self._overlaid.earlier(point, since, is_alike).with_usage(dict(self.instead.usage))
        fetched = self._earlier[since]
        if found := next((each for each in fetched if point in each.spids), None):
            return found
        ids = {point, *self._alike(is_alike)}.difference(*(each.spids for each in fetched))
        fetched.append(Supplies({each: self.spids[each] for each in ids}, since, self.end, among(ids), self.instead))
        return fetched[-1]

    def at_the_site(self, point: int, is_alike: IsAlike) -> list[PeriodRow]:
        """The periods of all the supply points at its premises, its own too, if there are others.

        The sites of every supply point with a period that `is_alike` are fetched with it.
        """
        if point not in self._sites:
            (self._overlaid or self)._fetch_sites({point, *self._alike(is_alike)} - self._sites.keys())
        ids = self._sites[point]
        return [row for each in ids for row in self.periods.get(each, ())] if len(ids) > 1 else []

    def _fetch_sites(self, ids: Collection[int]) -> None:
        premises, sites = SupplyPoint.objects.filter(Among("pk", ids)).values("premises"), defaultdict(list)
        for pk, site in SupplyPoint.objects.filter(premises__in=premises).values_list("pk", "premises"):
            sites[site].append(pk)
        self._sites |= {pk: together for together in sites.values() for pk in together}
        if others := self._sites.keys() - self._fetched:
            self._fetch(others, among(others))
            vars(self).pop("first_meters", None)

    def _alike(self, is_alike: IsAlike) -> list[int]:
        wanted = set(filter(is_alike, self._services))
        alike = [point for point, rows in self.periods.items() for row in rows if row.services_json in wanted]
        return [point for point in alike if point in self.spids]

    @cached_property
    def _services(self) -> set[str]:
        return {row.services_json for rows in self.periods.values() for row in rows}

    @cached_property
    def first_meters(self) -> dict[int, int]:
        """For a main supply point's meters that replaced another: the id of the first to stand in that place."""
        meters = Meter.objects.filter(Among("supply_point", self.sub_meters), replaces__isnull=False)
        first: dict[int, int] = {}
        for pk, replaced in meters.order_by("fitted_on", "pk").values_list("pk", "replaces"):
            first[pk] = first.get(replaced, replaced)
        return first

    @property
    def _days(self) -> Q:
        return Q(starts__lt=self.end, until__gt=self.first)

    def _periods(self, ids: Collection[int], which: Which) -> dict[int, list[PeriodRow]]:
        periods = Period.objects.filter(which("supply_point"), self._days).order_by()
        stored = rows_by_point(PeriodRow, periods.annotate(services_json=Cast("services", TextField())))
        return _replaced(stored, self.instead.periods, ids)

    def _fetch_use(self, ids: Collection[int], which: Which) -> None:
        self.periods |= self._periods(ids, which)
        is_all_given = all(each in self.instead.usage for each in ids)
        stored = (
            {} if is_all_given else rows_by_point(UsageRow, Usage.objects.filter(which("supply_point"), self._days))
        )
        self.usage.update(_replaced(stored, self.instead.usage, ids))

    def _fetch_terms(self, ids: Collection[int], which: Which) -> None:
        # Two queries, since the planner would read the whole table to answer both at once.
        periods, instead = MeterPeriod.objects.filter(self._days).order_by(), self.instead.meter_periods
        ids = set(ids) - self._metered
        self._metered |= ids
        own = _replaced(rows_by_point(MeterPeriodRow, periods.filter(which("supply_point"))), instead, ids)
        self.meter_periods |= {point: rows for point, rows in own.items() if rows and point in ids}
        below = rows_by_point(MeterPeriodRow, periods.filter(which("main_supply_point"))) | dict(instead)
        for row in (row for rows in below.values() for row in rows):
            if row.main_supply_point_id and row.main_supply_point_id in ids:
                self.sub_meters.setdefault(row.main_supply_point_id, []).append(row)

    def _find_pairs(self, named: set[str]) -> None:
        if named:
            self.pairs |= {spid: pk for pk, spid in self.spids.items() if spid in named}
        if elsewhere := named - self.pairs.keys():
            self.pairs.update(SupplyPoint.objects.filter(Among("spid", elsewhere)).values_list("spid", "pk"))


def among(ids: Iterable[int]) -> Which:
    ids = list(ids)
    return lambda column: Q(Among(column, ids))


def points_in(tranche: Tranche, only: Collection[int] | None = None) -> QuerySet[SupplyPoint]:
    points = SupplyPoint.objects.filter(wholesaler=tranche.wholesaler_id, id__range=(tranche.first_id, tranche.last_id))
    return (points if only is None else points.filter(id__in=only)).order_by("id")


def fetch_supplies(
    tranche: Tranche, only: Collection[int] | None = None, *, instead: Instead | None = None
) -> Supplies:
    def whole(column: str) -> Q:
        return Q(**{f"{column}__gte": tranche.first_id, f"{column}__lte": tranche.last_id})

    spids, month = dict(points_in(tranche, only).values_list("id", "spid")), tranche.month
    return Supplies(spids, month, add_months(month, 1), whole if only is None else among(only), instead or Instead())


def rows_by_point(row_type: type[RowT], rows: QuerySet[Model]) -> dict[int, list[RowT]]:
    """Fetches the columns that `row_type` names, grouped by the supply point's id."""
    grouped = defaultdict(list)
    for values in rows.values_list(*row_type._fields):
        row = tuple.__new__(row_type, values)  # Twice as quick as `_make`.
        grouped[row.supply_point_id].append(row)
    return dict(grouped)


def _replaced(
    stored: dict[int, list[RowT]], instead: Mapping[int, list[RowT]], ids: Collection[int]
) -> dict[int, list[RowT]]:
    return stored | {point: instead[point] for point in ids if point in instead} if instead else stored
