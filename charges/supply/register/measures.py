"""What the register says about how one of a supply point's services is measured."""

import json
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Self, TypeVar

from charges import engine
from charges.engine import TRADE_EFFLUENT, KnownFact, Occupancy, is_discharge, is_sewerage
from charges.supply.models import Connection, MeterPeriodRow
from charges.supply.models.services import GivenFacts
from charges.supply.register.meter_terms import MeterTerms

Terms = MeterTerms | MeterPeriodRow | None
MeterT = TypeVar("MeterT")
TermsT = TypeVar("TermsT", MeterTerms, MeterPeriodRow | None)
WHOLE = Fraction(1)


class Measure(NamedTuple):
    """`share` and `calculated_m3` are for trade effluent: its part of the water, and an agreed yearly volume."""

    service: str
    is_sewerage: bool
    follows_pair: bool
    is_in_use: bool = True
    is_known_in_use: bool = False
    share: Fraction = WHOLE
    calculated_m3: Fraction | None = None
    days_in_year: int = 365

    @classmethod
    def usual(cls, service: str) -> Self:
        """For the portal's code of a service at occupied premises, whatever its facts."""
        return cls(service, is_sewerage(service), is_discharge(service))

    @classmethod
    def of(cls, tariff: engine.Tariff, service: str, facts: GivenFacts) -> Self:
        code, program = tariff.portal_code(service), tariff.programs.get(service)
        status = facts.get(KnownFact.STATUS, Occupancy.OCCUPIED)
        is_known_in_use = status == Occupancy.VACANT and facts.get(KnownFact.IN_USE_WHILE_VACANT) is True

        def effluent_figure(fact: KnownFact) -> Fraction | None:
            if code != TRADE_EFFLUENT or program is None or not program.is_left_to_the_portal(fact):
                return None
            value = engine.read_answers(program.vocabulary, {fact: facts.get(fact)})[0].get(fact)
            return Fraction(value) if isinstance(value, Decimal) else None

        percent = effluent_figure(KnownFact.EFFLUENT_SHARE)
        return cls(
            service=service,
            is_sewerage=is_sewerage(code),
            follows_pair=is_discharge(code),
            is_in_use=status == Occupancy.OCCUPIED or is_known_in_use,
            is_known_in_use=is_known_in_use,
            share=WHOLE if percent is None else percent / 100,
            calculated_m3=effluent_figure(KnownFact.CALCULATED_DISCHARGE),
            days_in_year=tariff.document.days_in_year,
        )

    def size_of(self, physical_mm: int | None, terms: Terms) -> int | None:
        """The chargeable size."""
        size = terms and (terms.sewerage_size_mm if self.follows_pair else terms.water_size_mm)
        return size if isinstance(size, int) else physical_mm

    def share_of(self, meters_service: str, terms: Terms) -> Fraction:
        """How much of a meter's volume is this service's."""
        if self.is_sewerage and terms and terms.return_percent is not None:
            return _fraction(terms.return_percent)
        return WHOLE if meters_service else self.share

    def chosen(self, meters: list[tuple[MeterT, str, TermsT]]) -> list[tuple[MeterT, str, TermsT]]:
        """Of the meters in place, each with the service that it is given to and its terms, those that measure this.

        They are its own, or else those given to no one service. For sewerage, any with a return to sewer counts too.
        """
        wanted = self.service if any(service == self.service for _, service, _ in meters) else ""
        return [
            (meter, service, terms)
            for meter, service, terms in meters
            if service == wanted
            or (self.is_sewerage and service != TRADE_EFFLUENT and terms and terms.return_percent is not None)
        ]


@lru_cache(maxsize=20_000)
def is_in_use(connection: str, is_vacant: bool, services_json: str) -> bool:
    """Empty or disconnected premises are not presumed to have used water: a read must show that, or the register."""
    if connection != Connection.CONNECTED:
        return False
    services = json.loads(services_json).values()
    return not is_vacant or any(facts.get(KnownFact.IN_USE_WHILE_VACANT) is True for facts in services)


@lru_cache(maxsize=1000)
def _fraction(percent: Decimal) -> Fraction:
    return Fraction(percent) / 100
