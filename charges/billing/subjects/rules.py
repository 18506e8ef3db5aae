"""What credits concede on one charge, in pence. It depends on what is due today, and not on the order of events."""

from collections.abc import Collection
from typing import NamedTuple

from charges.billing.models import CreditKind


class Agreed(NamedTuple):
    """A credit. An overcharge's `level` is what was due when the line that it was raised on was issued."""

    kind: str
    pence: int
    level: int = 0


def clamp(value: int, low: int, high: int) -> int:
    return max(low, min(value, high))


def used_up(due: int, credits: Collection[Agreed]) -> int:
    """How much of the overcharges a fall in the charge has since met."""
    used = 0
    for level, pence in sorted((each.level, each.pence) for each in credits if each.kind == CreditKind.OVERCHARGE):
        used += clamp(level - due - used, 0, pence)
    return used


def conceded(due: int, credits: Collection[Agreed]) -> int:
    if any(each.kind == CreditKind.CANCELLED for each in credits):
        return due
    return clamp(sum(each.pence for each in credits) - used_up(due, credits), 0, due)
