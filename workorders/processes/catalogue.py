from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from charges.engine import Fact, Service, Tariff
from portal.accounts.models import User
from workorders.processes.details import DETAILS, RESULTS


class RaisedBy(Enum):
    RETAILER = auto()
    WHOLESALER = auto()
    EITHER = auto()


class Effect(Enum):
    """What a completed request does to its supply point."""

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
    """`metered` says whether the supply point must, or must not, have a meter."""

    effect: Effect = Effect.NONE
    raised_by: RaisedBy = RaisedBy.RETAILER
    metered: bool | None = None
    asks: tuple[str, ...] = ()
    records: tuple[str, ...] = ()
    has_visits: bool = True
    has_test: bool = False
    for_non_payment: bool = False
    # The meter may be tested or mended where it is.
    in_place: bool = False

    def may_keep_meter(self, facts: Mapping[str, Any]) -> bool:
        return self.in_place or (self.effect is Effect.EXCHANGE and bool(facts.get("relocate")))


_NEW_METER = ("new_meter_serial", "new_meter_maker", "new_meter_digits", "opening_read")
_METER = ("meter_serial",)
_EXCHANGE = (*_NEW_METER, "closing_read")
_CORRECTION = ("correct_serial", "correct_size_mm", "correct_digits", "effective_on")
_ALLOWANCE = ("allowance_for", "allowance_from", "allowance_to", "allowance_m3")
_CHANGE = ("new_service", "effective_on")

PROCESSES = {
    "B1": Process(Effect.INSTALL, metered=False, records=_NEW_METER),
    "B3": Process(Effect.EXCHANGE, metered=True, asks=_METER, records=_EXCHANGE, has_test=True, in_place=True),
    "B5": Process(Effect.EXCHANGE, metered=True, asks=_METER, records=_EXCHANGE, in_place=True),
    "B7": Process(Effect.EXCHANGE, metered=True, asks=_METER, records=_EXCHANGE),
    "B10": Process(Effect.EXCHANGE, RaisedBy.WHOLESALER, metered=True, asks=_METER, records=_EXCHANGE),
    "C1": Process(Effect.CORRECT, asks=_METER, records=_CORRECTION),
    "H1": Process(Effect.ADJUST, RaisedBy.EITHER, metered=True, asks=_ALLOWANCE, has_visits=False),
    "H2": Process(metered=False, has_visits=False),
    "H3": Process(Effect.RETARIFF, metered=False, asks=_CHANGE, has_visits=False),
    "H4": Process(Effect.RETARIFF, RaisedBy.WHOLESALER, asks=_CHANGE, has_visits=False),
    "H5": Process(Effect.RETARIFF, asks=(*_CHANGE, "earlier_request"), has_visits=False),
    "I1": Process(Effect.DISCONNECT, asks=("premises_use", "notice_served_on", "debt_disputed"), for_non_payment=True),
    "I5": Process(Effect.DISCONNECT),
    "I7": Process(Effect.DISCONNECT),
    "I8": Process(Effect.RECONNECT),
    "I10": Process(Effect.RECONNECT),
    "I11": Process(Effect.RECONNECT),
}
_PLAIN = Process()


def process_of(code: str) -> Process:
    return PROCESSES.get(code, _PLAIN)


def may_raise(user: User, service: Service) -> bool:
    raised_by = RaisedBy.WHOLESALER if service.wholesaler_only else process_of(service.process).raised_by
    if user.is_retailer:
        return raised_by is not RaisedBy.WHOLESALER
    return user.is_desk and raised_by is not RaisedBy.RETAILER


def vocabulary_for(tariff: Tariff, service: str) -> dict[str, Fact]:
    """Every fact that a request for this service can hold."""
    program = tariff.programs.get(service)
    return {**DETAILS, **RESULTS, **(program.vocabulary if program else tariff.facts)}
