"""How a dated change is worked into a supply point's periods. Nothing here touches the database."""

from collections.abc import Mapping, Sequence
from copy import copy
from datetime import date
from typing import TypeVar

from charges.engine import family_of
from charges.supply.models import Period
from charges.supply.models.services import GivenFacts, Services, Stored, StoredFacts, stored_facts

ValueT = TypeVar("ValueT")

DATED = ("retailer_id", "is_vacant", "connection", "services", "paired_with_id")


def changed(periods: Sequence[Period], day: date, changes: Mapping[str, object], reason: str = "") -> list[Period]:
    """New periods in which `changes` hold from `day`, each until that same thing was next changed.

    So a backdated change of band carries on through a later switch of retailer, and stops at a later change of band.
    """
    split = _split(periods, day, reason)
    later = [period for period in split if period.starts >= day]
    for name, value in changes.items():
        values = [getattr(period, name) for period in later]
        carried = _carry_services(values, value) if isinstance(value, dict) else carry(values, value)
        for period, each in zip(later, carried, strict=True):
            setattr(period, name, each)
    return _merged(split)


def same_history(one: Sequence[Period], other: Sequence[Period]) -> bool:
    return [(p.starts, _state(p)) for p in one] == [(p.starts, _state(p)) for p in other]


def with_service(services: Services, service: str, facts: GivenFacts) -> Services:
    """The services with this one in the place of any that charges the same supply another way."""
    kept = {code: its for code, its in services.items() if family_of(code) != family_of(service)}
    return {**kept, service: stored_facts(facts)}


def facts_of_family(services: Services, service: str) -> StoredFacts:
    return next((dict(facts) for code, facts in services.items() if family_of(code) == family_of(service)), {})


def _split(periods: Sequence[Period], day: date, reason: str) -> list[Period]:
    split = []
    for period in map(copy, periods):
        if period.starts < day < period.until:
            earlier = copy(period)
            earlier.until = period.starts = day
            period.reason = ""  # The earlier reason may be another retailer's affair.
            split.append(earlier)
        if period.starts == day and reason:
            period.reason = reason[:200]
        split.append(period)
    return split


def carry(values: Sequence[ValueT], new: ValueT) -> list[ValueT]:
    """The values with `new` in place of the first, and of those that follow it unchanged."""
    unchanged = next((index for index, value in enumerate(values) if value != values[0]), len(values))
    return [new] * unchanged + list(values[unchanged:])


def _carry_services(values: Sequence[Services], new: Services) -> list[Services]:
    """Carries each service's way of charging, and each of its facts, separately."""
    flat, wanted = [_flattened(services) for services in values], _flattened(new)
    for key in flat[0].keys() | wanted.keys():
        for each, value in zip(flat, carry([each.get(key) for each in flat], wanted.get(key)), strict=True):
            each[key] = value
    return [
        {
            str(service): stored_facts({fact: value for (of, fact), value in each.items() if of == family and fact})
            for (family, name), service in each.items()
            if service and not name
        }
        for each in flat
    ]


def _flattened(services: Services) -> dict[tuple[str, str], Stored | None]:
    return {
        (family_of(service), name): value
        for service, facts in services.items()
        for name, value in {"": service, **facts}.items()
    }


def _merged(periods: Sequence[Period]) -> list[Period]:
    merged: list[Period] = []
    for period in periods:
        if merged and _state(merged[-1]) == _state(period):
            merged[-1].until = period.until
        else:
            merged.append(period)
    return merged


def _state(period: Period) -> list[object]:
    return [getattr(period, name) for name in DATED]
