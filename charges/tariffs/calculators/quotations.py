"""What a printed quotation shows besides its lines."""

from collections.abc import Mapping
from typing import NamedTuple

from django import forms

from charges import engine
from charges.engine import Fact, Value, Values
from charges.tariffs.calculators.calculation import Calculation
from charges.tariffs.forms import facts_in_words


class AddresseeForm(forms.Form):
    prefix = "quotation"

    customer = forms.CharField(label="Prepared for", max_length=200, required=False)
    site = forms.CharField(label="Site", max_length=200, required=False)


class Listing(NamedTuple):
    """An answer that is a list, as a table."""

    label: str
    headings: list[str]
    rows: list[list[str]]


def single_answers(calculation: Calculation) -> list[tuple[str, str]]:
    form = calculation.form
    return facts_in_words(form.vocabulary, {name: v for name, v in form.answers.items() if not isinstance(v, list)})


def listed_answers(calculation: Calculation) -> list[Listing]:
    form = calculation.form
    values, _ = engine.read_answers(form.vocabulary, form.answers)
    answered = ((fact, values.get(fact.name)) for fact in form.questions)
    return [_listing(fact, entries, form.vocabulary) for fact, entries in answered if isinstance(entries, list)]


def _listing(fact: Fact, entries: list[Values], vocabulary: Mapping[str, Fact]) -> Listing:
    columns = [vocabulary[name] for name in fact.fields if any(name in entry for entry in entries)]
    rows = [[_cell(column, entry.get(column.name)) for column in columns] for entry in entries]
    return Listing(fact.label, [column.label for column in columns], rows)


def _cell(fact: Fact, value: Value) -> str:
    value = engine.default_of(fact) if value is None else value
    return "—" if value is None else engine.display_value(fact, value)
