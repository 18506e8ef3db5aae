"""A tariff's working hours, as they read in a form's help."""

from collections.abc import Sequence

from charges.engine import Terms

WORKING_WEEK = ["mon", "tue", "wed", "thu", "fri"]


def hours_in_words(terms: Terms) -> str:
    periods = (f"{each.start:%H:%M} to {each.end:%H:%M}, {_days(each.days)}" for each in terms.working_hours)
    return f"Working hours are {', and '.join(periods)}, except on bank holidays."


def _days(days: Sequence[str]) -> str:
    return "Monday to Friday" if list(days) == WORKING_WEEK else "/".join(days).title()
