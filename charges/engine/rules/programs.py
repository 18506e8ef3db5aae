"""A service's rules as one flat list, and how that list is run."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from charges.engine.facts.answers import Value
from charges.engine.meanings import KnownFact, Supply
from charges.engine.rules.actions import Instruction, leave_out
from charges.engine.rules.conditions import Check
from charges.engine.rules.errors import HoleError
from charges.engine.rules.formulas import names_in
from charges.engine.rules.scope import Scope
from charges.engine.rules.shapes import MOGDEN_TERMS
from charges.engine.schema.document import Service, ServiceKind
from charges.engine.schema.facts import Fact, Source
from charges.engine.schema.rules import Action, Over, Per

NOTHING_APPLIES = "No rule gives a price, a quotation or a refusal."


def side_of(limits: Sequence[Decimal], number: Value) -> int | None:
    """The same for any two numbers that no test at these limits can tell apart."""
    return bisect_left(limits, number) + bisect_right(limits, number) if isinstance(number, Decimal) else None


@dataclass(frozen=True)
class Program:
    service: Service
    instructions: tuple[Instruction, ...]
    # The tariff's vocabulary, with this service's own choices and defaults.
    vocabulary: Mapping[str, Fact]
    defaults: Mapping[str, Value]
    reads: tuple[str, ...]
    checks: tuple[Check, ...]
    # Each rate, table and group that its rules name, with the column that they take of it.
    named: frozenset[tuple[str, str]]
    # Its rules work out a year's bulk rate, and it charges that rate for any days and any volume.
    is_bulk: bool = False

    def as_supply(self) -> "Program | None":
        """A service that works out a bulk rate, as the supply that bills it."""
        if self.is_supply or not any(this.rule.action is Action.BULK_RATE for this in self.instructions):
            return None
        service = self.service.model_copy(
            update={"kind": ServiceKind.SUPPLY, "means": Supply.BULK_SUPPLY, "name": "Bulk supply"}
        )
        return replace(self, service=service, is_bulk=True)

    @cached_property
    def is_supply(self) -> bool:
        return self.service.kind is ServiceKind.SUPPLY

    def needs(self, fact: KnownFact) -> bool:
        """Whether the run has to fill in this fact. A file of version 1 may have its own by the same name."""
        return fact in self.reads and self.vocabulary[fact].source is Source.RUN

    def is_left_to_the_portal(self, fact: KnownFact) -> bool:
        """Whether the portal acts on this number from the register. If the rules read it, they decide instead."""
        return self.is_supply and fact not in self.reads and self.vocabulary[fact].is_numeric

    @cached_property
    def counts(self) -> frozenset[Per]:
        """What its charges are made once for."""
        return frozenset(this.per for this in self.instructions if this.per)

    @cached_property
    def adds_up(self) -> bool:
        return any(this.rule.over is Over.YEAR for this in self.instructions)

    @cached_property
    def limits(self) -> Mapping[str, tuple[Decimal, ...]]:
        """For each numeric fact, the values at which the rules can change their answer."""
        numbers = [name for name in self.reads if self.vocabulary[name].is_numeric]
        return {
            name: tuple(sorted({limit for check in self.checks if check.fact == name for limit in check.limits}))
            for name in numbers
        }

    @cached_property
    def multipliers(self) -> frozenset[str]:
        """A supply's numbers that are only tested or multiplied by, so that their values can wait."""
        if not self.is_supply or self.is_bulk:
            return frozenset()
        needed_early = set(MOGDEN_TERMS.values())
        for this in self.instructions:
            if this.rule.action in (Action.SET, Action.ADD):
                needed_early.add(this.rule.target)
            for key, formula in this.formulas.items():
                needed_early |= {name for name, _ in names_in(formula) if key != "quantity"}
        return frozenset(self.limits.keys() - needed_early)

    def path_of(self, values: Mapping[str, Value]) -> tuple[object, ...]:
        """Equal for any two sets of facts that take the same rules and the same rates."""
        multipliers, limits = self.multipliers, self.limits
        return tuple(
            [
                side_of(limits[name], values.get(name)) if name in multipliers else values.get(name)
                for name in self.reads
            ]
        )

    def run(self, scope: Scope) -> None:
        position = 0
        while position < len(self.instructions):
            position = self.advance(position, scope)
        if not scope.steps:
            raise HoleError(NOTHING_APPLIES)

    def advance(self, position: int, scope: Scope) -> int:
        """Carry out one instruction, and say which is next."""
        this = self.instructions[position]
        if this.per and this.is_left_out(scope):
            # Its tests matter only if it stops the rules, and they may ask for a meter that there is not.
            applied = this.rule.stop and this.applies(scope)
            leave_out(this, scope)
        elif this.rule.each and this.rule.action is not Action.BULK_RATE:
            applied = False
            for _ in this.entries(scope) if scope.has(this.rule.each) else ():
                this.act(this, scope)
                applied = True
        elif applied := bool(this.rule.each) or this.applies(scope):
            this.act(this, scope)
        if not applied:
            return position + 1 + this.length
        return len(self.instructions) if this.rule.stop else position + 1
