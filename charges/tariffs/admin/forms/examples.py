from django import forms

from charges import engine
from charges.engine import FactType, KnownFact, TariffError
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import REDRAWS, Figure, PartForm, Prose, Text, choice_of
from charges.tariffs.documents.editing import Data
from charges.tariffs.forms.facts import field_for, without_blanks
from charges.tariffs.forms.rows import RowsField
from portal.core.errors import RefusalError

_FIGURES = {
    "rate_per_m3": "Rate per m³",
    "wacc_deduction_per_m3": "Deduction per m³",
    "fixed_per_year": "Fixed charge a year",
    "vat": "VAT",
    "gross": "Total with VAT",
}


class ExampleForm(PartForm):
    """Offers every fact of the service, since an example may rightly be one that is refused or lacks an answer."""

    name = Text(required=True)
    clause = Text(max_length=100)
    service = forms.ChoiceField(widget=forms.Select(REDRAWS))

    def prepare(self) -> None:
        self.choose_from("service", [("", ""), *self.words.services.items()])
        self.asked = self._facts_of(self.current("service"))
        values, _ = engine.read_answers(self.words.facts, written := self.part.get("facts", {}))
        for fact in self.asked:
            self.fields[f"fact_{fact.name}"] = field_for(fact, self.words.facts)
            value = values.get(fact.name) if fact.type is FactType.FLAG else written.get(fact.name)
            is_select = fact.type is FactType.FLAG and engine.default_of(fact)
            self.initial[f"fact_{fact.name}"] = "no" if is_select and value is False else value
        self.fields["status"] = choice_of(labels.OUTCOMES, label="It should give")
        self.fields["net"] = Figure(label="Expected total before VAT (£)", help_text="From the document.")
        figures = self.part.get("figures", {})
        names = choice_of({name: name for name in figures} | _FIGURES, blank="", label="Figure", required=True)
        columns = {"name": names, "value": Figure(label="Expected", required=True)}
        self.fields["figures"] = RowsField(columns, spare=1, label="Other expected figures")
        self.initial["figures"] = [{"name": name, "value": value} for name, value in figures.items()]
        self.fields["note"] = Prose()

    def _facts_of(self, service: str) -> list[engine.Fact]:
        try:
            program = engine.compile_tariff(self.document).programs.get(service)
        except TariffError as error:
            raise RefusalError(f"Mend the rules before editing an example. {error.faults[0]}") from None
        if program is None:
            return []
        kept = self.part.get("facts", {}) if service == self.part.get("service") else {}
        always = [KnownFact.FROM, KnownFact.TO] if program.is_supply else [KnownFact.NON_STANDARD]
        names = [*program.reads, *always, *kept]
        return [program.vocabulary[name] for name in dict.fromkeys(names) if name in program.vocabulary]

    def changes(self) -> Data:
        example = super().changes()
        facts = {fact.name: self._answer(fact, example.pop(f"fact_{fact.name}")) for fact in self.asked}
        return example | {
            "facts": {name: answer for name, answer in facts.items() if answer},
            "figures": {row["name"]: row["value"] for row in example["figures"]},
        }

    def _answer(self, fact: engine.Fact, given: object) -> object:
        """An answer that still means the same keeps its own spelling, so that saving shows no false change."""
        given, written = without_blanks(given) or None, self.part.get("facts", {}).get(fact.name)
        meanings = (engine.read_answers(self.words.facts, {fact.name: answer})[0] for answer in (given, written))
        new, old = (meaning.get(fact.name, engine.default_of(fact)) for meaning in meanings)
        return written if new == old and (new is not None or given == written) else given
