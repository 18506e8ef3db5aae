"""A supply point's meters and links as its page shows them, cut to the days that the person may see."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import prefetch_related_objects

from charges.engine import WASTEWATER, family_of, is_metered
from charges.supply.models import FOREVER, Meter, MeterPeriod, Period, Read, SupplyPoint
from charges.supply.queries.links import paired_meters, paired_reads
from charges.supply.queries.overview import meters_with_last_read
from charges.supply.queries.own_days import meter_for, terms_for
from charges.supply.queries.points import period_nearest
from portal.accounts.models import User
from portal.core.wording import figure, long_date


class Link(NamedTuple):
    """Another supply point. It has no `url` if the person may not open it."""

    spid: str
    url: str
    days: str = ""


class TermsShown(NamedTuple):
    words: str
    main: Link | None
    days: str


class MeterShown(NamedTuple):
    """`pair` is the water supply point whose meter it is, if it is not this one's own."""

    meter: Meter
    last_read: Read | None
    terms: list[TermsShown]
    pair: Link | None


class MeterList:
    """`periods` are those of the supply point that the person may see."""

    def __init__(self, point: SupplyPoint, periods: Sequence[Period], user: User, today: date) -> None:
        self._point, self._periods, self._user, self._today = point, periods, user, today

    @property
    def meters(self) -> list[MeterShown]:
        found, retailer_id = meters_with_last_read(self._point, self._user), self._user.retailer_id
        all_periods = list(self._point.periods.all())
        if any(period.paired_with_id for period in self._periods):
            last_reads = {read.meter_id: read for read in paired_reads(self._periods).order_by("day")}
            theirs = paired_meters(self._periods).select_related("supply_point").order_by("-fitted_on", "-pk")
            found += [(meter_for(each, all_periods, retailer_id), last_reads.get(each.pk)) for each in theirs]
        prefetch_related_objects([meter for meter, _ in found], "periods__main_supply_point")
        return [
            MeterShown(
                meter,
                read,
                [self._terms(each, meter) for each in terms_for(meter, retailer_id, all_periods)],
                None if meter.supply_point_id == self._point.pk else self.link(meter.supply_point.spid),
            )
            for meter, read in found
        ]

    @property
    def sub_meters(self) -> list[Link]:
        links = self._point.sub_meter_periods.exclude(supply_point=self._point).select_related("supply_point", "meter")
        standing = (each for each in links if min(each.until, each.meter.removed_on or FOREVER) > self._last_day)
        shown = (
            self.link(each.supply_point.spid, self._days(each, each.meter)) for each in standing if self._may_see(each)
        )
        return list(dict.fromkeys(shown))

    @property
    def sewerage(self) -> list[Link]:
        """The supply points that are paired with this one."""
        paired = self._point.paired_periods.on(self._last_day).order_by("supply_point__spid")
        return [self.link(spid) for spid in paired.values_list("supply_point__spid", flat=True)]

    @property
    def water(self) -> Link | None:
        period = next((each for each in self._periods if each.starts <= self._last_day < each.until), None)
        return self.link(period.paired_with_id) if period and period.paired_with_id else None

    @property
    def is_unmetered_beside_a_meter(self) -> bool:
        """Fitting a water meter does not move its pair's tariff, which may be another wholesaler's to decide."""
        period = period_nearest(self._point, self._last_day)
        is_unmetered = any(family_of(code) == WASTEWATER and not is_metered(code) for code in period.services)
        return is_unmetered and paired_meters([period]).filter(removed_on=None).exists()

    @property
    def mains_without_a_meter(self) -> list[Link]:
        """The supply points whose meter one of its own is still a sub-meter of, though none is left there."""
        day = self._last_day
        links = self._point.meter_periods.filter(starts__lte=day, until__gt=day, meter__in=Meter.objects.on(day))
        mains = {each.main_supply_point for each in links.select_related("main_supply_point")}
        return [self.link(main.spid) for main in mains if main and not main.meters.on(day).exists()]

    def link(self, spid: str, days: str = "") -> Link:
        point = SupplyPoint.objects.visible_to(self._user).filter(spid=spid).first()
        return Link(spid, point.get_absolute_url() if point else "", days)

    @property
    def _last_day(self) -> date:
        """Today, or the nearest of the person's days."""
        first, until = min(each.starts for each in self._periods), max(each.until for each in self._periods)
        return max(first, min(self._today, until - timedelta(1)))

    def _may_see(self, terms: MeterPeriod) -> bool:
        return any(each.starts < terms.until and terms.starts < each.until for each in self._periods)

    def _terms(self, terms: MeterPeriod, meter: Meter) -> TermsShown:
        sizes = {"water": terms.water_size_mm, "sewerage": terms.sewerage_size_mm}
        words = [f"charged as {size} mm for {what}" for what, size in sizes.items() if size is not None]
        if terms.return_percent is not None:
            words.append(f"{figure(terms.return_percent)}% returns to the sewer")
        main = self.link(terms.main_supply_point.spid) if terms.main_supply_point else None
        return TermsShown(", ".join(words), main, self._days(terms, meter))

    def _days(self, terms: MeterPeriod, meter: Meter) -> str:
        begins = max(meter.fitted_on, min(each.starts for each in self._periods))
        ends = min(meter.removed_on or FOREVER, max(each.until for each in self._periods))
        starts = f"from {long_date(terms.starts)}" if terms.starts > begins else ""
        until = f"to {long_date(terms.until - timedelta(1))}" if terms.until < ends else ""
        return f"{starts} {until}".strip()
