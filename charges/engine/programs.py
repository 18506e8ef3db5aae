"""A service's rules as one flat list, and how that list is run."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from charges.engine.actions import Instruction
from charges.engine.conditions import Check
from charges.engine.schema.document import Service, ServiceKind
from charges.engine.schema.facts import Fact
from charges.engine.schema.rules import Action
from charges.engine.scope import HoleError, Scope

NOTHING_APPLIES = "No rule gives a price, a quotation or a refusal."


@dataclass(frozen=True, slots=True)
class Program:
    service: Service
    instructions: tuple[Instruction, ...]
    # The tariff's vocabulary, with this service's own choices and defaults.
    vocabulary: Mapping[str, Fact]
    defaults: Mapping[str, Any]
    reads: tuple[str, ...]
    checks: tuple[Check, ...]

    @property
    def is_supply(self) -> bool:
        return self.service.kind is ServiceKind.SUPPLY

    def limits_of(self, fact: str) -> list[Decimal]:
        """The values of a numeric fact at which the rules can change their answer."""
        return sorted({n for check in self.checks if check.fact == fact for n in check.limits})

    def run(self, scope: Scope) -> None:
        position = 0
        while position < len(self.instructions):
            position = self.advance(position, scope)
        if not scope.steps:
            raise HoleError(NOTHING_APPLIES)

    def advance(self, position: int, scope: Scope) -> int:
        """Carry out one instruction, and say which is next."""
        this = self.instructions[position]
        if this.rule.each and this.rule.action is not Action.BULK_RATE:
            applied = False
            for _ in this.entries(scope) if scope.has(this.rule.each) else ():
                this.act(this, scope)
                applied = True
        elif applied := bool(this.rule.each) or this.applies(scope):
            this.act(this, scope)
        if not applied:
            return position + 1 + this.length
        return len(self.instructions) if this.rule.stop else position + 1
