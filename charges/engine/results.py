"""What pricing gives back."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from decimal import Decimal
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple, NotRequired, TypedDict

from charges.engine.schema.fields import plain
from charges.engine.schema.rates import Recurrence, Vat
from charges.engine.schema.rules import Status


class LineJson(TypedDict):
    ref: str
    description: str
    quantity: str
    unit: str
    unit_price: str
    amount: str
    clause: str
    reason: str
    vat: str
    rule: str
    days: NotRequired[int]
    days_in_year: NotRequired[int | None]


class ResultJson(TypedDict):
    """A price has `net` and `lines`. Any other result has a `message`."""

    status: str
    message: NotRequired[str]
    net: NotRequired[str]
    lines: NotRequired[list[LineJson]]
    figures: NotRequired[dict[str, str]]


@dataclass(frozen=True)
class Explanation:
    """The part of a line that is the same for every supply point on the same rate and rule."""

    ref: str
    description: str
    unit: str
    unit_price: Decimal
    clause: str
    reason: str
    vat: Vat
    rule: str
    waived: bool = False
    recurrence: Recurrence = Recurrence.ONCE
    deposit: bool = False

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        # The hash of text differs between processes, so the remembered one must not travel.
        return Explanation, astuple(self)

    @cached_property
    def _hash(self) -> int:
        return hash((self.ref, self.description, self.unit_price, self.reason, self.rule))

    @cached_property
    def json(self) -> LineJson:
        """A line's JSON, with blanks that keep the places of its quantity and amount."""
        return {
            "ref": self.ref,
            "description": self.description,
            "quantity": "",
            "unit": self.unit,
            "unit_price": plain(self.unit_price),
            "amount": "",
            "clause": self.clause,
            "reason": self.reason,
            "vat": self.vat.value,
            "rule": self.rule,
        }


class Line(NamedTuple):
    """Amount = quantity × unit price, × days ÷ days in the year for a yearly charge.

    For a monthly rate `days_in_year` is the days in the month, and for a daily one it is 1.
    """

    explanation: Explanation
    quantity: Decimal
    amount: Decimal
    days: int | None = None
    days_in_year: int | None = None

    @property
    def ref(self) -> str:
        return self.explanation.ref

    @property
    def description(self) -> str:
        return self.explanation.description

    @property
    def unit(self) -> str:
        return self.explanation.unit

    @property
    def unit_price(self) -> Decimal:
        return self.explanation.unit_price

    @property
    def clause(self) -> str:
        return self.explanation.clause

    @property
    def reason(self) -> str:
        return self.explanation.reason

    @property
    def vat(self) -> Vat:
        return self.explanation.vat

    @property
    def rule(self) -> str:
        return self.explanation.rule

    @property
    def waived(self) -> bool:
        return self.explanation.waived

    @property
    def recurrence(self) -> Recurrence:
        return self.explanation.recurrence

    @property
    def deposit(self) -> bool:
        return self.explanation.deposit

    def as_json(self) -> LineJson:
        explanation, quantity, amount, days, days_in_year = self
        data = explanation.json.copy()
        data["quantity"] = plain(quantity)
        data["amount"] = str(amount)
        if days is not None:
            data["days"] = days
            data["days_in_year"] = days_in_year
        return data


class FactFault(NamedTuple):
    """What is wrong with one fact, in words fit to show beside its field."""

    fact: str
    message: str


class Result(NamedTuple):
    """`message` is for people. In JSON it also names each fact at fault."""

    status: Status
    net: Decimal | None = None
    lines: tuple[Line, ...] = ()
    message: str = ""
    figures: Mapping[str, Decimal] = MappingProxyType({})
    faults: tuple[FactFault, ...] = ()

    @classmethod
    def invalid(cls, *faults: FactFault) -> "Result":
        return cls(Status.INVALID, message=" ".join(f.message for f in faults), faults=faults)

    @property
    def is_priced(self) -> bool:
        return self.status is Status.PRICED

    def as_json(self) -> ResultJson:
        if self.net is None:
            named = " ".join(f"{fault.fact}: {fault.message}" for fault in self.faults)
            return {"status": self.status.value, "message": named or self.message}
        data: ResultJson = {
            "status": "priced",
            "net": str(self.net),
            "lines": [line.as_json() for line in self.lines],
        }
        if self.figures:
            data["figures"] = {name: plain(figure) for name, figure in self.figures.items()}
        return data
