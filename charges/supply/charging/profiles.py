"""A service with one set of facts, which many supply points share, under one tariff version."""

import json
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from charges import engine
from charges.billing.ledger.explanations import ExplanationKey
from charges.engine import TRADE_EFFLUENT, KnownFact, Occupancy, Per, is_metered
from charges.engine.money import PENNY
from charges.supply.charging.volumes import CannotChargeError, Sizes
from charges.supply.models.points import status_of
from charges.supply.models.services import GivenFacts, service_name
from charges.supply.queries.tariffs import volume_fault
from charges.supply.register.measures import Measure

HUNDRED = Decimal(100)
# What a part of a month is charged: explanation, quantity, days, days in the year, and pence.
Price = tuple[ExplanationKey, Decimal, int | None, int | None, int]
# A fixed price, or None and the explanation and unit price of a volume.
Kept = tuple[Price | None, ExplanationKey, Decimal]


@lru_cache(maxsize=20_000)
def _key_of(explanation: engine.Explanation, year: int, service: str) -> ExplanationKey:
    """One copy of each, however many profiles use it."""
    return explanation, year, service


class Needs(NamedTuple):
    """What a service's price depends on, besides its facts and the number of days."""

    volume: bool
    dates: bool
    site: bool
    effluent: bool
    earlier_volumes: bool


@lru_cache(maxsize=256)
def needs_of(tariff: engine.Tariff, service: str) -> Needs:
    program = tariff.programs.get(service)
    return Needs(
        volume=is_metered(tariff.portal_code(service)),
        dates=service in tariff.dated_services,
        site=bool(program and Per.SITE in program.counts),
        effluent=bool(program and program.needs(KnownFact.EFFLUENT)),
        earlier_volumes=bool(program and program.adds_up),
    )


class Profile:
    """Tens of thousands are kept, most of them unmetered, so each works out only what it is asked for."""

    def __init__(self, year: int, tariff: engine.Tariff, service: str, facts: GivenFacts) -> None:
        self.year, self.tariff, self.service, self.facts = year, tariff, service, facts
        self.needs = needs_of(tariff, service)
        # The same supply point's trade effluent, if this service takes it off.
        self.effluent: Profile | None = None
        self._unmetered: dict[tuple[int, date | None, str | None, bool], list[Price]] = {}

    @cached_property
    def measure(self) -> Measure:
        return Measure.of(self.tariff, self.service, self.facts)

    @cached_property
    def _plans(self) -> dict[tuple[Sizes, str | None, bool], list[engine.Plan]]:
        return {}

    def plans(self, sizes: Sizes, season: str | None = None, pays_for_site: bool = True) -> list[engine.Plan]:
        if (plans := self._plans.get(key := (sizes, season, pays_for_site))) is None:
            plans = self._plans[key] = self._new_plans(*key)
        return plans

    def _new_plans(self, sizes: Sizes, season: str | None, pays_for_site: bool) -> list[engine.Plan]:
        facts = {**self.facts, KnownFact.SEASON: season} if season else self.facts
        return engine.meter_plans(self.tariff, self.service, facts, sizes, pays_for_site=pays_for_site)

    def usual_price(
        self, sizes: Sizes, season: str | None, pays_for_site: bool, days: int, first: date | None, volume: Decimal
    ) -> list[Price] | None:
        """The price of one meter's days, if it is only fixed lines and the volume at a rate, as most are."""
        plans = self._plans.get((sizes, season, pays_for_site)) or self.plans(sizes, season, pays_for_site)
        key = (plans[0], len(plans), days, first, plans[0].side_of(volume))
        if (parts := self._straight_lines.get(key)) is None:
            found = plans[0].straight_line(days=days, volume_m3=volume, first=first) if len(plans) == 1 else None
            parts = self._straight_lines[key] = [self._kept(part) for part in found or ()]
        return [
            fixed or (explained, volume, None, None, int(engine.price_volume(volume, rate) * HUNDRED))
            for fixed, explained, rate in parts
        ] or None

    @cached_property
    def _straight_lines(self) -> dict[tuple[object, ...], list[Kept]]:
        return {}

    def _kept(self, part: engine.Line | engine.Explanation) -> Kept:
        if isinstance(part, engine.Line):
            price = self._price_of(part)
            return price, price[0], part.unit_price
        return None, _key_of(part, self.year, self.service), part.unit_price

    def unmetered(self, days: int, first: date | None, season: str | None, pays_for_site: bool) -> list[Price]:
        if (prices := self._unmetered.get(key := (days, first, season, pays_for_site))) is None:
            if fault := volume_fault(self.tariff, self.service):
                raise CannotChargeError(fault)
            prices = self._unmetered[key] = self.price(self._new_plans((), season, pays_for_site), days, None, first)
        return prices

    def price(
        self,
        plans: list[engine.Plan],
        days: int,
        volume: Decimal | None,
        first: date | None = None,
        volumes: Mapping[str, Decimal] | None = None,
    ) -> list[Price]:
        result = engine.price_meters(plans, days, volume, first, volumes)
        if result.net is None:
            raise CannotChargeError(f"{service_name(self.service, self.tariff)}: {result.message}")
        return list(map(self._price_of, result.lines))

    def _price_of(self, line: engine.Line) -> Price:
        explanation, quantity, amount, days, days_in_year = line
        return _key_of(explanation, self.year, self.service), quantity, days, days_in_year, int(amount * HUNDRED)

    @cached_property
    def adds_up(self) -> bool:
        """Whether it is likely to need the year's earlier volumes. Only a supply point's own plan says for certain."""
        if not self.needs.earlier_volumes:
            return False
        starts = self.tariff.document.starts
        (plan,) = self.plans((15,), self.tariff.seasons_of(self.service, starts, starts)[0][1])
        return plan.adds_up(days=1, volume_m3=Decimal(1))

    @cached_property
    def may_pay_for_site(self) -> bool:
        """False only if it would pay nothing for the site in any season, whatever its meter and its volume."""
        if not self.needs.site:
            return False
        seasons: list[str | None] = [season.value for season in self.tariff.document.seasons if self.needs.dates]
        nets = {self._site_charge(season, volume) for season in seasons or [None] for volume in (0, 1)}
        return nets != {0} or any(self.tariff.programs[self.service].limits.get(KnownFact.VOLUME, ()))

    def claim_to_the_site(self, season: str | None, *, uses_water: bool) -> tuple[Decimal, bool, bool]:
        """Of the supply points at one site, the one with the greatest claim pays the site's charges."""
        yearly = self._site_charge(season, int(uses_water))
        # One that only its meter could tell comes before any that would pay nothing.
        return PENNY if yearly is None else abs(yearly), not self.facts.get(KnownFact.SATELLITE), uses_water

    def _site_charge(self, season: str | None, volume_m3: int) -> Decimal | None:
        """For a year. None if it cannot be told from the facts alone."""
        facts = {**self.facts, KnownFact.SEASON: season} if season else self.facts
        plan = engine.plan(self.tariff, self.service, facts, left_out=frozenset({Per.METER, Per.SUPPLY_POINT}))
        return plan.price(days=self.tariff.document.days_in_year, volume_m3=volume_m3).net


@lru_cache(maxsize=50_000)
def profiles_of(
    year: int, tariff: engine.Tariff, services_json: str, connection: str, is_vacant: bool
) -> list[Profile]:
    status: Occupancy = status_of(connection, is_vacant)
    taken = sorted(json.loads(services_json).items())
    profiles = [Profile(year, tariff, service, {**facts, KnownFact.STATUS: status}) for service, facts in taken]
    for profile in profiles:
        if profile.needs.effluent:
            profile.effluent = next((p for p in profiles if tariff.portal_code(p.service) == TRADE_EFFLUENT), None)
    return profiles
