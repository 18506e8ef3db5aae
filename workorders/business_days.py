"""Business days: Monday to Friday, less England's bank holidays and the days that a wholesaler has added."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import holidays

DAY = timedelta(days=1)
SATURDAY = 5

# A stretch of days: the first is in it, and the second is not.
Pause = tuple[date, date]


@cache
def bank_holidays(year: int) -> dict[date, str]:
    return dict(holidays.country_holidays("GB", subdiv="ENG", years=year))


@dataclass(frozen=True)
class Calendar:
    added: frozenset[date] = frozenset()

    def is_holiday(self, day: date) -> bool:
        return day in self.added or day in bank_holidays(day.year)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < SATURDAY and not self.is_holiday(day)

    def add(self, start: date, days: int, *, pauses: Iterable[Pause] = ()) -> date:
        """The day `days` business days after `start`, which is day 0, or before it if `days` is negative."""
        paused, step, day, left = list(pauses), DAY if days > 0 else -DAY, start, abs(days)
        while left:
            day += step
            left -= self.is_business_day(day) and not any(first <= day < last for first, last in paused)
        return day

    def between(self, start: date, end: date) -> int:
        """Business days after `start`, up to and including `end`. Negative if `end` is the earlier."""
        if end < start:
            return -self.between(end, start)
        return sum(self.is_business_day(start + DAY * n) for n in range(1, (end - start).days + 1))
