"""A service's rules resolved for one profile of facts, ready for any days and any volume."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Protocol

from charges.engine.facts.answers import Values
from charges.engine.facts.vocabulary import VOLUME
from charges.engine.money import EXACT, NOTHING, PENNY, rounded
from charges.engine.pricing.outlines import Outline, Outlines
from charges.engine.results import Explanation, Line, Result
from charges.engine.rules.errors import NoPriceError
from charges.engine.rules.programs import Program, side_of
from charges.engine.rules.steps import Step
from charges.engine.schema.document import TariffDocument
from charges.engine.schema.rates import Vat
from charges.engine.schema.rules import Per, Status

# Looked up once, since a month's run uses them for every line.
_multiply, _quantize, _add = EXACT.multiply, EXACT.quantize, EXACT.add
_PRICED = Status.PRICED


def price_volume(volume_m3: Decimal, unit_price: Decimal) -> Decimal:
    return _quantize(_multiply(volume_m3, unit_price), PENNY) or NOTHING


class PlannedTariff(Protocol):
    """What a plan needs of the tariff that keeps it."""

    @property
    def document(self) -> TariffDocument: ...

    @property
    def outlines(self) -> Outlines: ...


class Plan:
    """Made by `plan`. Every price, of one job or a million supply points, comes from one."""

    __slots__ = ("_left_out", "_limits", "_outlines", "_program", "_tariff", "_values", "_vat_percent", "fault")

    def __init__(
        self,
        tariff: PlannedTariff,
        program: Program,
        values: Values,
        fault: Result | None = None,
        left_out: frozenset[Per] = frozenset(),
    ) -> None:
        self.fault = fault
        self._left_out = left_out
        self._tariff = tariff
        self._program = program
        self._values = {**program.defaults, **values}
        self._vat_percent = tariff.document.terms.vat_percent
        self._limits = program.limits.get(VOLUME, ())
        self._outlines: dict[tuple[int | None, int | None, date | None], Outline | Result] = {}

    def price(
        self,
        *,
        days: int | None = None,
        volume_m3: Decimal | int | None = None,
        first: date | None = None,
        volumes: Mapping[str, Decimal] | None = None,
    ) -> Result:
        """A supply needs its `days`. The caller answers for their being in the tariff year, and in one season.

        A monthly rate goes by the `first` of them. `volumes` has the run's others: effluent, and the year's so far.
        """
        if isinstance(volume_m3, int):
            volume_m3 = Decimal(volume_m3)
        found = self._outlines.get((days, side_of(self._limits, volume_m3), first))
        if isinstance(found := found or self._outline(days, volume_m3, first), Result):
            return found
        try:
            return self._result(found, NOTHING if volume_m3 is None else volume_m3, volumes)
        except NoPriceError as error:
            return error.result

    def side_of(self, volume_m3: Decimal) -> int | None:
        """The same for any two volumes that take the same rules."""
        return side_of(self._limits, volume_m3)

    def straight_line(self, *, days: int, volume_m3: Decimal, first: date | None) -> list[Line | Explanation] | None:
        """Its fixed lines and its rates for the whole volume, if that is all there is. `price_volume` prices those.

        It holds for every volume on the same `side_of`, so a run can keep it.
        """
        found = self._outline(days, volume_m3, first)
        parts = [part for part in found.parts if not isinstance(part, Step)] if isinstance(found, Outline) else []
        return parts if isinstance(found, Outline) and 0 < len(parts) == len(found.parts) else None

    def adds_up(self, *, days: int, volume_m3: Decimal, first: date | None = None) -> bool:
        """Whether the price of this volume depends on the tariff year's earlier ones."""
        found = self._program.adds_up and self._outline(days, volume_m3, first)
        return isinstance(found, Outline) and found.adds_up

    def _outline(self, days: int | None, volume: Decimal | None, first: date | None) -> Outline | Result:
        key = (days, side_of(self._limits, volume), first)
        if found := self._outlines.get(key) or self.fault:
            return found
        found = self._tariff.outlines.find(self._program, self._with(volume), days, first, self._left_out)
        # A message can quote the volume, so only a price holds for its neighbours too.
        if isinstance(found, Outline):
            self._outlines[key] = found
        return found

    def _with(self, volume: Decimal | None, volumes: Mapping[str, Decimal] | None = None) -> Values:
        return {**self._values, VOLUME: volume, **(volumes or {})} if self._program.is_supply else self._values

    def _result(self, found: Outline, volume: Decimal, volumes: Mapping[str, Decimal] | None) -> Result:
        lines, net = [], NOTHING
        for part in found.parts:
            if isinstance(part, Line):
                line = part
            elif isinstance(part, Explanation):
                line = Line(part, volume, price_volume(volume, part.unit_price))
            elif worked := part.line(found.period, self._with(volume, volumes) if part.is_by_volume else self._values):
                line = worked
            else:
                continue
            lines.append(line)
            net = _add(net, line.amount)
        if self._vat_percent is None:
            return Result(_PRICED, net, tuple(lines) or (found.empty,), "", found.figures)
        return total(lines or [found.empty], self._vat_percent, found.figures)


def total(lines: Sequence[Line], vat_percent: Decimal | None, figures: Mapping[str, Decimal]) -> Result:
    """The lines as a price, with VAT on their sum if the tariff bills end customers."""
    net = reduce(_add, (line.amount for line in lines), NOTHING)
    if vat_percent is not None:
        taxed = sum(Fraction(line.amount) for line in lines if line.vat is Vat.STANDARD)
        vat = rounded(Fraction(vat_percent) * taxed / 100)
        figures = {**figures, "vat": vat, "gross": _add(net, vat)}
    return Result(_PRICED, net, tuple(lines), "", figures)
