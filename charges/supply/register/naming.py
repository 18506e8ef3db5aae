"""How a new name is worked into a supply point's names. Nothing here touches the database."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple


class Name(NamedTuple):
    """What the premises are called from a day until the next name starts."""

    starts: date
    name: str


def renamed(names: Sequence[Name], day: date, name: str) -> list[Name]:
    """The names, oldest first, with this one from `day` until the name was next changed."""
    new = Name(max(day, names[0].starts), name)
    merged: list[Name] = []
    for each in sorted([new, *(each for each in names if each.starts != new.starts)]):
        if not merged or merged[-1].name != each.name:
            merged.append(each)
    return merged


def name_on(names: Sequence[Name], day: date) -> str:
    return next((each.name for each in reversed(names) if each.starts <= day), names[0].name)
