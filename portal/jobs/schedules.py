"""When a periodic task has its turns.

Each schedule names its latest turn as an instant. A turn is taken once, however often or late the scheduler asks, so a
clock change neither skips nor doubles one.
"""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Protocol

from django.utils import timezone

from portal.core.months import add_months


class Schedule(Protocol):
    def latest(self, now: datetime) -> datetime: ...


@dataclass(frozen=True)
class Every:
    minutes: int

    def latest(self, now: datetime) -> datetime:
        seconds = self.minutes * 60
        return datetime.fromtimestamp(now.timestamp() // seconds * seconds, UTC)


@dataclass(frozen=True)
class Daily:
    hour: int
    minute: int = 0

    def latest(self, now: datetime) -> datetime:
        today = timezone.localdate(now)
        turn = _instant(today, self.hour, self.minute)
        return turn if turn <= now else _instant(today - timedelta(days=1), self.hour, self.minute)


@dataclass(frozen=True)
class Monthly:
    """A day past the month's end means its last day."""

    day: int
    hour: int = 6

    def latest(self, now: datetime) -> datetime:
        today = timezone.localdate(now)
        in_january = date(today.year, 1, self.day)
        turn = _instant(add_months(in_january, today.month - 1), self.hour)
        return turn if turn <= now else _instant(add_months(in_january, today.month - 2), self.hour)


def _instant(day: date, hour: int, minute: int = 0) -> datetime:
    return datetime.combine(day, time(hour, minute), timezone.get_default_timezone()).astimezone(UTC)
