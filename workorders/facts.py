"""Reading facts that people give, and keeping them as JSON."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from charges import engine
from charges.engine import Fact, FactFault, FactType
from portal.core.errors import RefusalError
from portal.core.readers import BadCellError, reader_for

Facts = dict[str, Any]


class FaultsError(RefusalError):
    """Several things are wrong at once. Each fault names its fact or field, or is blank for the whole request."""

    def __init__(self, faults: Sequence[FactFault]) -> None:
        self.faults = list(dict.fromkeys(faults))
        message = " ".join(dict.fromkeys(fault.message for fault in self.faults))
        super().__init__(message, field=self.faults[0].fact or None)

    @property
    def problems(self) -> list[tuple[str, str]]:
        return list(self.faults)


def refuse_any(faults: Sequence[FactFault]) -> None:
    if faults:
        raise FaultsError(faults)


def read_facts(vocabulary: Mapping[str, Fact], given: Mapping[str, Any]) -> Facts:
    """The facts in the one spelling that is stored. Blanks are dropped."""
    values, faults = engine.read_answers(vocabulary, given)
    if faults:
        retyped = {name: _as_typed(vocabulary[name], given[name]) for name, _ in faults if name in vocabulary}
        values, faults = engine.read_answers(vocabulary, {**given, **retyped})
    refuse_any(faults + [_not_text(name) for name, value in values.items() if not _is_storable(value)])
    return {name: _stored(value) for name, value in values.items()}


def day_in(facts: Mapping[str, Any], name: str) -> date | None:
    return date.fromisoformat(facts[name]) if facts.get(name) else None


def number_in(facts: Mapping[str, Any], name: str) -> Decimal | None:
    return Decimal(facts[name]) if name in facts else None


def whole_number_in(facts: Mapping[str, Any], name: str) -> int | None:
    return int(Decimal(facts[name])) if name in facts else None


def _as_typed(fact: Fact, value: object) -> object:
    """Reads a figure or date, such as “15mm”, as a page or a file does. The engine refuses what is left unread."""
    if isinstance(value, str) and (fact.is_numeric or fact.type is FactType.DATE):
        with suppress(BadCellError):
            return reader_for(fact).parse(value)
    return value


def _is_storable(value: Any) -> bool:
    if isinstance(value, date):
        return 1990 <= value.year <= 2200
    return not isinstance(value, str) or (value.isprintable() and len(value) <= 60)


def _not_text(name: str) -> FactFault:
    return FactFault(name, "Give a date from 1990 to 2200, or one line of up to 60 characters.")


def _stored(value: Any) -> Any:
    if isinstance(value, list):
        return [{name: _stored(cell) for name, cell in entry.items()} for entry in value]
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, date) else value
