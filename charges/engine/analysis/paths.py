"""Walking every path through a service's rules.

A fact is tried only when a rule asks for it, once for each value that the rules can tell apart.
Paths that agree on all that later rules read are merged, so the work grows with the number of
rules, not with the number of combinations.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from charges.engine.facts.answers import Value, Values, default_of
from charges.engine.rules.actions import Instruction
from charges.engine.rules.conditions import Check
from charges.engine.rules.errors import HoleError, NeededError, NoPriceError
from charges.engine.rules.programs import NOTHING_APPLIES, Program
from charges.engine.rules.scope import Scope
from charges.engine.schema.facts import Fact, FactType
from charges.engine.schema.rules import Action

MAX_STATES = 100_000
_UNTRIED = object()
# What is worth remembering of an instruction that a path has just been through. Paths with other marks are kept apart.
Marker = Callable[[Instruction, Scope], Iterable[Hashable]]


@dataclass
class Exploration:
    # The facts that some path reads, outside the entries of a list.
    touched: set[str] = field(default_factory=set)
    # For each rule at which a path falls through the tariff: why, and facts that lead there.
    holes: dict[int, tuple[str, Values]] = field(default_factory=dict)
    complete: bool = True
    # For each set of marks with which a path ends in a price: facts that lead there.
    priced: dict[frozenset[Hashable], Values] = field(default_factory=dict)


class _State(NamedTuple):
    position: int
    values: Values
    has_line: bool
    # The facts that a rule has set on this path, whose answers no longer matter.
    overruled: frozenset[str] = frozenset()
    marks: frozenset[Hashable] = frozenset()


def explore(program: Program, known: Mapping[str, Value], marker: Marker | None = None) -> Exploration:
    found, still_read = Exploration(), _still_read(program)
    trials = cache(lambda name: values_to_try(program.vocabulary[name], program.checks))
    seen: set[tuple[object, ...]] = set()
    waiting = [_State(0, dict(known), has_line=False)]
    while waiting and len(seen) < MAX_STATES:
        state = position, values, has_line, overruled, marks = waiting.pop()
        key = (position, has_line, overruled, marks, *(_hashable(values, name) for name in still_read[position]))
        if key in seen:
            continue
        seen.add(key)
        if position < len(program.instructions):
            waiting += _following(program, state, trials, found, marker)
        elif has_line:
            found.priced.setdefault(marks, values)
        else:
            found.holes.setdefault(position, (NOTHING_APPLIES, values))
    found.complete = not waiting
    return found


def _following(
    program: Program, state: _State, trials: Callable[[str], Sequence[Value]], found: Exploration, marker: Marker | None
) -> list[_State]:
    """Carry out one instruction, or try each value of the fact that it is waiting for."""
    position, values, has_line, overruled, marks = state
    rule = program.instructions[position].rule
    touched: set[str] = set()
    scope, following = Scope(dict(values), multipliers=program.multipliers, touched=touched), []
    try:
        next_position = program.advance(position, scope)
        if rule.action is Action.SET and scope.values.get(rule.target) is not values.get(rule.target):
            overruled |= {rule.target}
        if marker:
            marks = marks.union(marker(program.instructions[position], scope))
        following = [_State(next_position, scope.values, has_line or bool(scope.steps), overruled, marks)]
    except NeededError as needed:
        if needed.fact not in values:
            following = [state._replace(values={**values, needed.fact: v}) for v in reversed(trials(needed.fact))]
    except HoleError as hole:
        found.holes.setdefault(position, (hole.result.message, values))
    except NoPriceError:
        pass
    if rule.each:
        touched -= set(program.vocabulary[rule.each].fields)
    found.touched |= touched - state.overruled
    return following


def _still_read(program: Program) -> list[tuple[str, ...]]:
    """For each position, the facts that it or a later instruction reads."""
    later: list[tuple[str, ...]] = [()]
    for this in reversed(program.instructions):
        later.append(tuple({*later[-1], *this.reads}))
    return later[::-1]


def _hashable(values: Mapping[str, Value], name: str) -> object:
    value = values.get(name, _UNTRIED)
    return len(value) if isinstance(value, list) else value


def values_to_try(fact: Fact, all_checks: Iterable[Check]) -> Sequence[Value]:
    """One value for each answer that the checks can give. Numbers are in order."""
    checks = [check for check in all_checks if check.fact == fact.name]
    values: Sequence[Value]
    if fact.is_numeric:
        values = _numbers_to_try(fact, {limit for check in checks for limit in check.limits})
    elif fact.type is FactType.FLAG:
        values = [False, True]
    elif fact.type is FactType.LIST:
        return [None, [{}]]
    elif fact.type is FactType.DATE:
        values = [date.min]
    else:
        named = sorted({str(value) for check in checks for value in check.values})
        values = [choice.value for choice in fact.choices] or [*named, "anything else"]
    may_be_absent = default_of(fact) is None and any(check.presence for check in checks)
    return [*values, None] if may_be_absent else values


def _numbers_to_try(fact: Fact, limits: set[Decimal]) -> list[Decimal]:
    """Each limit that a rule tests, and one number from each gap between limits."""
    lowest = Decimal(0) if fact.minimum is None else fact.minimum
    highest = Decimal("Infinity") if fact.maximum is None else fact.maximum
    if not limits:
        return [min(max(Decimal(1), lowest), highest)]
    edges = sorted({lowest, *limits})
    numbers = {*edges, min(edges[-1] + 1, highest)}
    for low, high in pairwise([*edges, edges[-1] + 2]):
        whole = Decimal(int(low) + 1)
        numbers.add(whole if whole < high else (low + high) / 2)
    may_be_part = fact.type is FactType.NUMBER
    return sorted(n for n in numbers if lowest <= n <= highest and (may_be_part or n == int(n)))
