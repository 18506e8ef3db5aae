"""What every tariff has without saying so: pricing by reference, and the check of a band."""

from collections.abc import Callable, Sequence

from charges.engine.facts.answers import no_such
from charges.engine.facts.wording import listed
from charges.engine.meanings import ITEM_SERVICE, KnownFact
from charges.engine.rules.actions import Instruction
from charges.engine.rules.conditions import Check, all_hold
from charges.engine.rules.errors import NoPriceError
from charges.engine.rules.formulas import Name
from charges.engine.rules.lookups import Schedule, amount_of
from charges.engine.rules.scope import Scope
from charges.engine.rules.steps import Step
from charges.engine.schema.document import Band, Service
from charges.engine.schema.rules import Action, Rule, Status

ITEM = Service(
    code=ITEM_SERVICE,
    name="Any item in the schedule",
    description="Prices one published row by its reference, with no rule applied.",
    clause="Schedule of charges",
)
_REF, _QUANTITY, _BAND = KnownFact.REF.value, KnownFact.QUANTITY.value, KnownFact.BAND.value
CompiledBand = tuple[Band, tuple[Check, ...]]


def item_instruction(schedule: Schedule) -> Instruction:
    return Instruction(
        rule=Rule(action=Action.CHARGE, target=_REF),
        name=ITEM.code,
        act=_charge_item,
        schedule=schedule,
        formulas={"quantity": Name(_QUANTITY)},
        reason="Priced from the schedule by its reference.",
        service_clause=ITEM.clause,
        reads=(_REF, _QUANTITY),
    )


def _charge_item(this: Instruction, scope: Scope) -> None:
    quantity, ref = this.quantity(scope), str(scope.get(_REF))
    rate = this.schedule.rates.get(ref)
    if rate is None:
        raise NoPriceError(Status.INVALID, no_such("item", ref, this.schedule.rates), _REF)
    if rate.parameter:
        message = f"“{rate.description}” ({ref}) is a figure that other prices use, not a price."
        raise NoPriceError(Status.INVALID, message, _REF)
    scope.steps.append(Step(this.explain(rate, amount_of(rate)), quantity))


def band_instruction(schedule: Schedule, bands: Sequence[CompiledBand]) -> Instruction:
    """Refuses a band that exists, but not for this supply point: another region's, say."""
    facts = dict.fromkeys(check.fact for _, checks in bands for check in checks)
    return Instruction(
        rule=Rule(action=Action.INVALID, reason="The band is not offered."),
        name="bands",
        act=_band_checker(bands),
        schedule=schedule,
        reads=(*facts, _BAND),
    )


def _band_checker(bands: Sequence[CompiledBand]) -> Callable[[Instruction, Scope], None]:
    def check_band(this: Instruction, scope: Scope) -> None:
        if not scope.has(_BAND):
            return
        value = scope.get(_BAND)
        if not any(band.value == value and all_hold(when, scope) for band, when in bands):
            offered = listed((b.value for b, when in bands if all_hold(when, scope)), "or")
            message = f"Tariff band {value} is not offered here. It can be {offered or 'none'}."
            raise NoPriceError(Status.INVALID, message, _BAND)

    return check_band
