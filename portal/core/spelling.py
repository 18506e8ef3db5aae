from collections.abc import Mapping
from difflib import get_close_matches
from typing import TypeVar

from portal.core.readers.base import key_of

T = TypeVar("T")


def nearest(word: str, known: Mapping[str, T]) -> T | None:
    """What a misspelt name was meant to be, if it is close enough to one of `known` to tell."""
    by_key = {key_of(name): value for name, value in known.items()}
    close = get_close_matches(key_of(word[:200]), by_key, n=1, cutoff=0.75)
    return by_key[close[0]] if close else None
