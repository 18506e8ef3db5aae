from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def batched(items: Iterable[T], size: int = 2000) -> Iterator[list[T]]:
    """The items, so many at a time: a database takes only so many values in one statement."""
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
