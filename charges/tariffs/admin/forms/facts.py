"""A year's own questions, and its CMOS codes."""

from django import forms
from django.utils.text import slugify

from charges.engine import VOCABULARY, FactType, KnownFact
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import REDRAWS, Figure, PartForm, Prose, Text, choice_of
from charges.tariffs.admin.forms.conditions import ConditionsField
from charges.tariffs.documents.editing import Data
from charges.tariffs.forms.rows import RowsField


class FactForm(PartForm):
    """A new fact's name, which files and the API use, is made from its first label and then never changes."""

    label = Text(required=True, help_text="For a yes or no, word it as a statement: “The meter has a radio”.")
    type = choice_of(labels.FACT_TYPES, label="The answer is", initial="flag", widget=forms.Select(REDRAWS))
    source = choice_of(labels.FACT_SOURCES, label="It comes from")
    help = Prose(label="Hint")

    def prepare(self) -> None:
        kind = self.current("type")
        self.name = self.part.get("name") or self._offer_shared_facts()
        self.shared = None if self.part else VOCABULARY.get(self.name)
        if self.shared:
            kind = self.shared.type
            del self.fields["type"], self.fields["source"]
        if kind == FactType.CHOICE:
            columns: dict[str, forms.Field] = {
                "label": Text(label="Choice", required=True),
                "value": Text(label="Code in files", max_length=200),
            }
            if self.name == KnownFact.FINDING or any("means" in each for each in self.part.get("choices", [])):
                columns["means"] = choice_of(labels.FINDINGS, blank="As its code", label="It means")
            self.fields["choices"] = RowsField(columns, spare=3, label="Choices", required=True)
            values = {choice["value"]: choice["label"] for choice in self.part.get("choices", [])}
            self.fields["default"] = choice_of(values, blank="None", label="Usual answer")
        elif kind == FactType.LIST:
            facts = self.fact_choices(also=self.part.get("fields", []), where=lambda f: f.type is not FactType.LIST)
            column = forms.ChoiceField(label="Fact", choices=facts)
            self.fields["fields"] = RowsField({"fact": column}, spare=3, label="Each entry has", required=True)
            self.initial["fields"] = [{"fact": name} for name in self.part.get("fields", [])]
        elif kind == FactType.FLAG:
            self.fields["default"] = choice_of({"yes": "Yes"}, blank="No", label="Usual answer")
        else:
            self.fields["default"] = Text(label="Usual answer", max_length=200)
        if kind in (FactType.COUNT, FactType.NUMBER):
            self.fields |= {
                "unit": Text(max_length=100),
                "minimum": Figure(label="Least"),
                "maximum": Figure(label="Most"),
            }

    def _offer_shared_facts(self) -> str:
        """Lets a new question be the tariff's own wording of a shared one, and says which is chosen."""
        restated = {fact.name for fact in self.document.facts}
        shared = self.fact_choices(where=lambda fact: fact.name not in restated)[1:]
        self.fields["restates"] = choice_of(
            dict(shared),
            blank="No, it is a new question",
            label="Does it reword a shared question?",
            help_text="Choose “Finding” to give findings in your own words.",
            widget=forms.Select(REDRAWS),
        )
        self.order_fields(["restates"])
        return self.current("restates") or ""

    def changes(self) -> Data:
        fact: Data = {"unit": "", "minimum": None, "maximum": None, "choices": [], "fields": []} | super().changes()
        fact.pop("restates", None)
        if self.shared:
            shared = self.shared.model_dump(mode="json")
            fact |= {key: fact.get(key) or shared[key] for key in ("type", "source", "unit", "minimum", "maximum")}
            if self.shared.is_numeric:
                fact["default"] = fact["default"] or shared["default"]
        return fact | {
            "name": self.name or self._new_name(self.cleaned_data["label"]),
            "default": fact.get("default") or None,
            "choices": [
                {"value": _slug(row["label"])} | {key: cell for key, cell in row.items() if cell}
                for row in self.cleaned_data.get("choices", [])
            ],
            "fields": [row["fact"] for row in self.cleaned_data.get("fields", [])],
        }

    def _new_name(self, label: str) -> str:
        stem = _slug(label)[:36].lstrip("0123456789_") or "question"
        names = (f"{stem}_{n}" if n > 1 else stem for n in range(1, 1000))
        return next(name for name in names if name not in self.words.facts)


def _slug(label: str) -> str:
    return slugify(label).replace("-", "_")


class CmosCodeForm(PartForm):
    code = Text(required=True, max_length=200)
    service = forms.ChoiceField()
    description = Prose()

    def prepare(self) -> None:
        self.choose_from("service", self.words.services.items())
        self.fields["when"] = ConditionsField(self, "when", label="When")
