"""Running a service's rules once for all the supply points that must take the same path through them."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from charges.engine.caches import remember
from charges.engine.facts.answers import Values
from charges.engine.meanings import KnownFact
from charges.engine.money import NOTHING
from charges.engine.results import Explanation, FactFault, Line, Result
from charges.engine.rules.errors import NeededError, NoPriceError
from charges.engine.rules.programs import Program
from charges.engine.rules.scope import Scope
from charges.engine.rules.steps import Period, Step
from charges.engine.schema.rates import Vat
from charges.engine.schema.rules import Status

_NON_STANDARD = Result(Status.QUOTE_REQUIRED, message="The job is non-standard, so it is priced by quotation.")


class Outline(NamedTuple):
    """Each part is a finished line, the rate for the whole volume, or a step that waits for a number."""

    parts: tuple[Line | Explanation | Step, ...]
    # Stands in when every quantity comes to nothing, so that a price always has a line.
    empty: Line
    period: Period | None
    figures: Mapping[str, Decimal]


class Settled(NamedTuple):
    """What the rules gave. It is the same for any number of days."""

    steps: list[Step]
    figures: Mapping[str, Decimal]


class Outlines:
    """Works out one tariff's outlines. It keeps those of supplies, and one copy of each explanation."""

    def __init__(self, days_in_year: int) -> None:
        self._days_in_year = days_in_year
        self._outlines: dict[Hashable, Outline] = {}
        self._settled: dict[Hashable, Settled] = {}
        self._explanations: dict[Explanation, Explanation] = {}

    def find(self, program: Program, values: Values, days: int | None) -> Outline | Result:
        """The outline of a price, or the result that says why there is none."""
        if not program.is_supply:
            found = _outline(self._run(program, values), None)
            is_refused = isinstance(found, Result) and found.status is Status.REFUSED
            # The desk's judgement sends any job to quotation, unless the job's own rules deal with it.
            is_non_standard = values.get(KnownFact.NON_STANDARD) and KnownFact.NON_STANDARD not in program.reads
            return _NON_STANDARD if is_non_standard and not is_refused else found

        if days is None or days < 1:
            raise ValueError("A supply is priced for one day or more.")
        path = (program.service.code, program.path_of(values))
        if known := self._outlines.get((path, days)):
            return known
        settled = self._settled.get(path) or self._run(program, values)
        found = _outline(settled, Period(days, self._days_in_year))
        if isinstance(settled, Settled) and isinstance(found, Outline):
            remember(self._settled, path, settled)
            remember(self._outlines, (path, days), found)
        return found

    def _run(self, program: Program, values: Values) -> Settled | Result:
        scope = Scope(dict(values), multipliers=program.multipliers)
        try:
            program.run(scope)
        except NeededError as error:
            where = "" if scope.entry is None else " for each entry in the list"
            return Result.invalid(FactFault(error.fact, f"“{program.vocabulary[error.fact].label}” is needed{where}."))
        except NoPriceError as error:
            return error.result
        return Settled([self._shared(step, scope.vat) for step in scope.steps], scope.figures)

    def _shared(self, step: Step, vat: Vat | None) -> Step:
        """The step with the tariff's one copy of each explanation."""

        def share(explanation: Explanation) -> Explanation:
            explanation = replace(explanation, vat=vat) if vat else explanation
            return self._explanations.get(explanation) or remember(self._explanations, explanation, explanation)

        minimum, maximum = step.minimum and share(step.minimum), step.maximum and share(step.maximum)
        return replace(step, explanation=share(step.explanation), minimum=minimum, maximum=maximum)


def _outline(settled: Settled | Result, period: Period | None) -> Outline | Result:
    if isinstance(settled, Result):
        return settled
    try:
        parts = tuple(part for step in settled.steps if (part := _part(step, period)))
    except NoPriceError as error:
        return error.result
    return Outline(parts, Line(settled.steps[0].explanation, Decimal(0), NOTHING), period, settled.figures)


def _part(step: Step, period: Period | None) -> Line | Explanation | Step | None:
    if step.is_plain_volume:
        return step.explanation
    return step if step.waits_for else step.line(period, {})
