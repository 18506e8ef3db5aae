"""Caches that cannot grow without limit."""

from typing import TypeVar

KeyT = TypeVar("KeyT")
ValueT = TypeVar("ValueT")


def remember(cache: dict[KeyT, ValueT], key: KeyT, value: ValueT, max_size: int = 20_000) -> ValueT:
    """Adds to a cache, emptying it first if it is full."""
    if len(cache) >= max_size:
        cache.clear()
    cache[key] = value
    return value
