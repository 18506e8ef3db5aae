"""Higher apps that need to know when premises change. Each registers from its `AppConfig.ready()`."""

from collections.abc import Callable

# It is given the premises' id in the middle of the change, so it should queue its work and not do it.
Watcher = Callable[[int], None]

WATCHERS: list[Watcher] = []


def register(watcher: Watcher) -> None:
    WATCHERS.append(watcher)


def tell_watchers(premises_id: int) -> None:
    for watcher in WATCHERS:
        watcher(premises_id)
