"""The same tariff in other dates."""

from datetime import date, timedelta

from charges.engine import Example, TariffDocument
from charges.engine.schema.fields import ISO_DATE


def years_later(day: date, years: int) -> date:
    """The last day of February stays the last day of February."""
    if day.month == 2 and (day + timedelta(1)).month == 3:
        return date(day.year + years, 3, 1) - timedelta(1)
    return day.replace(year=day.year + years)


def year_from(starts: date) -> date:
    """The last day of the twelve months that begin on `starts`."""
    return date(starts.year + 1, starts.month, 1) + timedelta(starts.day - 2)


def name_for(starts: date, ends: date) -> str:
    return str(starts.year) if starts.year == ends.year else f"{starts.year}-{ends.year % 100:02}"


def moved(document: TariffDocument, *, starts: date, ends: date | None = None) -> TariffDocument:
    """With its name, its title and the dates in its examples all moved too."""
    ends = ends or year_from(starts)
    name = name_for(starts, ends)
    title = document.title
    for old, new in zip(_spellings(document.starts, document.ends), _spellings(starts, ends), strict=True):
        if old in title:
            title = title.replace(old, new)
            break
    examples = [_moved_example(example, document, starts, ends) for example in document.examples]
    changes = {"year": name, "title": title, "starts": starts, "ends": ends, "examples": examples}
    return document.model_copy(update=changes)


def _spellings(starts: date, ends: date) -> list[str]:
    name = name_for(starts, ends)
    in_full = [f"{starts.year}{joiner}{ends.year}" for joiner in ("/", "-", "–", " to ")]
    return [*in_full, name.replace("-", "/"), name.replace("-", "–"), name]


def _moved_example(example: Example, old: TariffDocument, starts: date, ends: date) -> Example:
    def move(value: object) -> object:
        try:
            day = date.fromisoformat(value) if isinstance(value, str) and ISO_DATE.fullmatch(value) else None
        except ValueError:
            day = None
        if day is None or not old.starts <= day <= old.ends:
            return value
        if day in (old.starts, old.ends):
            return (starts if day == old.starts else ends).isoformat()
        return min(max(years_later(day, starts.year - old.starts.year), starts), ends).isoformat()

    return example.model_copy(update={"facts": {name: move(value) for name, value in example.facts.items()}})
