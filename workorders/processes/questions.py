"""How a process declares what it asks and records."""

from collections.abc import Mapping
from typing import NamedTuple, Self, TypedDict, Unpack

from charges.engine import Choice, Fact, FactType, Source


class Question(NamedTuple):
    """A fact that a form asks for. `required` binds pages only: what a file or the API must give is for a check."""

    fact: Fact
    required: bool = False

    @property
    def name(self) -> str:
        return self.fact.name

    def changed(self, **changes: object) -> Self:
        """The question with other values for its fact's fields, such as `help`."""
        return self._replace(fact=self.fact.model_copy(update=changes))

    def offering(self, labels: Mapping[str, str]) -> Self:
        """The question with these choices, given as labels by value."""
        return self.changed(choices=[Choice.model_construct(value=v, label=label) for v, label in labels.items()])


class FactOptions(TypedDict, total=False):
    help: str
    unit: str
    choices: Mapping[str, str]
    default: str
    minimum: str
    maximum: str


def asked(name: str, label: str, kind: FactType, *, required: bool = False, **options: Unpack[FactOptions]) -> Question:
    """Declares a question for whoever raises the request."""
    return Question(_fact(name, label, kind, Source.RETAILER, options), required)


def recorded(
    name: str, label: str, kind: FactType, *, required: bool = False, **options: Unpack[FactOptions]
) -> Question:
    """Declares a question that the desk answers on completion."""
    return Question(_fact(name, label, kind, Source.DESK, options), required)


def _fact(name: str, label: str, kind: FactType, source: Source, options: FactOptions) -> Fact:
    return Fact.model_validate({"name": name, "label": label, "type": kind, "source": source, **options})


METER_SERIAL = asked("meter_serial", "Meter serial", FactType.TEXT, required=True)
