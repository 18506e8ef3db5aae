"""Dates, figures and counts as they read in a sentence."""

from datetime import date, datetime
from decimal import Decimal

from django.utils import timezone


def long_date(day: date) -> str:
    """5 June 2030."""
    return f"{day.day} {day:%B %Y}"


def long_datetime(moment: datetime) -> str:
    """5 June 2030 at 09:30, in local time."""
    local = timezone.localtime(moment)
    return f"{long_date(local)} at {local:%H:%M}"


def figure(value: Decimal | int | str) -> str:
    """1,200.5: separated thousands, and no trailing zeros."""
    return f"{Decimal(value).normalize():,f}"


def count_of(number: int, noun: str) -> str:
    """1 row, or 1,200 rows."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
