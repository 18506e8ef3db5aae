import re
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from charges.engine.schema.fields import Cell, Code, FactName, Formula, Part, Prose, Short, added

# How the rules of a group name one of its inputs.
INPUT = re.compile(r"\$([a-z][a-z0-9_]*)")


class Status(StrEnum):
    """How a service's rules can end."""

    PRICED = "priced"
    QUOTE_REQUIRED = "quote_required"
    REFUSED = "refused"
    INVALID = "invalid"


class Action(StrEnum):
    CHARGE = "charge"
    PAY = "pay"
    WAIVE = "waive"
    WAIVE_ALL = "waive_all"
    FREE = "free"
    QUOTE = "quote"
    REFUSE = "refuse"
    INVALID = "invalid"
    USE = "use"
    SET = "set"
    ADD = "add"
    VAT = "vat"
    MOGDEN = "mogden"
    BULK_RATE = "bulk_rate"


class Per(StrEnum):
    """What a supply's charge is made once for."""

    METER = "meter"
    SUPPLY_POINT = "supply_point"
    SITE = "site"


class Over(StrEnum):
    """What a block of volume is counted over: its share of the days charged, or the tariff year so far."""

    DAYS = "days"
    YEAR = "year"


_BLANK_IS_NONE = BeforeValidator(lambda value: value or None)
_LINE = ("description", "reason", "clause", "each")
_SIZE = ("quantity", "above", "up_to", "over", "minimum", "maximum", "per")

# The fields that each action takes, besides when, unless, stop and note. The first is required,
# and is the one that a file writes after the action's name: `charge: 7.01`, `refuse: Not offered.`
ACTION_FIELDS: dict[Action, tuple[str, ...]] = {
    Action.CHARGE: ("target", "column", *_SIZE, *_LINE),
    Action.PAY: ("target", "column", *_SIZE, *_LINE),
    Action.WAIVE: ("target", "column", "quantity", *_LINE),
    Action.WAIVE_ALL: ("reason", "clause"),
    Action.FREE: ("description", "reason", "clause"),
    Action.QUOTE: ("reason", "clause", "each"),
    Action.REFUSE: ("reason", "clause", "each"),
    Action.INVALID: ("reason", "clause", "each"),
    Action.USE: ("target", "inputs", "per"),
    Action.SET: ("target", "value", "clause"),
    Action.ADD: ("target", "value", "clause", "each"),
    Action.VAT: ("target", "clause"),
    Action.MOGDEN: ("description", "inputs", "quantity", "minimum", "maximum", "reason", "clause"),
    Action.BULK_RATE: ("description", "inputs", "each", "reason", "clause"),
}
_ALWAYS = ("action", "when", "unless", "stop", "note")


class Condition(Part):
    """A test of one fact, such as `yes`, `inline or manifold` or `over 3 up to 6`."""

    fact: FactName
    test: Cell


def _conditions(data: object) -> object:
    """Accepts a mapping of facts to tests. They are kept as a list, which has the same order in any database."""
    return [{"fact": fact, "test": test} for fact, test in data.items()] if isinstance(data, dict) else data


Conditions = Annotated[list[Condition], BeforeValidator(_conditions)]


class Rule(Part):
    """When every `when` holds, and not every `unless`: do the action."""

    action: Action
    # A rate or a table; for `use`, a group of rules; for `set` and `add`, a fact.
    target: Short = ""
    when: Conditions = []
    unless: Conditions = []
    each: Short = ""
    column: Short = ""
    quantity: Formula = ""
    above: Formula = ""
    up_to: Formula = ""
    over: Annotated[Over | None, _BLANK_IS_NONE] = added(None)
    minimum: Short = ""
    maximum: Short = ""
    # Left out, a charge that depends on the meter is for each meter, and any other is for the supply point.
    per: Annotated[Per | None, _BLANK_IS_NONE] = added(None)
    value: Formula = ""
    inputs: dict[FactName, Formula] = {}
    description: Prose = ""
    reason: Prose = ""
    clause: Short = ""
    stop: bool = False
    note: Prose = ""

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, data: object) -> object:
        if not isinstance(data, dict) or "action" in data:
            return data
        named = [action for action in Action if action.value in data]
        if len(named) != 1:
            raise ValueError(f"a rule needs exactly one of: {', '.join(Action)}")
        action, first = named[0], ACTION_FIELDS[named[0]][0]
        if first in data:
            raise ValueError(f"the text after “{action}” is this rule's {first}: give it once")
        rest = {key: value for key, value in data.items() if key != action}
        return {"action": action, first: data[action], **rest}

    @model_validator(mode="after")
    def _fields_fit_action(self) -> Self:
        allowed = ACTION_FIELDS[self.action]
        required = [allowed[0], "value"] if "value" in allowed else [allowed[0]]
        if lacking := [name for name in required if not getattr(self, name)]:
            raise ValueError(f"a “{self.action}” rule needs its {' and '.join(lacking)}")
        if stray := [name for name, value in self if value and name not in allowed + _ALWAYS]:
            raise ValueError(f"a “{self.action}” rule takes no {' or '.join(stray)}")
        return self


class RuleGroup(Part):
    """Rules that several services share. `$name` in them stands for an input of `use`."""

    name: Code
    description: Prose = ""
    rules: list[Rule]


class Table(Part):
    """A look-up: each row tests the facts in `by`, and the first that fits gives the answer."""

    name: Code
    description: Prose = ""
    clause: Short = ""
    gives: Literal["rate", "number"] = "rate"
    by: list[FactName]
    # A second dimension: each row then ends in one answer for each heading.
    across: Short = ""
    headings: list[Cell] = []
    rows: list[list[Cell]]
    # What happens when no row fits. Left empty, that is a hole, which the checks report.
    otherwise: Literal["", "quote", "refuse", "invalid", "none"] = ""
    message: Prose = ""
    note: Prose = ""
