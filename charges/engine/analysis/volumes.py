"""Metered services that leave some or all of the volume uncharged."""

from collections.abc import Hashable, Iterator
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from charges.engine.analysis.paths import explore, values_to_try
from charges.engine.analysis.slips import Found
from charges.engine.compiler.counting import is_by_volume
from charges.engine.facts.answers import Value, Values
from charges.engine.facts.vocabulary import VOLUME
from charges.engine.facts.wording import values_in_words
from charges.engine.meanings import KnownFact, Occupancy, Supply, is_metered
from charges.engine.rules.actions import Instruction
from charges.engine.rules.programs import Program
from charges.engine.rules.scope import Scope
from charges.engine.schema.rules import Action

_DRAINAGE = (Supply.METERED_SURFACE_WATER, Supply.METERED_HIGHWAY_DRAINAGE)
_CHARGES = (Action.CHARGE, Action.MOGDEN)
_FREES = (Action.FREE, Action.WAIVE, Action.WAIVE_ALL)
_IF_MEANT = "If that is meant, say so with a rule that makes no charge (“free”)."


class _Mark(Enum):
    FREE = auto()
    # A rule stopped the rest, or a table gave no rate for the volume.
    CUT_SHORT = auto()


class _Block(NamedTuple):
    above: Fraction
    up_to: Fraction | None


class _Band(NamedTuple):
    value: Value


def volume_slips(program: Program) -> Iterator[Found]:
    """Their paths start from the service."""
    if not (program.is_supply and is_metered(program.service.portal_code)):
        return
    has_rule = any(this.rule.action in _CHARGES and is_by_volume(this) for this in program.instructions)
    is_drainage = program.service.portal_code in _DRAINAGE
    said = set()
    for known, is_ordinary in _supplies(program):
        for marks, values in explore(program, known, _marks).priced.items():
            if not (fault := _fault(marks)):
                continue
            is_uncharged = not any(isinstance(mark, _Block) for mark in marks)
            if is_uncharged and is_drainage:
                continue  # It can go by the meter's size instead.
            stops = is_uncharged and is_ordinary and _Mark.CUT_SHORT not in marks
            if not has_rule:
                yield Found((), f"It is metered, but no rule charges for the volume. Add one. {_IF_MEANT}")
                return
            if (key := (fault, values.get(KnownFact.BAND), _Mark.CUT_SHORT in marks)) not in said:
                said.add(key)
                yield Found((), f"{fault}{_case(program, values)}. {_IF_MEANT if is_uncharged else ''}".strip(), stops)


def _supplies(program: Program) -> Iterator[tuple[Values, bool]]:
    """Occupied supplies that use water and are not for fire fighting. The ordinary one says no to every yes or no."""
    in_use: Values = {KnownFact.STATUS: Occupancy.OCCUPIED.value, "fire_only": False}
    tried = values_to_try(program.vocabulary[VOLUME], program.checks)
    volumes = [volume for volume in tried if isinstance(volume, Decimal) and volume > 0] or [Decimal(1)]
    flags = {name: value for name, value in program.defaults.items() if isinstance(value, bool)}
    yield {**flags, **in_use, VOLUME: volumes[-1]}, True
    yield from (({**in_use, VOLUME: volume}, False) for volume in volumes)


def _marks(this: Instruction, scope: Scope) -> Iterator[Hashable]:
    if KnownFact.BAND in scope.values:
        yield _Band(scope.values[KnownFact.BAND])
    if this.rule.action in _CHARGES and is_by_volume(this) and not this.is_left_out(scope) and this.applies(scope):
        yield from (_Block(step.above or Fraction(0), step.up_to) for step in scope.steps)
        if not scope.steps:
            yield _Mark.CUT_SHORT
    elif this.rule.action in _FREES and this.applies(scope):
        yield _Mark.FREE
    elif this.rule.stop and this.applies(scope):
        yield _Mark.CUT_SHORT


def _fault(marks: frozenset[Hashable]) -> str:
    blocks = [mark for mark in marks if isinstance(mark, _Block)]
    if _Mark.FREE in marks:
        return ""
    if not blocks:
        return "No volume is charged"
    if _Block(Fraction(0), None) in blocks:
        return ""  # Any other block is a premium on top.
    # The volume below the first block is a free allowance.
    blocks.sort(key=lambda block: (block.above, block.up_to is None, block.up_to))
    if all(block.up_to is not None for block in blocks):
        return "The volume above the last block is not charged"
    for lower, upper in pairwise(blocks):
        if lower.up_to is not None and lower.up_to < upper.above:
            return "The volume between two blocks is not charged"
        if lower.up_to is not None and lower.up_to > upper.above:
            return "Two blocks overlap, so some volume is charged twice"
    return ""


def _case(program: Program, values: Values) -> str:
    """Only the facts that choose between rules, so that the words stay the same when a table changes."""
    tested = {check.fact for this in program.instructions for check in (*this.when, *this.unless)}
    tested = (tested | {KnownFact.BAND}) - {KnownFact.STATUS}
    if not any(program.limits.get(VOLUME, ())):
        tested.discard(VOLUME)
    telling = {name: value for name, value in values.items() if name in tested and value is not False}
    return f" when {values_in_words(program.vocabulary, telling)}" if telling else " for an occupied supply point"
