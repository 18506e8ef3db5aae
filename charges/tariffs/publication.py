"""How other apps hear that a year has been published, so that work held for want of a tariff is tried again."""

from collections.abc import Callable
from datetime import datetime

from charges.tariffs.models import TariffYear

Listener = Callable[[TariffYear, datetime], None]

LISTENERS: list[Listener] = []


def on_publish(listener: Listener) -> None:
    """Call it from `AppConfig.ready()`. The listener runs inside the transaction that publishes."""
    if listener not in LISTENERS:
        LISTENERS.append(listener)
