from typing import TypeVar

from django import forms

from charges.engine import FactType
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import REDRAWS, PartForm, Prose, Reference, Text, choice_of, tick
from charges.tariffs.admin.forms.conditions import ticks, value_field
from charges.tariffs.documents.editing import Data
from charges.tariffs.forms.rows import Columns, Row, RowsField

EntryT = TypeVar("EntryT")


class ServiceForm(PartForm):
    section = "services"

    code = Reference(help_text="Its process code, such as B1, where it has one.")
    name = Text(required=True)
    kind = choice_of(labels.SERVICE_KINDS)
    means = choice_of(
        labels.SUPPLIES,
        blank="As its code",
        label="It means",
        help_text="For a supply service with a code of your own, so that the portal knows whether it is metered.",
    )
    process = Text(label="Wholesale-Retail Code process", max_length=100)
    description = Prose(help_text="Retailers read this when they choose a service.")
    clause = Text(max_length=100)
    offered = tick("It is offered", initial=True, help_text="Untick it for a service that the rules always refuse.")
    wholesaler_only = tick("Only the wholesaler can raise it")

    def prepare(self) -> None:
        choices, defaults = self.part.get("choices", {}), self.part.get("defaults", {})
        self.with_choices = self.fact_choices(also=choices, where=lambda fact: fact.choices)
        self.with_values = self.fact_choices(also=defaults, where=lambda fact: fact.type is not FactType.LIST)
        self.fields["choices"] = RowsField(
            self._choice_columns,
            spare=1,
            label="Possible answers",
            help_text="Where fewer answers are possible here than elsewhere. List the service's findings this way.",
        )
        self.fields["defaults"] = RowsField(
            self._default_columns, spare=1, label="Usual answers", help_text="Taken when nobody says otherwise."
        )
        self.fields["note"] = Prose()
        self.initial["choices"] = [{"fact": name, "values": values} for name, values in choices.items()]
        self.initial["defaults"] = [{"fact": name, "value": value} for name, value in defaults.items()]

    def _choice_columns(self, row: Row) -> Columns:
        fact = self.words.facts.get(row.get("fact") or "")
        choices = [(choice.value, choice.label) for choice in fact.choices] if fact else []
        return {"fact": _fact(self.with_choices), "values": ticks(choices, label="Answers", required=bool(fact))}

    def _default_columns(self, row: Row) -> Columns:
        fact = self.words.facts.get(row.get("fact") or "")
        value = value_field(fact)
        if fact and fact.choices:
            value = choice_of({choice.value: choice.label for choice in fact.choices}, label="Value")
        value.required = bool(fact)
        return {"fact": _fact(self.with_values), "value": value}

    def changes(self) -> Data:
        service, written = super().changes(), self.part.get("choices", {})
        choices = {row["fact"]: row["values"] for row in service["choices"] if row["fact"]}
        if (means := service.pop("means")) or "means" in self.part:
            service["means"] = means or None
        return service | {
            "choices": {name: in_order_of(written.get(name, []), values) for name, values in choices.items()},
            "defaults": {row["fact"]: row["value"] for row in service["defaults"] if row["fact"]},
        }


def _fact(choices: list[tuple[str, str]]) -> forms.ChoiceField:
    return forms.ChoiceField(label="Fact", choices=choices, required=False, widget=forms.Select(REDRAWS))


def in_order_of(written: list[EntryT], ticked: list[EntryT]) -> list[EntryT]:
    """Tick boxes have an order of their own, which should not replace the analyst's."""
    return [value for value in written if value in ticked] + [value for value in ticked if value not in written]
