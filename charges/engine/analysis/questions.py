"""What a form should ask, and what each answer that the desk could give would cost."""

from collections.abc import Collection
from typing import NamedTuple

from charges.engine.analysis.paths import explore
from charges.engine.facts.answers import Answers, read_answers
from charges.engine.meanings import KnownFact
from charges.engine.pricing.calculation import price
from charges.engine.pricing.tariff import Tariff
from charges.engine.results import Result
from charges.engine.rules.builtin import ITEM
from charges.engine.schema.document import ServiceKind
from charges.engine.schema.facts import Fact, Source


class Outcome(NamedTuple):
    """`finding` and `label` are empty for a service that has no findings."""

    finding: str
    label: str
    result: Result


def questions(
    tariff: Tariff,
    service: str,
    facts: Answers,
    *,
    sources: Collection[Source] | None = None,
) -> list[Fact]:
    """The facts that matter given the answers so far, answered or not, in the rules' order.

    A fact with a default counts as answered with it. One with none could still be anything.
    """
    program = tariff.programs[service]
    answers, _ = read_answers(program.vocabulary, facts)
    touched = explore(program, {**program.defaults, **answers}).touched
    if program.needs(KnownFact.SEASON):
        touched.discard(KnownFact.SEASON)  # The dates say which.
    names = [name for name in program.reads if name in touched]
    if program.is_supply:
        names += [KnownFact.FROM, KnownFact.TO]
    elif program.service.kind is ServiceKind.WORK and program.service is not ITEM:
        # A finding is recorded even where the price is the same for all of them.
        names += [KnownFact.FINDING] if KnownFact.FINDING in program.service.choices else []
        names.append(KnownFact.NON_STANDARD)

    asked = [program.vocabulary[name] for name in dict.fromkeys(names)]
    bands = {band.value for band in tariff.bands_for(service, answers)}
    return [
        _with_choices(fact, bands) if fact.name == KnownFact.BAND and bands else fact
        for fact in asked
        if fact.source is not Source.RULES and (sources is None or fact.source in sources)
    ]


def _with_choices(fact: Fact, values: Collection[str]) -> Fact:
    return fact.model_copy(update={"choices": [c for c in fact.choices if c.value in values]})


def outcomes(tariff: Tariff, service: str, facts: Answers) -> list[Outcome]:
    """The result for each finding that the service can have; one result, if it has none."""
    program = tariff.programs.get(service)
    if program is None or KnownFact.FINDING not in (*program.service.choices, *program.reads):
        return [Outcome("", "", price(tariff, service, facts))]
    return [
        Outcome(c.value, c.label, price(tariff, service, {**facts, KnownFact.FINDING: c.value}))
        for c in program.vocabulary[KnownFact.FINDING].choices
    ]
