"""A service's rules resolved for one profile of facts, ready for any days and any volume."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from charges.engine.money import EXACT, NOTHING, PENNY, rounded
from charges.engine.programs import Program
from charges.engine.results import Explanation, FactFault, Line, Result, Status
from charges.engine.schema.document import ServiceKind
from charges.engine.schema.rates import Vat
from charges.engine.scope import NeededError, NoPriceError, Scope
from charges.engine.steps import Period, Step
from charges.engine.tariff import Tariff
from charges.engine.vocabulary import VOLUME

MOST_REMEMBERED = 20_000
_NON_STANDARD = Result(Status.QUOTE_REQUIRED, message="The job is non-standard, so it is priced by quotation.")
_multiply, _quantize, _add = EXACT.multiply, EXACT.quantize, EXACT.add


class _Recipe(NamedTuple):
    """A finished line, the rate for the whole volume, or a step that needs more arithmetic."""

    parts: tuple[Line | Explanation | Step, ...]
    period: Period | None
    figures: Mapping[str, Decimal]


class Plan:
    """Made by `plan`. Every price, of one job or a million supply points, comes from one."""

    __slots__ = ("_limits", "_program", "_recipes", "_tariff", "_values", "_vat_percent", "fault")

    def __init__(self, tariff: Tariff, program: Program, values: dict[str, Any], fault: Result | None = None) -> None:
        self.fault = fault
        self._tariff = tariff
        self._program = program
        self._values = values
        self._vat_percent = tariff.document.terms.vat_percent
        self._limits = program.limits_of(VOLUME) if program.is_supply else []
        self._recipes: dict[tuple[int | None, int], _Recipe | Result] = {}

    def price(self, *, days: int | None = None, volume_m3: Decimal | None = None) -> Result:
        """A supply needs its `days`. The caller answers for their being in the tariff year."""
        # Volumes on the same side of every limit that the rules test take the same rules.
        limits = self._limits
        side = -1
        if volume_m3 is not None:
            side = bisect_left(limits, volume_m3) + bisect_right(limits, volume_m3)
        recipe = self._recipes.get((days, side))
        if recipe is None:
            recipe = self._recipes[days, side] = self._resolve(days, volume_m3)
        if isinstance(recipe, Result):
            return recipe
        try:
            return self._result(recipe, NOTHING if volume_m3 is None else volume_m3)
        except NoPriceError as error:
            return error.result

    def _result(self, recipe: _Recipe, volume: Decimal) -> Result:
        lines, net = [], NOTHING
        for part in recipe.parts:
            if isinstance(part, Explanation):
                amount = _quantize(_multiply(volume, part.unit_price), PENNY) or NOTHING
                line = Line(part, volume, amount)
            elif isinstance(part, Line):
                line = part
            elif worked := part.line(recipe.period, volume):
                line = worked
            else:
                continue
            lines.append(line)
            net = _add(net, line.amount)
        figures = recipe.figures
        if self._vat_percent is not None:
            taxed = sum(Fraction(line.amount) for line in lines if line.vat is Vat.STANDARD)
            vat = rounded(Fraction(self._vat_percent) * taxed / 100)
            figures = {**figures, "vat": vat, "gross": _add(net, vat)}
        return Result(Status.PRICED, net, tuple(lines), "", figures)

    def _resolve(self, days: int | None, volume: Decimal | None) -> _Recipe | Result:
        if self.fault:
            return self.fault
        program, period = self._program, None
        scope = Scope({**program.defaults, **self._values})
        if program.is_supply:
            if days is None or days < 1:
                raise ValueError("A supply is priced for one day or more.")
            period = Period(days, self._tariff.document.days_in_year)
            scope.values[VOLUME] = volume
        outcome: _Recipe | Result
        try:
            program.run(scope)
            outcome = self._recipe(scope, period)
        except NeededError as error:
            outcome = self._needed(error.fact, in_list=scope.entry is not None)
        except NoPriceError as error:
            outcome = error.result
        refused = isinstance(outcome, Result) and outcome.status is Status.REFUSED
        return _NON_STANDARD if self._is_non_standard and not refused else outcome

    @property
    def _is_non_standard(self) -> bool:
        """The desk's judgement sends any job to quotation, unless its own rules deal with that."""
        program = self._program
        is_work = program.service.kind is not ServiceKind.SUPPLY
        return is_work and "non_standard" not in program.reads and self._values.get("non_standard", False)

    def _recipe(self, scope: Scope, period: Period | None) -> _Recipe:
        parts: list[Line | Explanation | Step] = []
        for written in scope.steps:
            step = self._shared(written, scope.vat)
            if step.is_by_volume:
                scope.get(VOLUME)
                parts.append(step.explanation if step.is_plain_volume else step)
            elif line := step.line(period):
                parts.append(line)
        if not parts:
            parts.append(Line(scope.steps[0].explanation, Decimal(0), NOTHING))
        return _Recipe(tuple(parts), period, scope.figures)

    def _shared(self, step: Step, vat: Vat | None) -> Step:
        """The step with the tariff's one copy of each explanation."""
        known = self._tariff.explanations
        if len(known) > MOST_REMEMBERED:
            known.clear()

        def share(explanation: Explanation) -> Explanation:
            explanation = replace(explanation, vat=vat) if vat else explanation
            return known.setdefault(explanation, explanation)

        minimum, maximum = step.minimum and share(step.minimum), step.maximum and share(step.maximum)
        return Step(share(step.explanation), step.quantity, step.above, step.up_to, minimum, maximum, step.unpriced)

    def _needed(self, name: str, *, in_list: bool) -> Result:
        label = self._program.vocabulary[name].label
        where = " for each entry in the list" if in_list else ""
        return Result.invalid(FactFault(name, f"“{label}” is needed{where}."))
