"""Making the plans that price a profile of facts."""

from collections.abc import Sequence

from charges.engine.caches import remember
from charges.engine.facts.answers import Answers, quoted, read_answers
from charges.engine.meanings import KnownFact
from charges.engine.pricing.plans import Plan
from charges.engine.pricing.tariff import Tariff
from charges.engine.results import Result
from charges.engine.rules.builtin import ITEM
from charges.engine.schema.rules import Per, Status

_ALL_BUT_THE_METERS = frozenset({Per.SUPPLY_POINT, Per.SITE})


def plan(tariff: Tariff, service: str, facts: Answers, *, left_out: frozenset[Per] = frozenset()) -> Plan:
    """Resolve the rules once for a profile: a supply's facts less its dates and its volume."""
    # With the types in the key, True and 1 stay different answers.
    key = (service, left_out, *facts.items(), *map(type, facts.values()))
    try:
        known = tariff.plans.get(key)
    except TypeError:  # a list among the facts: such profiles are not remembered
        return _new_plan(tariff, service, facts, left_out)
    if known is None:
        known = _new_plan(tariff, service, facts, left_out)
        if not known.fault:
            remember(tariff.plans, key, known)
    return known


def meter_plans(
    tariff: Tariff, service: str, facts: Answers, sizes: Sequence[int | None], *, pays_for_site: bool = True
) -> list[Plan]:
    """The plan for a supply point with its largest meter, then one for each further meter's own charges.

    `sizes` are the chargeable ones: None if it is not known, and 0 for a meter that pays nothing.
    """
    charged = sorted((size for size in sizes if size != 0), key=lambda size: -(size or 0))
    left_out = set() if pays_for_site else {Per.SITE}
    if sizes and not charged:
        left_out.add(Per.METER)
    largest, *others = charged or [None]
    sized = {**facts, KnownFact.METER_SIZE: largest} if largest else facts
    plans = [plan(tariff, service, sized, left_out=frozenset(left_out))]
    if service in tariff.programs and Per.METER in tariff.programs[service].counts:
        further = ({**facts, KnownFact.METER_SIZE: size} for size in others)
        plans += [plan(tariff, service, each, left_out=_ALL_BUT_THE_METERS) for each in further]
    return plans


def _new_plan(tariff: Tariff, service: str, facts: Answers, left_out: frozenset[Per]) -> Plan:
    program = tariff.programs.by_either_code.get(service)
    if program is None:
        return Plan(tariff, tariff.programs[ITEM.code], {}, no_service(tariff, service))
    values, faults = read_answers(program.vocabulary, facts)
    return Plan(tariff, program, values, Result.invalid(*faults) if faults else None, left_out)


def no_service(tariff: Tariff, service: object) -> Result:
    return Result(Status.INVALID, message=f"Tariff {tariff.key} has no service {quoted(service)}.")
