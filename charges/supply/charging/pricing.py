"""Pricing a supply point's month, split wherever its history or the tariff changes."""

import json
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from charges import engine
from charges.billing.ledger.explanations import ExplanationKey
from charges.supply.charging.supplies import Supplies
from charges.supply.charging.volumes import DAY, CannotChargeError, metered_parts
from charges.supply.models import Connection
from charges.supply.models.points import status_of
from charges.supply.queries.tariffs import meter_profiles
from charges.supply.services import is_metered, service_name
from charges.supply.wording import long_date
from charges.tariffs.queries import Span, compiled

REMOVED = Connection.REMOVED.value

# The retailer, the line's explanation, its first and last days, quantity, days, days in the year, and pence.
PricedLine = tuple[int, ExplanationKey, date, date, Decimal, int | None, int | None, int]


class Profile:
    """A service with one set of facts, which many supply points share. Its rules are resolved once."""

    __slots__ = ("_facts", "_plans", "_tariff", "is_metered", "service")

    def __init__(self, tariff: engine.Tariff, service: str, facts: dict[str, Any]) -> None:
        self.service, self.is_metered = service, is_metered(service)
        self._tariff, self._facts = tariff, facts
        self._plans: dict[tuple[int | None, ...], list[engine.Plan]] = {}

    def price(self, days: int, sizes: tuple[int | None, ...], volume: Decimal | None) -> Sequence[engine.Line]:
        plans = self._plans.get(sizes)
        if plans is None:
            profiles = meter_profiles(self._facts, sizes, self._tariff, self.service)
            plans = self._plans[sizes] = [engine.plan(self._tariff, self.service, facts) for facts in profiles]
        lines: Sequence[engine.Line] = ()
        for plan in plans:
            result = plan.price(days=days, volume_m3=volume)
            if result.net is None:
                raise CannotChargeError(f"{service_name(self.service)}: {result.message}")
            lines = [*lines, *(line for line in result.lines if line.days)] if lines else result.lines
        return lines


@lru_cache(maxsize=20_000)
def _profiles(tariff: engine.Tariff, services: str, status: str) -> list[Profile]:
    return [Profile(tariff, code, {**facts, "status": status}) for code, facts in sorted(json.loads(services).items())]


class MonthPricer:
    """Prices a month under the tariff versions that `spans` give its days."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self.spans = spans
        self._tariffs = [
            (first, last + DAY, year.pk if year else None, compiled(year) if year else None)
            for first, last, year in spans
        ]

    def lines_of(self, point: int, supplies: Supplies) -> list[PricedLine]:
        """All of the month's lines, or `CannotChargeError`: a supply point is never charged in part."""
        lines: list[PricedLine] = []
        for _, starts, until, retailer, is_vacant, connection, services in supplies.periods.get(point, ()):
            status = status_of(connection, is_vacant)
            for span_starts, span_until, year, tariff in self._tariffs:
                first = starts if starts > span_starts else span_starts
                end = until if until < span_until else span_until
                if first >= end or connection == REMOVED:
                    continue
                if tariff is None:
                    raise CannotChargeError(f"There is no published tariff for {long_date(first)}.")
                for profile in _profiles(tariff, services, status):
                    service = profile.service
                    parts: Sequence[tuple[date, date, tuple[int | None, ...], Decimal | None]]
                    if profile.is_metered:
                        usage, adjustments = supplies.usage.get(point, ()), supplies.adjustments.get(point, ())
                        parts = metered_parts(service, usage, adjustments, first, end, status == "occupied")
                    else:
                        parts = ((first, end, (), None),)
                    for day, after, sizes, volume in parts:
                        last = after - DAY
                        lines += [
                            (retailer, (why, year, service), day, last, quantity, days, of_days, int(amount * 100))
                            for why, quantity, amount, days, of_days in profile.price((after - day).days, sizes, volume)
                        ]
        return lines
