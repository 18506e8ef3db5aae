"""Whether a damage changes a bill, decided by pricing seeded cases under both tariffs. It uses none of the checks."""

import random
from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from functools import cache

from charges import engine
from charges.engine import FactType, Source
from tests.damage.damages import NUMBER

USUAL_NUMBERS = tuple(map(Decimal, (0, 1, 2, 3, 5, 15, 25, 40, 100, 700, 5_000, 60_000, 400_000)))
STEPS = tuple(map(Decimal, ("-1", "-0.5", "0", "0", "0", "0.5", "1")))


class Bills:
    def __init__(self, tariff, *, seed, cases_per_service):
        self.tariff, self.seed, self.count = tariff, seed, cases_per_service
        self.edges = edges_in(tariff.document)
        self.of_service = cache(self._of_service)

    def are_changed_by(self, document):
        """A tariff that cannot be compiled prices nothing, which changes every bill."""
        try:
            damaged = engine.compile_tariff(document)
        except engine.TariffError:
            return True
        return any(
            bill(damaged, service, facts) != expected
            for service in self.tariff.services
            if rests_on(damaged, service) != rests_on(self.tariff, service)
            for facts, expected in self.of_service(service)
        )

    def _of_service(self, service):
        rng = random.Random(f"{self.seed} {service}")
        if service == engine.ITEM_SERVICE:
            cases = [{"ref": ref} for ref in self.tariff.rates]
        else:
            cases = [self.case(service, rng) for _ in range(self.count)]
        return [(facts, bill(self.tariff, service, facts)) for facts in cases]

    def case(self, service, rng):
        program, document = self.tariff.programs[service], self.tariff.document
        facts = self.answers(program.vocabulary, program.reads, rng)
        if program.is_supply:
            first = document.starts + timedelta(rng.choice((0, 61)))
            facts |= {"from": first, "to": rng.choice((first + timedelta(29), document.ends))}
            if "band" in program.reads and rng.random() < 0.3:
                facts["yearly_use"] = self.number("yearly_use", rng)
        return facts

    def answers(self, vocabulary, names, rng):
        asked = [vocabulary[name] for name in names if vocabulary[name].source not in (Source.RULES, Source.RUN)]
        return {fact.name: self.answer(vocabulary, fact, rng) for fact in asked if rng.random() < 0.95}

    def answer(self, vocabulary, fact, rng):
        if fact.type is FactType.FLAG:
            return rng.random() < 0.3
        if fact.type is FactType.LIST:
            return [self.answers(vocabulary, fact.fields, rng) for _ in range(rng.choice((1, 1, 2)))]
        if not fact.is_numeric:
            return rng.choice(fact.choices).value if fact.choices else None
        number = max(self.number(fact.name, rng), fact.minimum or 0)
        number = number if fact.maximum is None else min(number, fact.maximum)
        return int(number) if fact.type is FactType.COUNT else number

    def number(self, name, rng):
        if self.edges[name] and rng.random() < 0.85:
            return max(rng.choice(self.edges[name]) + rng.choice(STEPS), Decimal(0))
        return rng.choice(USUAL_NUMBERS)


def edges_in(document):
    """The numbers that the document writes in its tests of each fact."""
    rules = [rule for part in (*document.services, *document.rule_groups) for rule in part.rules]
    tests = [(each.fact, each.test) for rule in rules for each in (*rule.when, *rule.unless)]
    tests += [("yearly_use", f"{band.from_m3} {band.to_m3}") for band in document.bands]
    for table in document.tables:
        tests += [(table.across, heading) for heading in table.headings]
        tests += [pair for row in table.rows for pair in zip(table.by, row, strict=False)]
    edges = defaultdict(set)
    for name, test in tests:
        edges[name].update(map(Decimal, NUMBER.findall(test)))
    return defaultdict(list, {name: sorted(numbers) for name, numbers in edges.items()})


def rests_on(tariff, service):
    """All that a service's prices can depend on, so that one which is untouched need not be priced again."""
    if service == engine.ITEM_SERVICE:
        return tariff.document.rates
    document, names = tariff.document, {name for name, _ in tariff.programs[service].named}
    named = [part for part in (*document.tables, *document.rule_groups) if part.name in names]
    bands = [band for band in document.bands if service in band.services]
    return tariff.services[service], tariff.rates_of(service), named, bands


def bill(tariff, service, facts):
    """The outcome and the money. With a `yearly_use`, the supply point is on the band that a review would give it."""
    facts = dict(facts)
    if (yearly_use := facts.pop("yearly_use", None)) is not None:
        band = tariff.band_for_volume(service, facts, yearly_use)
        facts["band"] = band.value if band else None
    result = engine.price(tariff, service, facts)
    return (
        result.status,
        result.net,
        dict(result.figures),
        {(line.vat, line.amount) for line in result.lines if line.amount},
    )
