"""What a form should ask, and what each answer that the desk could give would cost."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from charges.engine.analysis.paths import explore
from charges.engine.facts.answers import read_answers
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
    facts: Mapping[str, Any],
    *,
    sources: Collection[Source] | None = None,
) -> list[Fact]:
    """The facts that matter given the answers so far, answered or not, in the rules' order.

    A fact with a default counts as answered with it. One with none could still be anything.
    """
    program = tariff.programs[service]
    answers, _ = read_answers(program.vocabulary, facts)
    touched = explore(program, {**program.defaults, **answers}).touched
    names = [name for name in program.reads if name in touched]
    if program.is_supply:
        names += ["from", "to"]
    elif program.service.kind is ServiceKind.WORK and program.service is not ITEM:
        # A finding is recorded even where the price is the same for all of them.
        names += [*(["finding"] if "finding" in program.service.choices else []), "non_standard"]

    asked = [program.vocabulary[name] for name in dict.fromkeys(names)]
    bands = {band.value for band in tariff.bands_for(service, answers)}
    return [
        _with_choices(fact, bands) if fact.name == "band" and bands else fact
        for fact in asked
        if fact.source is not Source.RULES and (sources is None or fact.source in sources)
    ]


def _with_choices(fact: Fact, values: Collection[str]) -> Fact:
    return fact.model_copy(update={"choices": [c for c in fact.choices if c.value in values]})


def outcomes(tariff: Tariff, service: str, facts: Mapping[str, Any]) -> list[Outcome]:
    """The result for each finding that the service can have; one result, if it has none."""
    program = tariff.programs.get(service)
    if program is None or not ("finding" in program.service.choices or "finding" in program.reads):
        return [Outcome("", "", price(tariff, service, facts))]
    return [
        Outcome(c.value, c.label, price(tariff, service, {**facts, "finding": c.value}))
        for c in program.vocabulary["finding"].choices
    ]
