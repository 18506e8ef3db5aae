"""The two pages that start a year from the template: what is charged, and then where its bands and seasons fall."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms

from charges.engine.schema.fields import plain
from charges.tariffs.admin.forms.bands import DayOfYearField
from charges.tariffs.admin.forms.base import Text, tick
from charges.tariffs.admin.forms.conditions import ticks
from charges.tariffs.admin.forms.years import YearField
from charges.tariffs.documents.editing import Data
from charges.tariffs.documents.first_year import Choices
from charges.tariffs.documents.moving import year_from
from charges.tariffs.documents.template import Component, Element, Question, market_template
from portal.core.forms import NumberField
from portal.core.readers import Number

MAX_LIMITS = 30
_FIGURE = NumberField(Number(places=2, minimum=1, maximum=999_999_999))


class Offer(NamedTuple):
    component: forms.BoundField
    elements: forms.BoundField | None


class ComponentsForm(forms.Form):
    starts = YearField(label="First day")
    ends = YearField(label="Last day", required=False, help_text="Left blank, the year lasts twelve months.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.template = market_template()
        for ref, component in self.template.components.items():
            self.fields[ref] = tick(_label(component), help_text=component.help)
            if offered := self.template.offered(component):
                choices = ((name, element.label) for name, element in offered.items())
                self.fields[f"{ref}-elements"] = ticks(choices, label=f"{_label(component)}: what it has")

    @property
    def sections(self) -> Iterator[tuple[str, list[Offer]]]:
        for section in self.template.sections:
            names = [(each.ref, f"{each.ref}-elements") for each in section.components]
            yield section.name, [Offer(self[ref], self[own] if own in self.fields else None) for ref, own in names]

    @property
    def ticked(self) -> dict[str, list[str]]:
        data = self.cleaned_data
        return {ref: data.get(f"{ref}-elements", []) for ref in self.template.components if data.get(ref)}

    @property
    def taken(self) -> list[tuple[Component, list[Element]]]:
        components = self.template.components
        return [(components[ref], self.template.taken(components[ref], names)) for ref, names in self.ticked.items()]

    @property
    def summary(self) -> dict[str, str]:
        return {
            _label(component): " ".join([component.help, *(f"{each.label}." for each in elements if each.label)])
            for component, elements in self.taken
        }

    def clean(self) -> Data:
        data = self.cleaned_data
        if starts := data.get("starts"):
            data["ends"] = data.get("ends") or year_from(starts)
            if not starts <= data["ends"] <= year_from(starts):
                self.add_error("ends", "The last day must be on or after the first, and within a year of it.")
        if not any(component.is_supply for component, _ in self.taken):
            self.add_error(None, "Tick at least one kind of water or sewerage. A supply point is registered on one.")
        for ref, message in list(self.template.faults(self.ticked)):
            self.add_error(f"{ref}-elements", message)
        return data


def _label(component: Component) -> str:
    return component.name if component.is_supply else f"{component.ref} {component.name}"


class LimitsField(Text):
    """Rising figures, with spaces between them. A comma inside one would be ambiguous, unless it marks thousands."""

    def clean(self, value: object) -> list[Decimal]:
        words = [word.rstrip(",;") for word in super().clean(value).split()]
        limits = [Decimal(_FIGURE.clean(word)).normalize() for word in words if word]
        if not 1 <= len(limits) <= MAX_LIMITS:
            raise forms.ValidationError(f"Give from 1 to {MAX_LIMITS} figures.")
        if limits != sorted(set(limits)):
            raise forms.ValidationError("Give each figure once, from the smallest to the largest.")
        return limits


class _NumberField(Text):
    def clean(self, value: object) -> str:
        return plain(Decimal(_FIGURE.clean(super().clean(value))))


_FIELDS = {"limits": LimitsField, "number": _NumberField, "day": DayOfYearField}


class ShapeForm(forms.Form):
    """Asks only what the chosen elements need, and for each component's clause."""

    def __init__(self, data: Any = None, *, components: ComponentsForm) -> None:
        super().__init__(data)
        self.components = components
        self.questions = components.template.asked_by(each for _, elements in components.taken for each in elements)
        self.fields |= {name: _field(question) for name, question in self.questions.items()}
        for component, _ in components.taken:
            self.fields[f"{component.ref}-clause"] = Text(label=_label(component), max_length=100)

    @property
    def question_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.questions]

    @property
    def clause_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.questions]

    def clean(self) -> Data:
        days = set()
        for name, question in self.questions.items():
            if question.kind == "day" and (day := self.cleaned_data.get(name)):
                if day in days:
                    self.add_error(name, "Two seasons cannot start on the same day.")
                days.add(day)
        return self.cleaned_data

    @property
    def choices(self) -> Choices:
        first, data = self.components, self.cleaned_data
        return Choices(
            starts=first.cleaned_data["starts"],
            ends=first.cleaned_data["ends"],
            components=first.ticked,
            answers={name: data[name] for name in self.questions},
            clauses={ref: data[f"{ref}-clause"] for ref in first.ticked},
        )


def _field(question: Question) -> forms.Field:
    help_text = f"{question.help} Put a space between them." if question.kind == "limits" else question.help
    return _FIELDS[question.kind](label=question.label, help_text=help_text, initial=question.suggested, required=True)
