"""Pricing a supply point's month, split wherever its history, its season or the tariff changes."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise

from charges.billing.ledger.explanations import ExplanationKey
from charges.engine import KnownFact
from charges.supply.charging.profiles import Profile, profiles_of
from charges.supply.charging.supplies import PeriodRow, Supplies
from charges.supply.charging.volumes import DAY, CannotChargeError, metered_parts
from charges.supply.models import Connection
from charges.tariffs.queries import Span, compiled
from portal.core.months import add_months
from portal.core.wording import long_date

REMOVED = Connection.REMOVED.value
NOTHING = Decimal(0)

# The retailer and the first and last days, then the price.
PricedLine = tuple[int, date, date, ExplanationKey, Decimal, int | None, int | None, int]


class MonthPricer:
    """Prices a month under the tariff versions that `spans` give its days."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self.spans = spans
        self._tariffs = [
            (first, last + DAY, year.pk if year else 0, compiled(year) if year else None) for first, last, year in spans
        ]

    def lines_of(self, point: int, supplies: Supplies) -> list[PricedLine]:
        """All of the month's lines, or `CannotChargeError`: a supply point is never charged in part."""
        lines: list[PricedLine] = []
        for period in supplies.periods.get(point, ()):
            _, starts, until, retailer, is_vacant, connection, services, paired = period
            if connection == REMOVED:
                continue
            for span_starts, span_until, year, tariff in self._tariffs:
                first = starts if starts > span_starts else span_starts
                end = until if until < span_until else span_until
                if first >= end:
                    continue
                if tariff is None:
                    raise CannotChargeError(f"There is no published tariff for {long_date(first)}.")
                for profile in profiles_of(year, tariff, services, connection, is_vacant):
                    if not profile.is_plain:
                        lines += _lines(profile, supplies, period, first, end)
                    elif not profile.is_metered:
                        head = (retailer, first, end - DAY)
                        lines += [head + price for price in profile.unmetered((end - first).days)]
                    else:
                        for day, after, sizes, volume in metered_parts(
                            profile.measure, supplies, point, paired, first, end
                        ):
                            head = (retailer, day, after - DAY)
                            lines += [
                                head + each for each in profile.price(profile.plans(sizes), (after - day).days, volume)
                            ]
        return lines


def _lines(profile: Profile, supplies: Supplies, period: PeriodRow, first: date, end: date) -> list[PricedLine]:
    """For a service whose price depends on the dates, on the site's other supply points, or on other volumes."""
    point, lines = period.supply_point_id, list[PricedLine]()
    for starts, until, season, pays in _stretches(profile, supplies, point, first, end):
        if not profile.is_metered:
            prices = profile.unmetered((until - starts).days, starts if profile.is_dated else None, season, pays)
            lines += [(period.retailer_id, starts, until - DAY, *price) for price in prices]
            continue
        parts = metered_parts(profile.measure, supplies, point, period.paired_with_id, starts, until)
        for day, after, sizes, volume in parts:
            plans, days, volumes = profile.plans(sizes, season, pays), (after - day).days, {}
            if profile.effluent:
                volumes[KnownFact.EFFLUENT.value] = _volume(profile.effluent, supplies, period, day, after)
            if profile.may_add_up and plans[0].adds_up(days=days, volume_m3=volume):
                volumes |= _earlier_volumes(profile, supplies, point, day)
            prices = profile.price(plans, days, volume, day if profile.is_dated else None, volumes)
            head = (period.retailer_id, day, after - DAY)
            lines += [head + price for price in prices]
    return lines


def _stretches(
    profile: Profile, supplies: Supplies, point: int, first: date, end: date
) -> list[tuple[date, date, str | None, bool]]:
    """The days, split where the season changes or the site's charges pass to or from this supply point."""
    seasons = profile.tariff.seasons_of(profile.service, first, end - DAY) if profile.is_dated else [(first, None)]
    at_the_site = supplies.neighbours.get(point) if profile.is_per_site else None
    if len(seasons) == 1 and not at_the_site:
        return [(first, end, seasons[0][1], True)]
    edges = {day for day, _ in seasons} | {day for row in at_the_site or () for day in (row.starts, row.until)}

    def state_on(day: date) -> tuple[str | None, bool]:
        season = next(value for starts, value in reversed(seasons) if starts <= day)
        return season, not at_the_site or _payer(profile, at_the_site, day) == point

    changes = [(next(days), state) for state, days in groupby(sorted(d for d in edges if first <= d < end), state_on)]
    return [(starts, until, *state) for (starts, state), (until, _) in pairwise([*changes, (end, (None, True))])]


def _payer(profile: Profile, at_the_site: Sequence[PeriodRow], day: date) -> int:
    """The id of the supply point that pays the site's charges for this service. Of equals, the first registered."""
    claims = (
        (theirs.claim_to_the_site, -row.supply_point_id)
        for row in at_the_site
        if row.starts <= day < row.until
        for theirs in _same_service(profile, row)
    )
    return -max(claims)[1]


def _same_service(profile: Profile, period: PeriodRow) -> Iterator[Profile]:
    """The period's profile for the same service and tariff, if it was charged for that service."""
    if period.connection != REMOVED:
        tariff = profile.tariff
        for each in profiles_of(profile.year, tariff, period.services_json, period.connection, period.is_vacant):
            if tariff.portal_code(each.service) == tariff.portal_code(profile.service):
                yield each


def _volume(profile: Profile, supplies: Supplies, period: PeriodRow, first: date, end: date) -> Decimal:
    parts = metered_parts(profile.measure, supplies, period.supply_point_id, period.paired_with_id, first, end)
    return sum((part.volume_m3 for part in parts), NOTHING)


def _earlier_volumes(profile: Profile, supplies: Supplies, point: int, day: date) -> dict[str, Decimal]:
    """The service's volume, and the effluent's, from the tariff year's first day up to `day`, on today's reads."""
    # A draft is tried on an earlier year's months, so the year starts on the anniversary.
    since = profile.tariff.document.starts
    since = add_months(since, 12 * (day.year - since.year))
    since = since if since <= day else add_months(since, -12)
    volume = effluent = NOTHING
    if since < day:
        year = supplies.earlier(point, since, lambda row: any(each.adds_up for each in _same_service(profile, row)))
        for period in year.periods.get(point, ()):
            first, end = max(period.starts, since), min(period.until, day)
            for then in _same_service(profile, period) if first < end else ():
                volume += _volume(then, year, period, first, end)
                effluent += _volume(then.effluent, year, period, first, end) if then.effluent else 0
    return {KnownFact.EARLIER_VOLUME.value: volume, KnownFact.EARLIER_EFFLUENT.value: effluent}
