"""Sharing charges among credits that overlap, so that together they concede as much as they can, in any order."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(eq=False)
class SharedCharge:
    """What is left of one member's charge, and how much of its fall is spoken for, as groups take their shares."""

    due: int
    left: int
    used: int = 0
    taken_by: Counter["Claim"] = field(default_factory=Counter)


@dataclass(eq=False)
class Claim:
    """One credit's right to take from these charges."""

    charges: Sequence[SharedCharge]

    def take(self, pence: int) -> int:
        """Takes up to `pence`, and says how much. Earlier claims move to their other charges to make room."""
        taken = 0
        while taken < pence and (more := self._take(pence - taken, {self})):
            taken += more
        return taken

    def _take(self, pence: int, asked: set["Claim"]) -> int:
        wanted = pence
        for charge in self.charges:
            if (share := min(wanted, charge.left)) > 0:
                charge.left -= share
                charge.taken_by[self] += share
                wanted -= share
        for charge in self.charges:
            for other, held in list(charge.taken_by.items()):
                if wanted and held and other not in asked:
                    asked.add(other)
                    moved = other._take(min(wanted, held), asked)
                    charge.taken_by[other] -= moved
                    charge.taken_by[self] += moved
                    wanted -= moved
        return pence - wanted
