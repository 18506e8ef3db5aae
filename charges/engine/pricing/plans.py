"""A service's rules resolved for one profile of facts, ready for any days and any volume."""

from decimal import Decimal
from fractions import Fraction
from typing import Protocol

from charges.engine.facts.answers import Values
from charges.engine.facts.vocabulary import VOLUME
from charges.engine.money import EXACT, NOTHING, PENNY, rounded
from charges.engine.pricing.outlines import Outline, Outlines
from charges.engine.results import Explanation, Line, Result
from charges.engine.rules.errors import NoPriceError
from charges.engine.rules.programs import Program, side_of
from charges.engine.schema.document import TariffDocument
from charges.engine.schema.rates import Vat
from charges.engine.schema.rules import Status

# Looked up once, since a month's run uses them for every line.
_multiply, _quantize, _add = EXACT.multiply, EXACT.quantize, EXACT.add
_PRICED = Status.PRICED


class PlannedTariff(Protocol):
    """What a plan needs of the tariff that keeps it."""

    @property
    def document(self) -> TariffDocument: ...

    @property
    def outlines(self) -> Outlines: ...


class Plan:
    """Made by `plan`. Every price, of one job or a million supply points, comes from one."""

    __slots__ = ("_limits", "_outlines", "_program", "_tariff", "_values", "_vat_percent", "fault")

    def __init__(self, tariff: PlannedTariff, program: Program, values: Values, fault: Result | None = None) -> None:
        self.fault = fault
        self._tariff = tariff
        self._program = program
        self._values = {**program.defaults, **values}
        self._vat_percent = tariff.document.terms.vat_percent
        self._limits = program.limits.get(VOLUME, ())
        self._outlines: dict[tuple[int | None, int | None], Outline | Result] = {}

    def price(self, *, days: int | None = None, volume_m3: Decimal | int | None = None) -> Result:
        """A supply needs its `days`. The caller answers for their being in the tariff year."""
        if isinstance(volume_m3, int):
            volume_m3 = Decimal(volume_m3)
        key = (days, side_of(self._limits, volume_m3))
        found = self._outlines.get(key)
        if found is None:
            found = self.fault or self._tariff.outlines.find(self._program, self._with(volume_m3), days)
            # A message can quote the volume, so only a price holds for its neighbours too.
            if isinstance(found, Outline):
                self._outlines[key] = found
        if isinstance(found, Result):
            return found
        try:
            return self._result(found, NOTHING if volume_m3 is None else volume_m3)
        except NoPriceError as error:
            return error.result

    def _with(self, volume: Decimal | None) -> Values:
        return {**self._values, VOLUME: volume} if self._program.is_supply else self._values

    def _result(self, found: Outline, volume: Decimal) -> Result:
        lines, net = [], NOTHING
        for part in found.parts:
            if isinstance(part, Line):
                line = part
            elif isinstance(part, Explanation):
                line = Line(part, volume, _quantize(_multiply(volume, part.unit_price), PENNY) or NOTHING)
            elif worked := part.line(found.period, self._with(volume) if part.is_by_volume else self._values):
                line = worked
            else:
                continue
            lines.append(line)
            net = _add(net, line.amount)
        figures = found.figures
        if self._vat_percent is not None:
            taxed = sum(Fraction(line.amount) for line in lines if line.vat is Vat.STANDARD)
            vat = rounded(Fraction(self._vat_percent) * taxed / 100)
            figures = {**figures, "vat": vat, "gross": _add(net, vat)}
        return Result(_PRICED, net, tuple(lines) or (found.empty,), "", figures)
