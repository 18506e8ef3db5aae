"""How the wholesaler stands against the market's two performance standards."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeVar

from django.db.models import Count, Q
from django.db.models.functions import TruncDate

from portal.core.months import add_months, month_of
from workorders.models import WorkOrderQuerySet
from workorders.states import DONE

# Of completed requests, the percentage on time; and of open ones, the percentage still in time.
COMPLETED_STANDARD = 85
OPEN_STANDARD = 75
DEFAULT_MONTHS = 12

KeyT = TypeVar("KeyT")


@dataclass
class Score:
    standard: int
    total: int = 0
    in_time: int = 0

    @property
    def percent(self) -> Decimal | None:
        """Rounded down, so that a miss never shows as the standard itself."""
        return Decimal(self.in_time * 1000 // self.total).scaleb(-1) if self.total else None

    @property
    def is_met(self) -> bool:
        return self.in_time * 100 >= self.total * self.standard


class Scores:
    def __init__(self) -> None:
        self.completed = Score(COMPLETED_STANDARD)
        self.open = Score(OPEN_STANDARD)


@dataclass(frozen=True)
class Performance:
    overall: Scores
    by_month: dict[date, Scores]
    by_service: dict[str, Scores]
    by_party: dict[int | str, Scores]


def performance(orders: WorkOrderQuerySet, *, months: int = DEFAULT_MONTHS, party: str, today: date) -> Performance:
    """Requests completed in the last `months` months, by when; and all that are open today, by when submitted."""
    first = add_months(month_of(today), 1 - months)
    completed = orders.filter(completed_on__range=(first, today), on_time__isnull=False, state__in=DONE).order_by()
    still_open = orders.open().annotate(submitted_day=TruncDate("submitted_at")).order_by()

    def grouped(completed_by: str, open_by: str, key: Callable[..., KeyT]) -> dict[KeyT, Scores]:
        groups: dict[KeyT, Scores] = defaultdict(Scores)
        counts = {"total": Count("pk"), "in_time": Count("pk", filter=Q(on_time=True))}
        for value, total, in_time in completed.values_list(completed_by).annotate(**counts):
            _add(groups[key(value)].completed, total, in_time)
        for value, total in still_open.values_list(open_by).annotate(total=Count("pk")):
            _add(groups[key(value)].open, total, total)
        for value, total in still_open.overdue(today).values_list(open_by).annotate(total=Count("pk")):
            _add(groups[key(value)].open, 0, -total)
        return dict(groups)

    by_month = {add_months(first, n): Scores() for n in range(months)}
    by_month |= grouped("completed_on", "submitted_day", month_of)
    overall = Scores()
    for scores in by_month.values():
        _add(overall.completed, scores.completed.total, scores.completed.in_time)
        _add(overall.open, scores.open.total, scores.open.in_time)
    by_service, by_party = grouped("service", "service", str), grouped(party, party, lambda value: value)
    return Performance(overall, dict(sorted(by_month.items())), by_service, by_party)


def _add(score: Score, total: int, in_time: int) -> None:
    score.total += total
    score.in_time += in_time
