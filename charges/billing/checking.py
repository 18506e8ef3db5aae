"""What a check of the books is given, and what it gives back."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, TypeVar

from django.db.models import Q

from charges.tariffs.models import Decision, RepricedItem, Repricing
from portal.core.money import format_pence
from portal.core.months import last_day
from portal.jobs.models import Job

KeyT = TypeVar("KeyT", bound=Hashable)


@dataclass(frozen=True)
class Scope:
    """The part of the books to check. By default it is every wholesaler and every month."""

    wholesaler_id: int | None = None
    months: Collection[date] = ()

    def where(self, *, day: str | None = "month", wholesaler: str = "wholesaler") -> Q:
        """Picks the rows in scope, given the names of their fields. With no `day`, it takes those of any month."""
        in_months = Q()
        for month in self.months if day else ():
            in_months |= Q(**{f"{day}__range": (month, last_day(month))})
        return in_months & (Q(**{wholesaler: self.wholesaler_id}) if self.wholesaler_id else Q())

    def has_month(self, month: date) -> bool:
        return not self.months or month in self.months


EVERYTHING = Scope()


class Note(NamedTuple):
    """Something that waits to be billed or decided, which is no fault. `pence` is its net, if that can be known."""

    what: str
    why: str
    pence: int | None = None

    def __str__(self) -> str:
        amount = "" if self.pence is None else f" ({format_pence(self.pence)})"
        return f"{self.what}{amount}: {self.why}"


# A plain sentence is a fault.
Finding = str | Note


class Rebilling:
    """The charges of one source that finance has chosen to rebill after a tariff correction, and that still wait."""

    def __init__(self, wholesaler_id: int, source: str) -> None:
        chosen = Repricing.objects.filter(tariff_year__wholesaler=wholesaler_id, decision=Decision.REBILL)
        under_way = chosen.filter(rebill_job__in=Job.objects.outstanding())
        self._days = list(under_way.values_list("first", "last"))
        left = RepricedItem.objects.filter(repricing__in=chosen, source=source, rebilled=False).exclude(message="")
        # The keys of those that it could not rebill.
        self.stopped = set(left.values_list("key", flat=True))

    def is_under_way(self, first: date, last: date) -> bool:
        return any(first <= ends and starts <= last for starts, ends in self._days)


# Finance is asked only about a correction that alters a total.
SAME_TOTAL = "a corrected tariff divides the same total another way, which its next correction will show."
NOT_REBILLED = "a correction of the tariff has yet to be rebilled."


def agree(due: Mapping[KeyT, int], charged: Mapping[KeyT, int]) -> bool:
    """Whether two prices are the same in every part. A part that comes to nothing counts as absent."""
    return due == charged or all(due.get(key, 0) == charged.get(key, 0) for key in {*due, *charged})


def mispriced(what: str, due_pence: int, charged_pence: int) -> str:
    """The fault of a price that no longer follows from its source."""
    ledger = "divides that another way" if due_pence == charged_pence else f"has {format_pence(charged_pence)}"
    return f"{what} comes to {format_pence(due_pence)} today. The ledger {ledger}, and no correction is queued."
