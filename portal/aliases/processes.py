"""The processes as the release described them: flat records, read here from the classes that replaced them."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from charges.engine import KnownFact
from workorders.processes import REGISTRY, RaisedBy, base
from workorders.processes.codes import allowance, connection, exchange, installation, tariff_change, verification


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
    raised_by: RaisedBy = RaisedBy.RETAILER
    metered: bool | None = None
    asks: tuple[str, ...] = ()
    records: tuple[str, ...] = ()
    has_visits: bool = True
    has_test: bool = False
    for_non_payment: bool = False
    in_place: bool = False

    def may_keep_meter(self, facts: Mapping[str, object]) -> bool:
        return self.in_place or (self.effect is Effect.EXCHANGE and bool(facts.get(KnownFact.RELOCATE)))


_EFFECTS = {
    installation.Installation: Effect.INSTALL,
    exchange.Exchange: Effect.EXCHANGE,
    verification.Verification: Effect.CORRECT,
    allowance.Allowance: Effect.ADJUST,
    tariff_change.TariffChange: Effect.RETARIFF,
    connection.Disconnection: Effect.DISCONNECT,
    connection.Reconnection: Effect.RECONNECT,
}


def _as_released(process: base.Process) -> Process:
    return Process(
        effect=next((effect for family, effect in _EFFECTS.items() if isinstance(process, family)), Effect.NONE),
        raised_by=process.raised_by,
        metered=process.metered,
        asks=tuple(question.name for question in process.asks),
        records=tuple(question.name for question in process.records),
        has_visits=process.has_visits,
        has_test=process.has_test,
        for_non_payment=isinstance(process, connection.DisconnectionForDebt),
        in_place=isinstance(process, exchange.Exchange) and process.in_place,
    )


PROCESSES = {code: _as_released(process) for code, process in REGISTRY.items()}


def process_of(code: str) -> Process:
    return PROCESSES.get(code, Process())
