"""The form that asks a service's questions. Requests, calculators and worked examples all use it."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any, Unpack

from django import forms

from charges import engine
from charges.engine import Answers, Fact, FactType, Result, Source, Tariff, Value
from charges.tariffs.forms.options import FieldOptions, Files
from charges.tariffs.forms.rows import RowsField
from portal.core.forms import DateField, NumberField
from portal.core.readers import Number, reader_for


class DigitsField(NumberField):
    """Cleans to a number's digits as text, which is how JSON holds one exactly."""

    def clean(self, value: object) -> str | None:
        number = super().clean(value)
        return "" if number is None else f"{Decimal(number):f}"


class IsoDateField(DateField):
    def clean(self, value: object) -> str:
        day = super().clean(value)
        return day.isoformat() if day else ""


class CheckboxInput(forms.CheckboxInput):
    """Reads stored facts and query strings too. Django takes `widget_type`, which templates test, from the name."""

    def value_from_datadict(self, data: Answers, files: Files, name: str) -> bool:
        return str(data.get(name)).lower() in ("on", "true", "yes", "y", "1")


class YesOrNo(forms.Select):
    """For a flag that starts as yes, where a tick box could not tell “no” from “not asked yet”."""

    def value_from_datadict(self, data: Answers, files: Files, name: str) -> str:
        return "no" if str(data.get(name)).lower() in ("false", "no", "n", "0") else "yes"


def field_for(fact: Fact, vocabulary: Mapping[str, Fact], *, required: bool = False) -> forms.Field:
    """A field whose cleaned value the engine reads and JSON can hold. Left blank, the fact takes its default."""
    default = engine.default_of(fact)
    label = f"{fact.label} ({fact.unit})" if fact.unit else fact.label
    common: FieldOptions = {"label": label, "help_text": fact.help, "required": required}
    if fact.type is FactType.LIST:
        return RowsField({name: field_for(vocabulary[name], vocabulary) for name in fact.fields}, **common)
    if fact.type is FactType.FLAG and default:
        common["widget"] = YesOrNo()
        return forms.ChoiceField(choices=[("yes", "Yes"), ("no", "No")], **common)
    if fact.type is FactType.FLAG:
        common["widget"] = CheckboxInput()
        return forms.BooleanField(**common)
    if fact.type is FactType.DATE:
        return IsoDateField(**common)
    if fact.choices:
        choices = [(choice.value, choice.label) for choice in fact.choices]
        blank = [("", "Choose…" if default is None else fact.label_of(str(default)))]
        if default is not None:
            choices = [choice for choice in choices if choice[0] != default]
        return _ChoiceField(choices=blank + choices, default=default, **common)
    if isinstance(reader := reader_for(fact), Number):
        field = DigitsField(reader, **common)
        field.widget.attrs |= {} if default is None else {"placeholder": str(default)}
        return field
    return forms.CharField(max_length=200, **common)


class _ChoiceField(forms.ChoiceField):
    """Its first option is the default, and is blank, so that an untouched row of a list stays empty."""

    def __init__(self, *, choices: list[tuple[str, str]], default: Value, **kwargs: Unpack[FieldOptions]) -> None:
        super().__init__(choices=choices, **kwargs)
        self.default = default

    def valid_value(self, value: str) -> bool:
        return value == self.default or super().valid_value(value)


class FactsForm(forms.Form):
    """Has a field for each fact that matters, given the answers so far.

    `known` facts are taken as they are and not asked. `sources` limits the questions to one party's. To draw the form
    again as somebody answers, without errors, pass what they have entered (or stored facts) as `so_far`, not `data`.
    """

    def __init__(
        self,
        data: Answers | None = None,
        files: Files | None = None,
        *,
        tariff: Tariff,
        service: str,
        known: Answers | None = None,
        sources: Collection[Source] | None = None,
        so_far: Answers | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(data, files, **kwargs)
        self.tariff, self.service, self.known = tariff, service, dict(known or {})
        self.vocabulary = tariff.programs[service].vocabulary
        entered = self._entered(data if data is not None else so_far or {}, sources)
        readable = {name: value for name, raw in entered.items() if (value := read_answer(self.vocabulary, name, raw))}
        asked = engine.questions(tariff, service, {**readable, **self.known}, sources=sources)
        self.questions = [self._narrowed(fact) for fact in asked if fact.name not in self.known]
        for fact in self.questions:
            self.fields[fact.name] = field_for(fact, self.vocabulary, required=self._is_needed(fact))
        self.answers = {fact.name: readable[fact.name] for fact in self.questions if fact.name in readable}
        self.initial = {**self.initial, **{name: raw for name, raw in entered.items() if raw}}

    @property
    def facts(self) -> dict[str, object]:
        """The known facts, and the answers that can be read. Once the form is valid, that is all of them."""
        return {**self.answers, **self.known}

    @property
    def result(self) -> Result:
        return engine.price(self.tariff, self.service, self.facts)

    @property
    def fact_fields(self) -> list[forms.BoundField]:
        return [self[fact.name] for fact in self.questions]

    def clean(self) -> None:
        given = {fact.name: without_blanks(self.cleaned_data.get(fact.name)) for fact in self.questions}
        for fault in engine.read_answers(self.vocabulary, given)[1]:
            self.add_error(fault.fact, fault.message)
        if not self.errors:
            for fault in self.result.faults:
                if fault.fact in given:
                    self.add_error(fault.fact, fault.message)

    def _entered(self, data: Answers, sources: Collection[Source] | None) -> dict[str, object]:
        entered = {}
        for name, fact in self.vocabulary.items():
            key = self.add_prefix(name) if self.is_bound or name not in data else name
            is_given = key in data or fact.type is FactType.LIST
            if is_given and name not in self.known and (sources is None or fact.source in sources):
                entered[name] = field_for(fact, self.vocabulary).widget.value_from_datadict(data, self.files, key)
        return entered

    def _narrowed(self, fact: Fact) -> Fact:
        """A list's entries are asked only for what this service reads."""
        reads = self.tariff.programs[self.service].reads
        return fact.model_copy(update={"fields": [name for name in fact.fields if name in reads]})

    def _is_needed(self, fact: Fact) -> bool:
        program = self.tariff.programs[self.service]
        can_be_left_out = any(check.presence and check.fact == fact.name for check in program.checks)
        is_read = fact.name in program.reads or fact.type is FactType.DATE
        return is_read and not can_be_left_out and engine.default_of(fact) is None and fact.type is not FactType.LIST


def read_answer(vocabulary: Mapping[str, Fact], name: str, typed: object) -> object:
    """What was typed, as its field cleans it, or None if the field or the engine would refuse it."""
    try:
        value = without_blanks(field_for(vocabulary[name], vocabulary).clean(typed))
    except forms.ValidationError:
        return None
    return None if engine.read_answers(vocabulary, {name: value})[1] else value


def without_blanks(value: object) -> object:
    if isinstance(value, list):
        return [{name: cell for name, cell in row.items() if cell} for row in value]
    return value


def facts_in_words(vocabulary: Mapping[str, Fact], facts: Answers) -> list[tuple[str, str]]:
    """Each fact's label and value, for a summary list."""
    values, _ = engine.read_answers(vocabulary, facts)
    return [(vocabulary[name].label, engine.display_value(vocabulary[name], value)) for name, value in values.items()]
