"""Parts of the year that a tariff prices differently."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated

from pydantic import AfterValidator

from charges.engine.schema.fields import Cell, Label, Part

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
# Any year that lacks a 29 February.
_ORDINARY_YEAR = 2001


def _in_year(text: str, year: int) -> date:
    day, _, month = text.partition(" ")
    return date(year, MONTHS.index(month.strip().capitalize()) + 1, int(day))


def _day_of_year(text: str) -> str:
    try:
        day = _in_year(text, _ORDINARY_YEAR)
    except (ValueError, OverflowError):
        raise ValueError("this must be a day that every year has, such as 1 May") from None
    return f"{day.day} {MONTHS[day.month - 1]}"


class Season(Part):
    """It lasts until the next one starts, so seasons can have no gap and no overlap."""

    value: Cell
    label: Label
    starts: Annotated[Cell, AfterValidator(_day_of_year)]


def season_starts(seasons: Sequence[Season], first: date, last: date) -> list[tuple[date, str]]:
    """The season of `first`, and each that starts later and by `last`: its first day in the period, and its value."""
    years = range(first.year - 1, last.year + 1)
    starts = sorted((_in_year(season.starts, year), season.value) for season in seasons for year in years)
    opening = [value for day, value in starts if day <= first][-1]
    return [(first, opening), *((day, value) for day, value in starts if first < day <= last)]
