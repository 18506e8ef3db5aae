"""What each kind of rule does when its conditions hold."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from charges.engine.facts.wording import cited, sentence
from charges.engine.faults import Path
from charges.engine.meanings import KnownFact
from charges.engine.money import EXACT, NOTHING, in_pounds
from charges.engine.results import Explanation
from charges.engine.rules.conditions import Check, all_hold
from charges.engine.rules.errors import NeededError, NoPriceError
from charges.engine.rules.formulas import DAYS_IN_YEAR, Name, Node, evaluate, fold, names_in, numbers_in
from charges.engine.rules.lookups import ENDINGS, Schedule, amount_of
from charges.engine.rules.periods import TimeUnit
from charges.engine.rules.scope import Scope
from charges.engine.rules.steps import ONE, Step
from charges.engine.schema.rates import Rate, RateStatus, Vat
from charges.engine.schema.rules import Action, Over, Per, Rule

_IN_A_YEAR = {TimeUnit.DAY: {365, 366}, TimeUnit.MONTH: {12}}


@dataclass(slots=True)
class Instruction:
    """A rule, compiled for one service."""

    rule: Rule
    name: str
    act: Callable[["Instruction", Scope], None]
    schedule: Schedule
    when: tuple[Check, ...] = ()
    unless: tuple[Check, ...] = ()
    formulas: Mapping[str, Node] = field(default_factory=dict)
    reason: str = ""
    service_clause: str = ""
    # Every fact that it can read, in the order in which it would.
    reads: tuple[str, ...] = ()
    # For `use`: how many instructions after this one belong to the group.
    length: int = 0
    # For a supply's rule that adds a line: what it is made once for.
    per: Per | None = None
    # Where its rule is in the document.
    path: Path = ()

    def is_left_out(self, scope: Scope) -> bool:
        return self.per in scope.left_out or (self.per is Per.SITE and bool(scope.get(KnownFact.SATELLITE)))

    def time_unit(self, rate: Rate) -> TimeUnit:
        """The rate's own, unless the quantity already counts a year's days or months, as version 1 needed it to."""
        unit, quantity = TimeUnit.of(rate.unit), self.formulas.get("quantity")
        if unit is TimeUnit.YEAR or quantity is None:
            return unit
        facts = self.schedule.vocabulary
        names = [name for name, is_lookup in names_in(quantity) if not is_lookup]
        counts_them = any(
            name == DAYS_IN_YEAR or (name in facts and facts[name].unit.startswith(unit)) for name in names
        )
        return TimeUnit.YEAR if counts_them or _IN_A_YEAR[unit].intersection(numbers_in(quantity)) else unit

    def applies(self, scope: Scope) -> bool:
        try:
            if not all_hold(self.when, scope):
                return False
        except NeededError:
            if self.unless and all_hold(self.unless, scope):
                return False
            raise
        return not (self.unless and all_hold(self.unless, scope))

    def entries(self, scope: Scope) -> Iterator[None]:
        """Put each entry of the rule's list in scope in turn, where the conditions hold."""
        for entry in scope.entries(self.rule.each):
            scope.entry = entry
            if self.applies(scope):
                yield
        scope.entry = None

    def number(self, formula: str, scope: Scope) -> Fraction | None:
        node = self.formulas.get(formula)
        return None if node is None else evaluate(node, lambda n: self.schedule.value(n, scope))

    def quantity(self, scope: Scope, otherwise: Node = ONE) -> Node:
        """The quantity, worked out but for a supply's multipliers."""

        def value_of(name: Name) -> Node:
            value = self.schedule.value(name, scope)
            return name if not name.is_lookup and name.name in scope.multipliers else value

        return fold(self.formulas.get("quantity", otherwise), value_of)

    def explain(self, rate: Rate | None, unit_price: Decimal) -> Explanation:
        rule = self.rule
        if rate is None:
            clause = rule.clause or self.service_clause
            return Explanation("", rule.description, "each", unit_price, clause, self.reason, Vat.STANDARD, self.name)
        inferred = " The rate is inferred." if rate.status is RateStatus.INFERRED else ""
        if rule.action is Action.PAY:
            unit_price = EXACT.minus(unit_price)
        return Explanation(
            ref=rate.ref,
            description=rule.description or rate.description,
            unit=rate.unit,
            unit_price=in_pounds(unit_price),
            clause=rule.clause or rate.clause or self.service_clause,
            reason=self.reason + inferred,
            vat=rate.vat,
            rule=self.name,
            recurrence=rate.recurrence,
            deposit=rate.deposit,
        )

    def limit(self, which: str, scope: Scope) -> Explanation | None:
        """The line that takes a charge's place when it passes its minimum or maximum."""
        name = getattr(self.rule, which)
        rate = self.schedule.rate(name, scope) if name else None
        if rate is None:
            return None
        side = "less" if which == "minimum" else "more"
        return replace(
            self.explain(rate, amount_of(rate)),
            description=rate.description,
            clause=rate.clause or self.rule.clause or self.service_clause,
            reason=f"The charge would be {side} than the {which}, so the {which} applies.",
        )


def charge(this: Instruction, scope: Scope) -> None:
    rate = this.schedule.rate(this.rule.target, scope, this.rule.column)
    if rate is None:
        return
    above, unpriced = this.number("above", scope), None
    try:
        unit_price = amount_of(rate)
    except NoPriceError as error:
        if above is None:
            raise
        unit_price, unpriced = NOTHING, error
    if adds_up := this.rule.over is Over.YEAR:
        scope.get(KnownFact.EARLIER_VOLUME)  # So that a calculator asks for it.
    step = Step(
        this.explain(rate, unit_price),
        this.quantity(scope),
        above=above,
        up_to=this.number("up_to", scope),
        minimum=this.limit("minimum", scope),
        maximum=this.limit("maximum", scope),
        unpriced=unpriced,
        time_unit=this.time_unit(rate),
        adds_up=adds_up,
    )
    scope.steps.append(step)


def waive(this: Instruction, scope: Scope) -> None:
    """What is waived costs nothing, even where it has no listed price or is not fully described."""
    try:
        rate = this.schedule.rate(this.rule.target, scope, this.rule.column)
        if rate is None:
            return
        explanation, quantity = this.explain(rate, NOTHING), this.quantity(scope)
    except (NeededError, NoPriceError):
        lookup = this.schedule.lookups.get(this.rule.target)
        what = lookup.table.description if lookup else ""
        explanation, quantity = this.explain(None, NOTHING), ONE
        explanation = replace(explanation, description=this.rule.description or what or "Charge")
    scope.steps.append(Step(replace(explanation, waived=True), quantity))


def waive_all(this: Instruction, scope: Scope) -> None:
    for position, step in enumerate(scope.steps):
        explanation = replace(
            step.explanation,
            unit_price=NOTHING,
            reason=this.reason,
            clause=this.rule.clause or step.explanation.clause,
            rule=this.name,
            waived=True,
        )
        scope.steps[position] = replace(step, explanation=explanation, minimum=None, maximum=None, unpriced=None)


def free(this: Instruction, scope: Scope) -> None:
    scope.steps.append(Step(this.explain(None, NOTHING), ONE))


def leave_out(this: Instruction, scope: Scope) -> None:
    """A quantity of nothing, which is shown only if there is no other line."""
    reason = "The site's main supply point pays it." if this.per is Per.SITE else "No meter has a chargeable size."
    explanation = replace(this.explain(None, NOTHING), description="No charge", reason=reason)
    scope.steps.append(Step(explanation, Fraction(0)))


def end(this: Instruction, scope: Scope) -> None:
    rule = this.rule
    if rule.action is Action.INVALID:
        at_fault = next((check.fact for check in this.when + this.unless), "")
        raise NoPriceError(ENDINGS[rule.action], sentence(rule.reason), at_fault)
    raise NoPriceError(ENDINGS[rule.action], cited(rule.reason, rule.clause))


def set_fact(this: Instruction, scope: Scope) -> None:
    value = this.number("value", scope) or Fraction(0)
    if this.rule.action is Action.ADD:
        value += Fraction(scope.number(this.rule.target))
    scope.values[this.rule.target] = EXACT.divide(value.numerator, value.denominator)


def set_vat(this: Instruction, scope: Scope) -> None:
    scope.vat = Vat(this.rule.target)


def enter_group(this: Instruction, scope: Scope) -> None:
    """The group's own instructions follow, so there is nothing to do."""
