"""Reading facts that people give, and keeping them as JSON."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from charges import engine
from charges.engine import Fact, FactFault, FactType
from portal.core.errors import RefusalError
from portal.core.months import FIRST_YEAR, LAST_YEAR
from portal.core.readers import BadCellError, reader_for

# By name. What is stored is text, yes or no, or a list of such entries.
Facts = dict[str, Any]

MAX_FACT_LENGTH = 60
# Given as a fact's value, it rubs out an earlier answer. A blank means only that nothing is said.
CLEARED = object()


class FaultsError(RefusalError):
    """Several things are wrong at once. Each fault names its fact or field, or is blank for the whole request."""

    def __init__(self, faults: Iterable[FactFault]) -> None:
        self.faults = list(dict.fromkeys(faults))
        message = " ".join(dict.fromkeys(fault.message for fault in self.faults))
        super().__init__(message, field=self.faults[0].fact or None)

    @property
    def problems(self) -> list[tuple[str, str]]:
        return list(self.faults)


def refuse_any(faults: Iterable[FactFault]) -> None:
    if found := list(faults):
        raise FaultsError(found)


def read_facts(vocabulary: Mapping[str, Fact], given: Mapping[str, object]) -> Facts:
    """Reads facts into the one spelling that is stored, and drops blanks. `15mm` is read as a page or a file would."""
    values, faults = engine.read_answers(vocabulary, given)
    if faults:
        typed = {name: value for name, value in given.items() if name not in values}
        values, faults = engine.read_answers(vocabulary, {**given, **_respelt(vocabulary, typed)})
    stored = ((name, _storage_fault(vocabulary[name], value)) for name, value in values.items())
    refuse_any(faults + [FactFault(name, fault) for name, fault in stored if fault])
    return {name: _stored(value) for name, value in values.items()}


def without_cleared(facts: Facts) -> Facts:
    return {name: value for name, value in facts.items() if value is not CLEARED}


def day_in(facts: Facts, name: str) -> date | None:
    return date.fromisoformat(facts[name]) if facts.get(name) else None


def number_in(facts: Facts, name: str) -> Decimal | None:
    return Decimal(facts[name]) if name in facts else None


def whole_number_in(facts: Facts, name: str) -> int | None:
    return int(Decimal(facts[name])) if name in facts else None


def _respelt(vocabulary: Mapping[str, Fact], typed: Mapping[str, object]) -> dict[str, object]:
    """Puts text through each fact's reader. What that cannot read is left for the engine to refuse."""
    respelt = dict(typed)
    for name in typed.keys() & vocabulary.keys():
        fact, value = vocabulary[name], typed[name]
        if fact.type is FactType.LIST:
            if isinstance(value, list):
                respelt[name] = [_respelt(vocabulary, row) if isinstance(row, Mapping) else row for row in value]
        elif isinstance(value, str) and value.strip():
            with suppress(BadCellError):
                respelt[name] = reader_for(fact).parse(value.strip())
    return respelt


def _storage_fault(fact: Fact, value: object) -> str:
    """A process can let its own text run longer, by giving it a `maximum`."""
    if isinstance(value, date) and not FIRST_YEAR <= value.year <= LAST_YEAR:
        return f"Give a date from {FIRST_YEAR} to {LAST_YEAR}."
    max_length = fact.maximum or MAX_FACT_LENGTH
    if isinstance(value, str) and not (value.isprintable() and len(value) <= max_length):
        return f"Give one line of up to {max_length} characters."
    return ""


def _stored(value: object) -> object:
    if isinstance(value, list):
        return [{name: _stored(cell) for name, cell in entry.items()} for entry in value]
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, date) else value
