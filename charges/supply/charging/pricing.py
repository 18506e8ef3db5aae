"""Pricing a supply point's month, split wherever its history, its season or the tariff changes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from itertools import groupby, pairwise
from typing import NamedTuple

from charges.billing.ledger.explanations import ExplanationKey
from charges.engine import KnownFact, Tariff
from charges.supply.charging.profiles import Profile, profiles_of
from charges.supply.charging.supplies import PeriodRow, Supplies
from charges.supply.charging.volumes import DAY, CannotChargeError, metered_parts
from charges.supply.models import Connection
from charges.tariffs.queries import Span, compiled
from portal.core.months import add_months
from portal.core.wording import long_date

CONNECTED, REMOVED = Connection.CONNECTED.value, Connection.REMOVED.value
NOTHING = Decimal(0)

# The retailer and the first and last days, then the price.
PricedLine = tuple[int, date, date, ExplanationKey, Decimal, int | None, int | None, int]


# A version's first day, the day after its last, its id, and its tariff if the days have one.
Version = tuple[date, date, int, Tariff | None]


class Stretch(NamedTuple):
    """Days with one season, on which the supply point either pays its site's charges or does not."""

    starts: date
    until: date
    season: str | None
    pays_for_site: bool = True


class MonthPricer:
    """Prices a month under the tariff versions that `spans` give its days."""

    def __init__(self, spans: Sequence[Span], what: str = "tariff") -> None:
        self.spans, self._what = spans, what
        self._versions: list[Version] = [
            (first, last + DAY, year.pk if year else 0, compiled(year) if year else None) for first, last, year in spans
        ]

    def lines_of(self, point: int, supplies: Supplies) -> list[PricedLine]:
        """All of the month's lines, or `CannotChargeError`: a supply point is never charged in part."""
        lines: list[PricedLine] = []
        for period in supplies.periods.get(point, ()):
            _, starts, until, _, is_vacant, connection, services, _ = period
            if connection == REMOVED:
                continue
            for span_starts, span_until, year, tariff in self._versions:
                first = starts if starts > span_starts else span_starts
                end = until if until < span_until else span_until
                if first >= end:
                    continue
                if tariff is None:
                    raise CannotChargeError(f"There is no published {self._what} for {long_date(first)}.")
                for profile in profiles_of(year, tariff, services, connection, is_vacant):
                    stretches = _seasons(tariff, profile.service, first, end)
                    if profile.may_pay_for_site:
                        stretches = _split_by_payer(profile, stretches, point, supplies)
                    for stretch in stretches:
                        _add_lines(lines, profile, supplies, period, stretch)
        return lines


def _add_lines(
    lines: list[PricedLine], profile: Profile, supplies: Supplies, period: PeriodRow, stretch: Stretch
) -> None:
    starts, until, season, pays_for_site = stretch
    point, _, _, retailer, _, _, _, paired_spid = period
    needs_volume, needs_dates, _, _, needs_earlier = profile.needs
    if not needs_volume:
        head = (retailer, starts, until - DAY)
        for price in profile.unmetered((until - starts).days, starts if needs_dates else None, season, pays_for_site):
            lines.append(head + price)
        return
    for day, after, sizes, volume in metered_parts(profile.measure, supplies, point, paired_spid, starts, until):
        days, first, head = (after - day).days, day if needs_dates else None, (retailer, day, after - DAY)
        prices = profile.usual_price(sizes, season, pays_for_site, days, first, volume)
        if prices is None:
            plans, volumes = profile.plans(sizes, season, pays_for_site), {}
            if profile.effluent:
                volumes[KnownFact.EFFLUENT.value] = _volume(profile.effluent, supplies, period, day, after)
            if needs_earlier and plans[0].adds_up(days=days, volume_m3=volume, first=first):
                volumes |= _earlier_volumes(profile, supplies, point, day)
            prices = profile.price(plans, days, volume, first, volumes)
        for price in prices:
            lines.append(head + price)


@lru_cache(maxsize=4096)
def _seasons(tariff: Tariff, service: str, first: date, end: date) -> Sequence[Stretch]:
    starts = tariff.seasons_of(service, first, end - DAY) if service in tariff.dated_services else [(first, None)]
    return [Stretch(day, until, season) for (day, season), (until, _) in pairwise([*starts, (end, None)])]


def _split_by_payer(profile: Profile, seasons: Sequence[Stretch], point: int, supplies: Supplies) -> Sequence[Stretch]:
    """Splits them again where the site's charges pass to or from this supply point."""
    at_the_site = supplies.at_the_site(point, partial(_may_pay_for_site, profile.year, profile.tariff))
    if not at_the_site:
        return seasons
    split = []
    for first, end, season, _ in seasons:
        edges = {first} | {day for row in at_the_site for day in (row.starts, row.until) if first < day < end}
        pays_on = {day: _payer(profile, at_the_site, day, season, supplies) == point for day in sorted(edges)}
        changes = [(next(days), pays) for pays, days in groupby(pays_on, pays_on.__getitem__)]
        split += [Stretch(day, until, season, pays) for (day, pays), (until, _) in pairwise([*changes, (end, True)])]
    return split


def _payer(
    profile: Profile, at_the_site: Sequence[PeriodRow], day: date, season: str | None, supplies: Supplies
) -> int:
    """The id of the supply point that pays the site's charges for this service. Of equals, the first registered."""
    claims = (
        (theirs.claim_to_the_site(season, uses_water=_uses_water(theirs, row, supplies)), -row.supply_point_id)
        for row in at_the_site
        if row.starts <= day < row.until
        for theirs in _same_service(profile, row)
    )
    return -max(claims)[1]


def _uses_water(profile: Profile, period: PeriodRow, supplies: Supplies) -> bool:
    """Empty premises may pay only if their meter moved."""
    if profile.measure.is_in_use or not profile.needs.volume:
        return profile.measure.is_in_use
    with suppress(CannotChargeError):
        return (
            _volume(profile, supplies, period, max(period.starts, supplies.first), min(period.until, supplies.end)) > 0
        )
    return False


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


@lru_cache(maxsize=50_000)
def _adds_up(year: int, tariff: Tariff, services_json: str) -> bool:
    return any(each.adds_up for each in profiles_of(year, tariff, services_json, CONNECTED, False))


@lru_cache(maxsize=50_000)
def _may_pay_for_site(year: int, tariff: Tariff, services_json: str) -> bool:
    return any(each.may_pay_for_site for each in profiles_of(year, tariff, services_json, CONNECTED, False))


def _earlier_volumes(profile: Profile, supplies: Supplies, point: int, day: date) -> dict[str, Decimal]:
    """The service's volume, and the effluent's, from the tariff year's first day up to `day`, on today's reads."""
    # A draft is tried on an earlier year's months, so the year starts on the anniversary.
    since = profile.tariff.document.starts
    since = add_months(since, 12 * (day.year - since.year))
    since = since if since <= day else add_months(since, -12)
    volume = effluent = NOTHING
    if since < day:
        year = supplies.earlier(point, since, partial(_adds_up, profile.year, profile.tariff))
        for period in year.periods.get(point, ()):
            first, end = max(period.starts, since), min(period.until, day)
            for then in _same_service(profile, period) if first < end else ():
                volume += _volume(then, year, period, first, end)
                effluent += _volume(then.effluent, year, period, first, end) if then.effluent else 0
    return {KnownFact.EARLIER_VOLUME.value: volume, KnownFact.EARLIER_EFFLUENT.value: effluent}
