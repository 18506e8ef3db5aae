"""Running a service's rules once for all the supply points that must take the same path through them."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from charges.engine.caches import remember
from charges.engine.facts.answers import Values
from charges.engine.meanings import KnownFact
from charges.engine.money import EXACT, NOTHING, in_pounds
from charges.engine.results import Explanation, FactFault, Line, Result
from charges.engine.rules.errors import NeededError, NoPriceError
from charges.engine.rules.periods import Period
from charges.engine.rules.programs import Program
from charges.engine.rules.scope import Scope
from charges.engine.rules.shapes import BULK_RATE_REF
from charges.engine.rules.steps import WHOLE_VOLUME, Step
from charges.engine.schema.fields import plain
from charges.engine.schema.rates import Vat
from charges.engine.schema.rules import Per, Status

_NON_STANDARD = Result(Status.QUOTE_REQUIRED, message="The job is non-standard, so it is priced by quotation.")


class Outline(NamedTuple):
    """Each part is a finished line, the rate for the whole volume, or a step that waits for a number."""

    parts: tuple[Line | Explanation | Step, ...]
    # Stands in when every quantity comes to nothing, so that a price always has a line.
    empty: Line
    period: Period | None
    figures: Mapping[str, Decimal]
    # Whether it has a block that adds up over the year.
    adds_up: bool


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

    def find(
        self,
        program: Program,
        values: Values,
        days: int | None,
        first: date | None = None,
        left_out: frozenset[Per] = frozenset(),
    ) -> Outline | Result:
        """The outline of a price, or the result that says why there is none."""
        if not program.is_supply:
            found = _outline(self._run(program, values), None)
            is_refused = isinstance(found, Result) and found.status is Status.REFUSED
            # The desk's judgement sends any job to quotation, unless the job's own rules deal with it.
            is_non_standard = values.get(KnownFact.NON_STANDARD) and KnownFact.NON_STANDARD not in program.reads
            return _NON_STANDARD if is_non_standard and not is_refused else found

        if days is None or days < 1:
            raise ValueError("A supply is priced for one day or more.")
        percent = _agreed_percent(program, values)
        if program.is_bulk:
            return _outline(self._bulk(program, values, percent), Period(days, self._days_in_year, first))
        path = (program.service.code, program.path_of(values), left_out, percent)
        if known := self._outlines.get((path, days, first)):
            return known
        settled = self._settled.get(path) or self._run(program, values, left_out, percent)
        found = _outline(settled, Period(days, self._days_in_year, first))
        if isinstance(settled, Settled) and isinstance(found, Outline):
            remember(self._settled, path, settled)
            remember(self._outlines, (path, days, first), found)
        return found

    def _run(
        self, program: Program, values: Values, left_out: frozenset[Per] = frozenset(), percent: Decimal | None = None
    ) -> Settled | Result:
        scope = Scope(dict(values), multipliers=program.multipliers, left_out=left_out)
        try:
            program.run(scope)
        except NeededError as error:
            where = "" if scope.entry is None else " for each entry in the list"
            return Result.invalid(FactFault(error.fact, f"“{program.vocabulary[error.fact].label}” is needed{where}."))
        except NoPriceError as error:
            return error.result
        return Settled([self._shared(step, scope.vat, percent) for step in scope.steps], scope.figures)

    def _bulk(self, program: Program, values: Values, percent: Decimal | None) -> Settled | Result:
        """The year's rate for the volume that passed the bulk meter, and its other charges by the day."""
        # The bulk meter's size and volume must not stand in for a customer's.
        year = self._run(program, {**values, KnownFact.VOLUME: None, KnownFact.METER_SIZE: None}, percent=percent)
        if isinstance(year, Result):
            return year
        steps = [
            Step(replace(step.explanation, description="Bulk supply"), WHOLE_VOLUME)
            if step.explanation.ref == BULK_RATE_REF
            else step
            for step in year.steps
            if not step.explanation.waived
        ]
        return year._replace(steps=steps or year.steps)

    def _shared(self, step: Step, vat: Vat | None, percent: Decimal | None) -> Step:
        """The step with the tariff's one copy of each explanation."""

        def share(explanation: Explanation) -> Explanation:
            explanation = replace(explanation, vat=vat) if vat else explanation
            explanation = explanation if percent is None else _as_agreed(explanation, percent)
            return self._explanations.get(explanation) or remember(self._explanations, explanation, explanation)

        minimum, maximum = step.minimum and share(step.minimum), step.maximum and share(step.maximum)
        return replace(step, explanation=share(step.explanation), minimum=minimum, maximum=maximum)


def _agreed_percent(program: Program, values: Values) -> Decimal | None:
    """The special agreement factor, if there is one to apply."""
    percent = values.get(KnownFact.SPECIAL_AGREEMENT)
    if not isinstance(percent, Decimal) or percent == 100:
        return None
    return percent if program.is_left_to_the_portal(KnownFact.SPECIAL_AGREEMENT) else None


def _as_agreed(explanation: Explanation, percent: Decimal) -> Explanation:
    """The factor goes into the unit price, so that the line is still its quantity times its price."""
    if not (standard := explanation.unit_price):
        return explanation
    price = EXACT.normalize(EXACT.scaleb(EXACT.multiply(standard, percent), -2)) or NOTHING
    agreed = f"A special agreement makes it {plain(EXACT.normalize(percent))}% of £{plain(abs(standard))}."
    return replace(explanation, unit_price=in_pounds(price), reason=f"{explanation.reason} {agreed}")


def _outline(settled: Settled | Result, period: Period | None) -> Outline | Result:
    if isinstance(settled, Result):
        return settled
    try:
        parts = tuple(part for step in settled.steps if (part := _part(step, period)))
    except NoPriceError as error:
        return error.result
    stand_in = next((step for step in settled.steps if step.explanation.ref), settled.steps[0])
    adds_up = any(step.adds_up for step in settled.steps)
    return Outline(parts, Line(stand_in.explanation, Decimal(0), NOTHING), period, settled.figures, adds_up)


def _part(step: Step, period: Period | None) -> Line | Explanation | Step | None:
    if step.is_plain_volume:
        return step.explanation
    return step if step.waits_for else step.line(period, {})
