"""Conditions as rows of a fact, a comparison and a value, where the value's control suits the fact."""

from collections.abc import Iterable, Sequence
from typing import Unpack

from django import forms

from charges.engine import Fact, FactType
from charges.engine.faults import UnclearError
from charges.engine.rules.conditions import compile_check
from charges.engine.schema.facts import FLAG_WORDS
from charges.tariffs.admin.forms.base import REDRAWS, PartForm, Text, choice_of
from charges.tariffs.documents.editing import Data
from charges.tariffs.forms.options import FieldOptions, Files
from charges.tariffs.forms.rows import Columns, Row, RowsField

_WITHOUT_VALUE = {"given": "is given", "not given": "is not given", "any": "is anything"}
_COMPARISONS = {"not": "is not", **_WITHOUT_VALUE}
HELP = "A number can be tested as 15, 12 to 15, over 50, at least 20, under 33, or over 3 up to 6."


class ConditionsField(RowsField):
    """Cleans to conditions as a document holds them."""

    def __init__(self, form: PartForm, name: str, **kwargs: Unpack[FieldOptions]) -> None:
        self.words, self.possible = form.words, form.possible
        self.written: list[Data] = form.part.get(name, [])
        self.fact_choices = form.fact_choices(also=(condition["fact"] for condition in self.written))
        form.initial[name] = [self._row(condition) for condition in self.written]
        super().__init__(self._columns, spare=1, **kwargs)

    def _columns(self, row: Row) -> Columns:
        return {
            "fact": forms.ChoiceField(
                label="Fact", choices=self.fact_choices, required=False, widget=forms.Select(REDRAWS)
            ),
            "comparison": choice_of(_COMPARISONS, blank="is", label="Comparison"),
            "value": value_field(self._fact(row.get("fact") or "")),
        }

    def _fact(self, name: str) -> Fact | None:
        """With only the choices that the service can have, and any that the rule already tests."""
        fact = self.words.facts.get(name)
        if fact is None or name not in self.possible:
            return fact
        tested = (value for each in self.written if each["fact"] == name for value in self._row(each)["value"])
        kept = {*self.possible[name], *tested}
        return fact.model_copy(update={"choices": [choice for choice in fact.choices if choice.value in kept]})

    def _row(self, condition: Data) -> Data:
        fact, test = self.words.facts.get(condition["fact"]), " ".join(condition["test"].split())
        if test in _WITHOUT_VALUE:
            return {"fact": condition["fact"], "comparison": test, "value": ""}
        words = test.removeprefix("not ")
        value: str | list[str] = words
        if fact and fact.type is FactType.FLAG:
            value = "yes" if FLAG_WORDS.get(words.lower()) else "no"
        elif fact and fact.choices:
            wanted = words.lower().split(" or ")
            value = [choice.value for choice in fact.choices if choice.value.lower() in wanted]
        return {"fact": condition["fact"], "comparison": "not" if test.startswith("not ") else "", "value": value}

    def to_python(self, value: Sequence[Row] | None) -> list[Data]:
        # A condition that was left alone keeps its own spelling, so that saving shows no false change.
        as_written = {(each["fact"], _test(self._row(each))): each["test"] for each in self.written}
        conditions = []
        for row in super().to_python([row for row in value or [] if row.get("fact")]):
            name, test = row["fact"], _test(row)
            self._refuse_if_unclear(name, test)
            conditions.append({"fact": name, "test": as_written.get((name, test), test)})
        return conditions

    def _refuse_if_unclear(self, name: str, test: str) -> None:
        if not test:
            raise forms.ValidationError(f"Say what “{self.words.fact(name)}” has to be.")
        if test != "any" and name in self.words.facts:
            try:
                compile_check(self.words.facts[name], test)
            except UnclearError as error:
                raise forms.ValidationError(str(error)) from None


def _test(row: Row) -> str:
    if row["comparison"] in _WITHOUT_VALUE:
        return row["comparison"]
    value = " or ".join(row["value"]) if isinstance(row["value"], list) else row["value"]
    return f"{row['comparison']} {value}".strip() if value else ""


def value_field(fact: Fact | None) -> forms.Field:
    if fact and fact.type is FactType.FLAG:
        return choice_of({"yes": "Yes", "no": "No"}, label="Value", required=False)
    if fact and fact.choices:
        return ticks(((choice.value, choice.label) for choice in fact.choices), label="Value")
    return Text(label="Value", max_length=190)


class _Ticks(forms.CheckboxSelectMultiple):
    def value_from_datadict(self, data: Row, files: Files, name: str) -> list[str]:
        # What was a text box a moment ago, before the row's fact was chosen, sends an empty value.
        return [value for value in super().value_from_datadict(data, files, name) or [] if value]


def ticks(choices: Iterable[tuple[str, str]], **kwargs: Unpack[FieldOptions]) -> forms.MultipleChoiceField:
    kwargs.setdefault("required", False)
    kwargs["widget"] = _Ticks()
    return forms.MultipleChoiceField(choices=list(choices), **kwargs)
