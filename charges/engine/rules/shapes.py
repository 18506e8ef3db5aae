"""Named calculations that are more than a rate times a quantity. Their figures are all rates."""

from dataclasses import replace
from fractions import Fraction

from charges.engine.money import EXACT, NOTHING, in_pounds, rounded
from charges.engine.rules.actions import Instruction
from charges.engine.rules.errors import NoPriceError
from charges.engine.rules.lookups import amount_of
from charges.engine.rules.scope import Scope
from charges.engine.rules.steps import WHOLE_VOLUME, Step
from charges.engine.schema.fields import plain
from charges.engine.schema.rates import Vat
from charges.engine.schema.rules import Status

# Each term of the Mogden formula, and the strength (mg/l) that scales it.
MOGDEN_TERMS = {
    "reception": "",
    "primary": "",
    "biological": "cod_mg_l",
    "solids": "solids_mg_l",
    "ammonia": "ammonia_mg_l",
}
BULK_RATE_INPUTS = ("rate", "volume", "capital_return", "fixed")
BULK_RATE_REF = "bulk-rate"
_RATE_PLACES = 4


def mogden(this: Instruction, scope: Scope) -> None:
    """A m³ of trade effluent costs R + V + B × COD ÷ 1,000 + S × solids ÷ 1,000 + A × ammonia ÷ 1,000."""
    unit_price, workings, vat = NOTHING, [], Vat.STANDARD
    for term, strength in MOGDEN_TERMS.items():
        name = this.rule.inputs.get(term)
        rate = this.schedule.rate(name, scope) if name else None
        if rate is None:
            continue
        part, vat = amount_of(rate), rate.vat
        working = f"{term} £{plain(part)}"
        if strength:
            working += f" × {plain(EXACT.normalize(scope.number(strength)))} ÷ 1,000"
            part = EXACT.scaleb(EXACT.multiply(part, scope.number(strength)), -3)
        unit_price = EXACT.add(unit_price, part)
        workings.append(working)
    explanation = replace(
        this.explain(None, in_pounds(EXACT.normalize(unit_price))),
        ref="mogden",
        unit="m³",
        vat=vat,
        reason=f"{this.reason} Each m³: {' + '.join(workings)}.",
    )
    step = Step(
        explanation,
        this.quantity(scope, otherwise=WHOLE_VOLUME),
        minimum=this.limit("minimum", scope),
        maximum=this.limit("maximum", scope),
    )
    scope.steps.append(step)


def bulk_rate(this: Instruction, scope: Scope) -> None:
    """The customers' rates weighted by their volumes, less a return on capital, rounded once."""
    revenue = volume = Fraction(0)
    for _ in this.entries(scope):
        its_volume = this.number("volume", scope) or Fraction(0)
        revenue += its_volume * (this.number("rate", scope) or 0)
        volume += its_volume
    if not volume:
        message = "The customers' volumes add up to nothing, so there is no rate to work out."
        raise NoPriceError(Status.INVALID, message, this.rule.each)

    capital_return = this.number("capital_return", scope)
    rate = rounded((revenue - (capital_return or 0)) / volume, _RATE_PLACES)
    if rate < 0:
        message = "The return on capital is more than the whole charge, so the rate must be agreed."
        raise NoPriceError(Status.QUOTE_REQUIRED, message)
    scope.figures["rate_per_m3"] = rate
    if capital_return is not None:
        scope.figures["wacc_deduction_per_m3"] = rounded(capital_return / volume, _RATE_PLACES)
    if (fixed := this.number("fixed", scope)) is not None:
        scope.figures["fixed_per_year"] = rounded(fixed)
    scope.steps.append(Step(replace(this.explain(None, rate), ref=BULK_RATE_REF, unit="m³"), volume))
