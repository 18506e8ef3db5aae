from django import forms

from charges.engine import FactType
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import REDRAWS, PartForm, Prose, Reference, Text, choice_of
from charges.tariffs.admin.forms.conditions import HELP
from charges.tariffs.documents.editing import Data
from charges.tariffs.forms.rows import RowsField


class TableForm(PartForm):
    """Its rows have a cell for each fact that it is looked up by, and one for each heading."""

    section = "tables"

    name = Reference()
    description = Prose()
    clause = Text(max_length=100)
    gives = choice_of({"rate": "A rate", "number": "A number"}, label="Each answer is")

    def prepare(self) -> None:
        by, across = self.part.get("by", []), self.part.get("across", "")
        facts = self.fact_choices(also=[*by, across], where=lambda fact: fact.type is not FactType.LIST)
        fact = forms.ChoiceField(label="Fact", choices=facts, widget=forms.Select(REDRAWS))
        self.fields["by"] = RowsField({"fact": fact}, spare=1, label="Its rows are chosen by")
        self.fields["across"] = forms.ChoiceField(
            label="Its columns are chosen by", choices=facts, required=False, widget=forms.Select(REDRAWS)
        )
        self.initial["by"] = [{"fact": name} for name in by]
        self.initial["headings"] = [{"test": test} for test in self.part.get("headings", [])]
        keys = _keys(by, len(self.part.get("headings", [])))
        self.initial["rows"] = [dict(zip(keys, row, strict=False)) for row in self.part.get("rows", [])]
        self._add_grid(
            [row["fact"] for row in self.current("by") if row["fact"] in dict(facts)], self.current("across")
        )
        self.fields["otherwise"] = choice_of(
            labels.TABLE_ENDINGS, blank="Every case must have a row", label="If no row fits"
        )
        self.fields["message"] = Prose(help_text="Explains an answer that is not a price.")
        self.fields["note"] = Prose()
        self.suggestions = {"answers": labels.TABLE_ENDINGS | self.rate_suggestions()}

    def _add_grid(self, by: list[str], across: str) -> None:
        headings = ["Answer"]
        if across:
            heading = self._test(across, self.part.get("headings", []))
            heading.widget.attrs |= REDRAWS
            self.fields["headings"] = RowsField({"test": heading}, spare=1, label="Column headings", required=True)
            headings = [self.words.test(across, row["test"]) for row in self.current("headings")] or headings
        cells = [self._test(name, [row.get(f"by_{name}") for row in self.initial["rows"]]) for name in by]
        cells += [Text(label=heading, suggestions="answers", required=True, max_length=200) for heading in headings]
        self.fields["rows"] = RowsField(
            dict(zip(_keys(by, len(headings)), cells, strict=True)),
            spare=3,
            label="Rows",
            help_text=f"The first row that fits is used. An answer can also be none, quote or refuse. {HELP}",
        )

    def _test(self, name: str, written: list[str]) -> forms.Field:
        fact, label = self.words.facts.get(name), self.words.fact(name)
        if fact is None or not (fact.choices or fact.type is FactType.FLAG):
            return Text(label=label, required=True, max_length=200)
        values = [choice.value for choice in fact.choices]
        tests = [*(values or ["yes", "no"]), *(f"not {value}" for value in values), "any", *filter(None, written)]
        return choice_of({test: self.words.test(name, test) for test in tests}, blank="", label=label, required=True)

    def changes(self) -> Data:
        table = super().changes()
        return table | {
            "by": [row["fact"] for row in table["by"]],
            "headings": [row["test"] for row in table.get("headings", [])],
            "rows": [list(row.values()) for row in table["rows"]],
        }

    def clean_by(self) -> list[Data]:
        rows = self.cleaned_data["by"]
        if len({row["fact"] for row in rows}) < len(rows):
            raise forms.ValidationError("Choose each fact once.")
        return rows


def _keys(by: list[str], headings: int) -> list[str]:
    return [f"by_{name}" for name in by] + [f"answer_{n}" for n in range(headings or 1)]
