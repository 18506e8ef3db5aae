"""The rows of a schedule that a work order can be charged at."""

from collections.abc import Iterator

from charges.engine import Rate, ServiceKind, Tariff
from charges.engine.rules.formulas import names_in


def work_rates(tariff: Tariff) -> list[Rate]:
    """Leaves out the groups that price only the supply itself, which the monthly run bills."""
    of_supply = set(_groups_named(tariff, by_work=False)) - set(_groups_named(tariff, by_work=True)) - {""}
    return [rate for rate in tariff.rates.values() if not rate.parameter and rate.group not in of_supply]


def _groups_named(tariff: Tariff, *, by_work: bool) -> Iterator[str]:
    programs = [each for each in tariff.programs.values() if (each.service.kind is ServiceKind.WORK) is by_work]
    steps = [step for program in programs for step in program.instructions]
    in_formulas = {name for step in steps for formula in step.formulas.values() for name, _ in names_in(formula)}
    for name in in_formulas | {step.rule.target for step in steps}:
        lookup = tariff.schedule.lookups.get(name)
        refs = {ref for _, ref in lookup.rows} if lookup else {name}
        yield from (tariff.rates[ref].group for ref in refs if ref in tariff.rates)
