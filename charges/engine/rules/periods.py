"""The days charged, as a number of years, months or days."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from fractions import Fraction
from functools import cached_property


class TimeUnit(StrEnum):
    """How long a supply's rate pays for. It is a year, unless the rate's unit is one of the others."""

    YEAR = "year"
    MONTH = "month"
    DAY = "day"

    @classmethod
    def of(cls, unit: str) -> "TimeUnit":
        word = unit.lower().removeprefix("per ").removeprefix("a ").removeprefix("each ")
        return next((each for each in cls if each == word), cls.YEAR)


@dataclass(frozen=True)
class Period:
    """Without its `first` day, its months are twelfths of the year."""

    days: int
    days_in_year: int
    first: date | None = None

    @cached_property
    def share(self) -> Fraction:
        return Fraction(self.days, self.days_in_year)

    def length(self, unit: TimeUnit) -> Fraction:
        if unit is TimeUnit.YEAR:
            return self.share
        return Fraction(self.days) if unit is TimeUnit.DAY else self._months

    def days_in(self, unit: TimeUnit) -> int | None:
        """How many days one unit has. None if the period is not within one month, and months are asked for."""
        if unit is not TimeUnit.MONTH:
            return 1 if unit is TimeUnit.DAY else self.days_in_year
        if self.first and self.first.day + self.days - 1 <= (days := _days_in_month(self.first)):
            return days
        return None

    @cached_property
    def _months(self) -> Fraction:
        if self.first is None:
            return 12 * self.share
        days = (self.first + timedelta(offset) for offset in range(self.days))
        return sum((Fraction(1, _days_in_month(day)) for day in days), Fraction(0))


def _days_in_month(day: date) -> int:
    return monthrange(day.year, day.month)[1]
