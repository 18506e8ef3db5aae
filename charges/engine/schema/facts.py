from enum import StrEnum
from typing import Annotated

from pydantic import BeforeValidator

from charges.engine.meanings import Finding
from charges.engine.schema.fields import Cell, FactName, Label, Number, Part, Prose, Short, added

FLAG_WORDS = dict.fromkeys(("yes", "true", "y", "1"), True) | dict.fromkeys(("no", "false", "n", "0"), False)


class FactType(StrEnum):
    FLAG = "flag"
    COUNT = "count"
    NUMBER = "number"
    CHOICE = "choice"
    DATE = "date"
    TEXT = "text"
    LIST = "list"


class Source(StrEnum):
    """Who knows a fact, and so who is asked for it."""

    RETAILER = "retailer"
    DESK = "desk"
    VISIT = "visit"
    SUPPLY_POINT = "supply_point"
    RUN = "run"  # filled in by the monthly run, from the dates and the meters
    RULES = "rules"  # worked out by a `set` or `add` rule, and never asked


class Choice(Part):
    value: Cell
    label: Label
    # For a finding in the tariff's own words: the portal's word for it.
    means: Finding | None = added(None)


def _choices(data: object) -> object:
    """Accepts a mapping for the list: each value leads to its label, or to `{label: …, means: …}`."""
    if not isinstance(data, dict):
        return data
    return [{**(each if isinstance(each, dict) else {"label": each}), "value": value} for value, each in data.items()]


class Fact(Part):
    """Something that a price can depend on."""

    name: FactName
    label: Label
    type: FactType = FactType.FLAG
    source: Source = Source.RETAILER
    help: Prose = ""
    unit: Short = ""
    choices: Annotated[list[Choice], BeforeValidator(_choices)] = []
    # With none given, a flag is "no", a count is 0, a list is empty, and the rest have no value.
    default: Cell | None = None
    minimum: Number | None = None
    maximum: Number | None = None
    # For a list: the facts that each of its entries can have.
    fields: list[FactName] = []

    @property
    def is_numeric(self) -> bool:
        return self.type in (FactType.COUNT, FactType.NUMBER)

    def label_of(self, value: str) -> str:
        return next((choice.label for choice in self.choices if choice.value == value), value)
