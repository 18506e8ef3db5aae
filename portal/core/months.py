"""A month is held as the date of its first day."""

import calendar
import re
from datetime import date

# A tariff, and so any work under it, is dated within these years.
FIRST_YEAR, LAST_YEAR = 1990, 2200


def parse_month(text: str) -> date:
    if not (match := re.fullmatch(r"((?:19|20|21)\d\d)-(0[1-9]|1[0-2])", text.strip())):
        raise ValueError(f"“{text}” is not a month. Write it as YYYY-MM.")
    return date(int(match[1]), int(match[2]), 1)


def month_of(day: date) -> date:
    return day.replace(day=1)


def last_day(month: date) -> date:
    return month.replace(day=calendar.monthrange(month.year, month.month)[1])


def add_months(day: date, months: int) -> date:
    """The same day of another month, or that month's last day if it is shorter."""
    year, index = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, index + 1, min(day.day, calendar.monthrange(year, index + 1)[1]))


def month_before(day: date) -> date:
    return add_months(month_of(day), -1)
