"""The processes as the release described them: flat records, read here from the classes that replaced them."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from importlib import import_module

# Found by name, as the tables' entries are: this package lies below every app, and this module loads only on demand.
_processes = import_module("workorders.processes")


class Effect(Enum):
    NONE = auto()
    INSTALL = auto()
    EXCHANGE = auto()
    CORRECT = auto()
    ADJUST = auto()
    RETARIFF = auto()
    DISCONNECT = auto()
    RECONNECT = auto()


@dataclass(frozen=True)
class Process:
    effect: Effect = Effect.NONE
    raised_by: Enum = _processes.RaisedBy.RETAILER
    metered: bool | None = None
    asks: tuple[str, ...] = ()
    records: tuple[str, ...] = ()
    has_visits: bool = True
    has_test: bool = False
    for_non_payment: bool = False
    in_place: bool = False

    def may_keep_meter(self, facts: Mapping[str, object]) -> bool:
        return self.in_place or (self.effect is Effect.EXCHANGE and bool(facts.get("relocate")))


# By the name of the class that a process derives from.
_EFFECTS = {
    "Installation": Effect.INSTALL,
    "Exchange": Effect.EXCHANGE,
    "Verification": Effect.CORRECT,
    "Allowance": Effect.ADJUST,
    "TariffChange": Effect.RETARIFF,
    "Disconnection": Effect.DISCONNECT,
    "Reconnection": Effect.RECONNECT,
}


def _as_released(code: str) -> Process:
    process = _processes.process_for(code)
    families = [each.__name__ for each in type(process).__mro__]
    return Process(
        effect=next((_EFFECTS[name] for name in families if name in _EFFECTS), Effect.NONE),
        raised_by=process.raised_by,
        metered=process.metered,
        asks=tuple(question.name for question in process.asks),
        records=tuple(question.name for question in process.records),
        has_visits=process.has_visits,
        has_test=process.has_test,
        for_non_payment="DisconnectionForDebt" in families,
        in_place=getattr(process, "in_place", False),
    )


PROCESSES = {code: _as_released(code) for code in _processes.REGISTRY}


def process_of(code: str) -> Process:
    return PROCESSES.get(code, Process())
