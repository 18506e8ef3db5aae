"""The meter and reads behind a stretch of usage, as one short text that a run can copy without looking inside it."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from charges.supply.models import Meter
from charges.supply.register.metering import Reading


class Basis(NamedTuple):
    """A stretch that lacks a read at either end is estimated."""

    service: str
    starts: date
    until: date
    opening: Reading | None
    closing: Reading | None
    serial: str


def pack_basis(meter: Meter, starts: date, until: date, opening: Reading | None, closing: Reading | None) -> str:
    """Charges keep this text for ever, so its form must stay readable. The serial is last, as it may hold a bar."""
    return f"{meter.service}|{starts}|{until}|{_pack_read(opening)}|{_pack_read(closing)}|{meter.serial}"


def unpack_basis(text: str) -> Basis:
    service, starts, until, opening, closing, serial = text.split("|", 5)
    days = date.fromisoformat(starts), date.fromisoformat(until)
    return Basis(service, *days, _unpack_read(opening), _unpack_read(closing), serial)


def _pack_read(reading: Reading | None) -> str:
    return f"{reading.day} {reading.value:.3f}" if reading else ""


def _unpack_read(text: str) -> Reading | None:
    day, _, value = text.partition(" ")
    return Reading(date.fromisoformat(day), Decimal(value).normalize()) if text else None
