"""A compiled tariff year."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from charges.engine.facts.answers import Answers, Values, default_of, read_answers
from charges.engine.meanings import Finding, KnownFact
from charges.engine.pricing.outlines import Outlines
from charges.engine.pricing.plans import Plan
from charges.engine.rules.builtin import CompiledBand
from charges.engine.rules.conditions import Check, all_hold
from charges.engine.rules.errors import NeededError
from charges.engine.rules.lookups import Schedule
from charges.engine.rules.periods import TimeUnit
from charges.engine.rules.programs import Program
from charges.engine.rules.scope import Scope
from charges.engine.schema.document import Band, CmosCode, Service, TariffDocument
from charges.engine.schema.facts import Fact
from charges.engine.schema.rates import Rate
from charges.engine.schema.seasons import season_starts
from charges.engine.schema.terms import Terms

ValueT = TypeVar("ValueT")


class ByService(Mapping[str, ValueT]):
    """Lists each service once, by its own code, and finds it by the portal's code too."""

    def __init__(
        self, entries: Iterable[tuple[Service, ValueT]], unlisted: Iterable[tuple[Service, ValueT]] = ()
    ) -> None:
        """`unlisted` are found only by the portal's code, and only if no listed service has it."""
        entries = list(entries)
        self._own = {service.code: value for service, value in entries}
        self.by_either_code = {service.portal_code: value for service, value in (*unlisted, *entries)} | self._own

    def __getitem__(self, code: str) -> ValueT:
        return self.by_either_code[code]

    def __contains__(self, code: object) -> bool:
        return code in self.by_either_code

    def __iter__(self) -> Iterator[str]:
        return iter(self._own)

    def __len__(self) -> int:
        return len(self._own)


@dataclass(frozen=True, eq=False, repr=False)
class Tariff:
    """Made by `compile_tariff`. Keep it: it remembers the plans that it has worked out."""

    document: TariffDocument
    schedule: Schedule
    programs: ByService[Program]
    bands: Sequence[CompiledBand]
    cmos_codes: Sequence[tuple[CmosCode, tuple[Check, ...]]]
    # Each rate, table and group that a rule names, with the column that it takes.
    named: frozenset[tuple[str, str]]
    plans: dict[Hashable, Plan] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Tariff {self.key}>"

    @property
    def key(self) -> str:
        return self.document.key

    @property
    def rates(self) -> Mapping[str, Rate]:
        return self.schedule.rates

    @property
    def facts(self) -> Mapping[str, Fact]:
        """Every fact that this tariff accepts."""
        return self.schedule.vocabulary

    @cached_property
    def outlines(self) -> Outlines:
        return Outlines(self.document.days_in_year)

    @cached_property
    def services(self) -> Mapping[str, Service]:
        """The document's services, and `item`."""
        listed, every = self.programs.values(), self.programs.by_either_code.values()
        return ByService(((each.service,) * 2 for each in listed), [(each.service,) * 2 for each in every])

    def portal_code(self, service: str) -> str:
        """The portal's code for a service that is named by either code. An unknown code is given back as it is."""
        return self.services[service].portal_code if service in self.services else service

    def facts_of(self, service: str) -> list[Fact]:
        """Every fact that a service's rules can read, with the service's choices and defaults."""
        program = self.programs[service]
        return [program.vocabulary[name] for name in program.reads]

    def rates_of(self, service: str) -> list[Rate]:
        """Every rate that a service's rules can use, by name or through a table, in the schedule's order."""
        refs = {rate.ref for named in self.programs[service].named for rate in self.schedule.rates_named(*named)}
        return [rate for ref, rate in self.rates.items() if ref in refs]

    @cached_property
    def dated_services(self) -> frozenset[str]:
        """The supplies, by both codes, whose price depends on which days are charged and not only on how many."""
        return frozenset(
            code
            for code, program in self.programs.by_either_code.items()
            if program.is_supply
            and (
                program.needs(KnownFact.SEASON)
                or any(TimeUnit.of(rate.unit) is TimeUnit.MONTH for rate in self.rates_of(code))
            )
        )

    def seasons_of(self, service: str, first: date, last: date) -> list[tuple[date, str | None]]:
        """The first day of each part of a period that the service prices by itself, with its season if it has any."""
        if self.document.seasons and self.programs[service].needs(KnownFact.SEASON):
            return list(season_starts(self.document.seasons, first, last))
        return [(first, None)]

    def meaning_of(self, finding: str | None) -> Finding | None:
        """What the portal is to make of one of this tariff's findings. None if the tariff does not say."""
        choice = next((each for each in self.facts[KnownFact.FINDING].choices if each.value == finding), None)
        if choice and choice.means:
            return choice.means
        return next((each for each in Finding if each == finding), None)

    def terms_for(self, service: str) -> Terms:
        terms, known = self.document.terms, self.services.get(service)
        return terms.changed_by(known.terms) if known else terms

    def labour_rates(self, service: str) -> list[Rate]:
        return [self.rates[ref] for ref in self.terms_for(service).labour_rates]

    def bands_for(self, service: str, facts: Answers) -> list[Band]:
        """The bands open to a supply point with these facts."""
        scope, service = self._scope(facts), self._own_code(service)
        return [b for b, when in self.bands if service in b.services and _may_hold(when, scope)]

    def band_for_volume(self, service: str, facts: Answers, yearly_m3: Decimal) -> Band | None:
        return next((b for b in self.bands_for(service, facts) if b.covers(yearly_m3)), None)

    def cmos_code(self, service: str, facts: Answers) -> CmosCode | None:
        scope, service = self._scope(facts), self._own_code(service)
        for code, when in self.cmos_codes:
            if code.service == service and _may_hold(when, scope, if_unknown=False):
                return code
        return None

    def _own_code(self, service: str) -> str:
        return self.services[service].code if service in self.services else service

    @cached_property
    def _defaults(self) -> Values:
        return {name: default_of(fact) for name, fact in self.facts.items()}

    def _scope(self, facts: Answers) -> Scope:
        return Scope(self._defaults | read_answers(self.facts, facts)[0])


def _may_hold(checks: Sequence[Check], scope: Scope, *, if_unknown: bool = True) -> bool:
    try:
        return all_hold(checks, scope)
    except NeededError:
        return if_unknown
