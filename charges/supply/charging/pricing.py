"""Pricing a supply point's month, split wherever its history or the tariff changes."""

import json
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache

from charges import engine
from charges.billing.ledger.explanations import ExplanationKey
from charges.engine import KnownFact, Occupancy, is_metered
from charges.supply.charging.supplies import Supplies
from charges.supply.charging.volumes import DAY, CannotChargeError, Sizes, metered_parts
from charges.supply.models import Connection
from charges.supply.models.points import status_of
from charges.supply.models.services import GivenFacts, service_name
from charges.supply.queries.tariffs import meter_profiles, volume_fault
from charges.tariffs.queries import Span, compiled
from portal.core.wording import long_date

REMOVED = Connection.REMOVED.value
OCCUPIED = Occupancy.OCCUPIED
HUNDRED = Decimal(100)
_status_of = cache(status_of)

# The retailer and the first and last days, then the price.
PricedLine = tuple[int, date, date, ExplanationKey, Decimal, int | None, int | None, int]
# What a part of a month is charged: explanation, quantity, days, days in the year, and pence.
Price = tuple[ExplanationKey, Decimal, int | None, int | None, int]


class Profile:
    """A service with one set of facts, which many supply points share, under one tariff version."""

    __slots__ = ("_facts", "_plans", "_prices", "_tariff", "_year", "is_metered", "service")

    def __init__(self, year: int, tariff: engine.Tariff, service: str, facts: GivenFacts) -> None:
        self.service, self.is_metered = service, is_metered(tariff.portal_code(service))
        self._year, self._tariff, self._facts = year, tariff, facts
        self._plans: dict[Sizes, list[engine.Plan]] = {}
        self._prices: dict[int, list[Price]] = {}

    def unmetered(self, days: int) -> list[Price]:
        if days not in self._prices:
            if fault := volume_fault(self._tariff, self.service):
                raise CannotChargeError(fault)
            self._prices[days] = self._price(engine.plan(self._tariff, self.service, self._facts), days, None)
        return self._prices[days]

    def metered(self, days: int, sizes: Sizes, volume: Decimal) -> list[Price]:
        plans = self._plans.get(sizes)
        if plans is None:
            profiles = meter_profiles(self._facts, sizes, self._tariff, self.service)
            plans = self._plans[sizes] = [engine.plan(self._tariff, self.service, facts) for facts in profiles]
        prices = self._price(plans[0], days, volume)
        for further_meter in plans[1:]:
            prices += [price for price in self._price(further_meter, days, volume) if price[2]]
        return prices

    def _price(self, plan: engine.Plan, days: int, volume: Decimal | None) -> list[Price]:
        result, year, service = plan.price(days=days, volume_m3=volume), self._year, self.service
        if result.net is None:
            raise CannotChargeError(f"{service_name(service, self._tariff)}: {result.message}")
        return [
            ((explanation, year, service), quantity, charged, in_year, int(amount * HUNDRED))
            for explanation, quantity, amount, charged, in_year in result.lines
        ]


@lru_cache(maxsize=20_000)
def _profiles(year: int, tariff: engine.Tariff, services: str, status: Occupancy) -> list[Profile]:
    taken = sorted(json.loads(services).items())
    return [Profile(year, tariff, service, {**facts, KnownFact.STATUS: status}) for service, facts in taken]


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
        for _, starts, until, retailer, is_vacant, connection, services in supplies.periods.get(point, ()):
            if connection == REMOVED:
                continue
            status = _status_of(connection, is_vacant)
            for span_starts, span_until, year, tariff in self._tariffs:
                first = starts if starts > span_starts else span_starts
                end = until if until < span_until else span_until
                if first >= end:
                    continue
                if tariff is None:
                    raise CannotChargeError(f"There is no published tariff for {long_date(first)}.")
                for profile in _profiles(year, tariff, services, status):
                    if not profile.is_metered:
                        head = (retailer, first, end - DAY)
                        lines += [head + price for price in profile.unmetered((end - first).days)]
                        continue
                    usage, adjustments = supplies.usage.get(point, ()), supplies.adjustments.get(point, ())
                    parts = metered_parts(profile.service, usage, adjustments, first, end, status is OCCUPIED)
                    for day, after, sizes, volume in parts:
                        head = (retailer, day, after - DAY)
                        lines += [head + price for price in profile.metered((after - day).days, sizes, volume)]
        return lines
