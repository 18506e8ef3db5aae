"""What each of a supply's charges is made once for, and what its volumes may be used in."""

from collections.abc import Collection

from charges.engine.facts.vocabulary import VOLUME
from charges.engine.faults import UnclearError
from charges.engine.meanings import KnownFact
from charges.engine.rules.actions import Instruction
from charges.engine.rules.formulas import names_in
from charges.engine.rules.steps import EARLIER
from charges.engine.schema.facts import Source
from charges.engine.schema.rules import Action, Over, Per

_ADDS_A_LINE = (Action.CHARGE, Action.PAY, Action.WAIVE, Action.FREE, Action.MOGDEN)


class ChargeCounter:
    """Follows a supply's instructions in order, to see which depend on the meter."""

    def __init__(self) -> None:
        self._of_the_meter: set[str] = {KnownFact.METER_SIZE}
        self._stopped_by_the_meter = False

    def count(self, this: Instruction, groups: Collection[Instruction]) -> None:
        """Sets `per`, and adds to `reads`. `groups` are the `use` rules that it is inside, outermost first."""
        _check_volumes(this)
        rule, rules = this.rule, (*groups, this)
        tested = {check.fact for each in rules for check in (*each.when, *each.unless)}
        is_gated = self._stopped_by_the_meter or bool(tested & self._of_the_meter)
        depends = is_gated or bool(self._of_the_meter.intersection(this.reads))
        self._stopped_by_the_meter |= rule.stop and is_gated
        if depends and rule.action in (Action.SET, Action.ADD):
            self._of_the_meter.add(rule.target)
        if rule.action not in _ADDS_A_LINE:
            return
        if is_by_volume(this):
            if rule.per in (Per.METER, Per.SITE):
                raise UnclearError("A volume is charged once for each supply point. Remove “per”.")
            this.per = Per.SUPPLY_POINT
        elif said := [each.rule.per for each in rules if each.rule.per]:
            this.per = said[-1]
        else:
            this.per = Per.METER if depends and KnownFact.SATELLITE not in tested else Per.SUPPLY_POINT
        further = [KnownFact.SATELLITE.value] if this.per is Per.SITE else []
        if rule.over is Over.YEAR:
            further += [earlier for name, earlier in EARLIER.items() if name in this.reads]
        this.reads = tuple(dict.fromkeys((*this.reads, *further)))


def _quantity_names(this: Instruction) -> set[str]:
    quantity = this.formulas.get("quantity")
    return set() if quantity is None else {name for name, is_lookup in names_in(quantity) if not is_lookup}


def is_by_volume(this: Instruction) -> bool:
    return VOLUME in _quantity_names(this) or (this.rule.action is Action.MOGDEN and not this.rule.quantity)


def _check_volumes(this: Instruction) -> None:
    rule, vocabulary = this.rule, this.schedule.vocabulary
    if rule.over and not (is_by_volume(this) and (rule.above or rule.up_to)):
        raise UnclearError("“over” is for a block of volume. Give “above” or “up_to”, or remove it.")
    if rule.over is Over.YEAR and any(vocabulary[name].source is not Source.RUN for name in EARLIER.values()):
        raise UnclearError("The run fills in the year's earlier volumes. Rename this tariff's facts of those names.")
    elsewhere = {check.fact for check in (*this.when, *this.unless)} | {rule.target}
    elsewhere |= {name for key, node in this.formulas.items() if key != "quantity" for name, _ in names_in(node)}
    beside_volume = _quantity_names(this) - elsewhere if is_by_volume(this) else set()
    for name in (*this.reads, *([rule.target] if rule.action is Action.SET else [])):
        if (fact := vocabulary.get(name)) is None or fact.source is not Source.RUN or not fact.is_numeric:
            continue
        if name != KnownFact.EFFLUENT:
            raise UnclearError(f"A rule cannot use “{name}”. Write “over: year” on a block instead.")
        if name not in beside_volume:
            raise UnclearError(f"“{name}” can only be used in a quantity, beside “{VOLUME}”.")
