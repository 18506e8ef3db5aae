"""The template of the market's components and elements. Its file says how it is written."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Literal

from charges.engine import ServiceKind, TariffError
from charges.engine.files import nodes
from charges.engine.schema.fields import Part
from charges.tariffs.documents.editing import Data

TEMPLATE_FILE = Path(__file__).parent.parent / "data" / "template" / "market.yaml"


class Question(Part):
    """Something that shapes the year, and that is not an amount."""

    kind: Literal["limits", "number", "day"]
    label: str
    help: str = ""
    suggested: str = ""


class Scale(Part):
    """What a rate can vary by: a fact's `values`, or ranges between the answers to the question `limits`."""

    fact: str
    limits: str = ""
    values: list[str] = []


class BlankRate(Part):
    """It has no field for an amount, so the template cannot hold a price."""

    ref: str
    description: str
    unit: str = "each"
    parameter: bool = False
    by: list[str] = []


class Element(Part):
    label: str = ""
    needs: str = ""
    # An element that another component must have, by that component's ref.
    needs_elsewhere: dict[str, str] = {}
    replaces: str = ""
    asks: list[str] = []
    sets: dict[str, str] = {}
    rates: list[BlankRate] = []
    rules: list[Data] = []
    facts: list[Data] = []
    seasons: list[Data] = []
    allowances: list[Data] = []


class Component(Part):
    ref: str
    service: Data
    help: str = ""
    elements: list[str]

    @property
    def name(self) -> str:
        return self.service["name"]

    @property
    def is_supply(self) -> bool:
        return self.service.get("kind") == ServiceKind.SUPPLY


class Section(Part):
    name: str
    components: list[Component]


class Template(Part):
    words: dict[str, str]
    questions: dict[str, Question]
    scales: dict[str, Scale]
    elements: dict[str, Element]
    lists: dict[str, list[str]]
    sections: list[Section]

    @property
    def components(self) -> dict[str, Component]:
        return {component.ref: component for section in self.sections for component in section.components}

    def offered(self, component: Component) -> dict[str, Element]:
        """Those of its elements that can be ticked."""
        return {name: element for name, element in self._listed(component).items() if element.label}

    def taken(self, component: Component, ticked: Collection[str]) -> list[Element]:
        """The ticked elements, those that they need and those that are always taken, less any that they replace."""
        listed = self._listed(component)
        names = {name for name, element in listed.items() if name in ticked or not element.label}
        names |= {listed[name].needs for name in names} & listed.keys()
        names -= {listed[name].replaces for name in names}
        return [element for name, element in listed.items() if name in names]

    def faults(self, ticked: Mapping[str, Collection[str]]) -> Iterator[tuple[str, str]]:
        """Why these choices could not make a sound year, each with the ref of the component to change."""
        for ref, names in ticked.items():
            component = self.components[ref]
            elements = self.taken(component, names)
            if component.is_supply and not any(element.rates for element in elements):
                yield ref, "Tick at least one charge."
            for element in elements:
                for other, name in element.needs_elsewhere.items():
                    if name not in ticked.get(other, ()):
                        wanted = f"“{self.elements[name].label}” under {self.components[other].name}"
                        yield ref, f"To have “{element.label}”, tick {wanted}."

    def asked_by(self, elements: Iterable[Element]) -> dict[str, Question]:
        names = {name for element in elements for name in element.asks}
        return {name: question for name, question in self.questions.items() if name in names}

    def _listed(self, component: Component) -> dict[str, Element]:
        return {name: self.elements[name] for entry in component.elements for name in self.lists.get(entry, [entry])}


@cache
def market_template() -> Template:
    data, _, faults = nodes.parse(TEMPLATE_FILE.read_bytes())
    if faults:
        raise TariffError(faults)
    return Template.model_validate(data)
