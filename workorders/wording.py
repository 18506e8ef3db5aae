"""Dates and times as they read in messages."""

from collections.abc import Sequence
from datetime import date, datetime

from django.utils import timezone
from django.utils.dateformat import format as format_date

from charges.engine import Terms

WORKING_WEEK = ["mon", "tue", "wed", "thu", "fri"]


def day_in_words(day: date) -> str:
    return format_date(day, "j F Y")


def moment_in_words(moment: datetime) -> str:
    return format_date(timezone.localtime(moment), r"j F Y \a\t H:i")


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def hours_in_words(terms: Terms) -> str:
    periods = (f"{each.start:%H:%M} to {each.end:%H:%M}, {_days(each.days)}" for each in terms.working_hours)
    return f"Working hours are {', and '.join(periods)}, except on bank holidays."


def _days(days: Sequence[str]) -> str:
    return "Monday to Friday" if list(days) == WORKING_WEEK else "/".join(days).title()
