"""Tests of facts: `yes`, `east or southeast`, `not none`, `12 to 15`, `over 3 up to 6`, `given`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from charges.engine.facts.answers import BadAnswerError, Scalar, Values, read_value
from charges.engine.faults import UnclearError
from charges.engine.rules.errors import NeededError
from charges.engine.rules.scope import Scope
from charges.engine.schema.facts import Fact, FactType

ANY = "any"
_N = r"(-?[0-9]{1,12}(?:\.[0-9]{1,8})?)"
_EXACTLY = re.compile(rf"{_N}(?: to {_N})?")
_BOUNDED = re.compile(rf"(?:(over|at least) {_N})? ?(?:(up to|under) {_N})?")
_ENDLESS = Decimal("Infinity")


class Span(NamedTuple):
    low: Decimal
    high: Decimal
    has_low: bool = True
    has_high: bool = True

    def holds(self, number: Decimal) -> bool:
        if number == self.low and not self.has_low:
            return False
        return self.low <= number < self.high or (self.has_high and number == self.high)


@dataclass(frozen=True, slots=True)
class Check:
    """A compiled test of one fact."""

    fact: str
    values: frozenset[Scalar] = frozenset()
    spans: tuple[Span, ...] = ()
    presence: bool = False
    negated: bool = False

    def holds(self, scope: Scope) -> bool:
        if self.presence:
            return scope.has(self.fact) != self.negated
        if self.spans:
            number = scope.number(self.fact)
            return any(span.holds(number) for span in self.spans) != self.negated
        return (scope.get(self.fact) in self.values) != self.negated

    @property
    def limits(self) -> set[Decimal]:
        """The numbers at which the answer can change."""
        return {end for span in self.spans for end in span[:2] if end.is_finite()}


def compile_check(fact: Fact, test: str) -> Check:
    text = " ".join(test.split())
    negated = text.startswith("not ")
    text = text.removeprefix("not ")
    if text == "given":
        return Check(fact.name, presence=True, negated=negated)
    if fact.type in (FactType.LIST, FactType.DATE):
        raise UnclearError(f"{fact.label} can only be tested with “given” or “not given”.")
    options = text.split(" or ")
    if fact.is_numeric:
        return Check(fact.name, spans=tuple(map(_span, options)), negated=negated)
    if fact.type is FactType.CHOICE and not fact.choices:
        raise UnclearError(f"“{fact.name}” has no choices yet: list them under facts, bands or seasons.")
    try:
        values = frozenset(read_value(fact, option) for option in options)
    except BadAnswerError as error:
        raise UnclearError(str(error)) from None
    return Check(fact.name, values=values, negated=negated)


def _span(text: str) -> Span:
    if match := _EXACTLY.fullmatch(text):
        span = Span(Decimal(match[1]), Decimal(match[2] or match[1]))
    elif text and (match := _BOUNDED.fullmatch(text)):
        low, high = Decimal(match[2] or -_ENDLESS), Decimal(match[4] or _ENDLESS)
        span = Span(low, high, match[1] != "over", match[3] != "under")
    else:
        raise UnclearError(
            f"“{text}” is not a test of a number. Write, for example, 15, 12 to 15, over 50, "
            "at least 20, under 33 or over 3 up to 6."
        )
    if span.low > span.high:
        raise UnclearError(f"“{text}” ends before it starts.")
    return span


def all_hold(checks: Iterable[Check], scope: Scope) -> bool:
    """A fact that was not given is needed only if the other tests leave the answer open."""
    needed = None
    for check in checks:
        try:
            if not check.holds(scope):
                return False
        except NeededError as error:
            needed = needed or error
    if needed:
        raise needed
    return True


def fits(checks: Iterable[Check], values: Values) -> bool:
    """Whether they all hold, with no further fact needed."""
    try:
        return all_hold(checks, Scope(values))
    except NeededError:
        return False
