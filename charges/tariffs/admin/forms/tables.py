from django import forms

from charges.engine import FactType, RateStatus, Table
from charges.engine.compiler.context import Faults
from charges.engine.compiler.tables import compile_table
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import REDRAWS, Prose, Reference, Text, choice_of, tick
from charges.tariffs.admin.forms.conditions import HELP
from charges.tariffs.admin.forms.grids import ANSWER, ROW, TEST, Column, GridForm
from charges.tariffs.documents.editing import Data
from charges.tariffs.documents.words import amount_in_words

# What a rate that is added from the grid takes from one that the table already gives.
_SHARED_BY_RATES = {"unit", "vat", "clause", "group", "recurrence", "deposit", "parameter"}


class TableForm(GridForm):
    """A column for each fact that it is looked up by, and one of answers for each heading."""

    section = "tables"
    advice = f"The first row that fits is used. An answer is a rate's reference, or none, quote or refuse. {HELP}"
    can_add = {TEST: "Add a fact to test", ANSWER: "Add a column of answers"}
    above_grid = ("name", "description", "gives", "across")
    below_grid = ("add_rates", "otherwise", "clause", "message", "note")

    name = Reference()
    description = Prose(widget=forms.Textarea({"rows": 1}))
    gives = choice_of({"rate": "A rate", "number": "A number"}, label="Each answer is")
    across = forms.ChoiceField(label="Columns are by", required=False, widget=forms.Select(REDRAWS))
    add_rates = tick("Add any new reference as a rate", help_text="Its amount is missing until you enter it.")
    otherwise = choice_of(labels.TABLE_ENDINGS, blank="Every case must have a row", label="If no row fits")
    clause = Text(max_length=100)
    message = Prose(help_text="Explains an answer that is not a price.")
    note = Prose()

    def draw(self) -> None:
        by, headings = self.part.get("by", [""]), self.part.get("headings", [])
        facts = self.fact_choices(also=[self.part.get("across", "")], where=lambda f: f.type is not FactType.LIST)
        self.choose_from("across", [("", "Nothing: one answer a row"), *facts[1:]])
        # A file's row may be short of cells, which the checks report.
        width = len(by) + (len(headings) or 1)
        written = [[row[n] if n < len(row) else "" for row in self.written] for n in range(width)]
        self.add_test_columns(by, written[: len(by)])
        across, numbers = self.current("across") or "", self.arrange(ANSWER, len(headings) or 1)
        for position, number in enumerate(numbers, start=1):
            key = f"{ANSWER}-{number}"
            label = f"Answer {position}" if len(numbers) > 1 else "Answer"
            if across:
                self.fields[key] = field = self.test_field(across, headings)
                field.label, field.required = f"Heading {position}", True
                field.error_messages["required"] = "Give it a heading, or remove the column."
                field.widget.attrs["aria-label"] = field.label
                self.initial[key] = headings[number] if number < len(headings) else ""
            column = Column(key, label, self[key] if across else None, key if len(numbers) > 1 else "")
            cells = (Text(suggestions="answers", max_length=200) for _ in self.lines[ROW])
            self.add_column(column, cells, written[len(by) + number] if len(by) + number < width else [])
        self.suggestions = {"answers": labels.TABLE_ENDINGS | self.rate_suggestions()}

    @property
    def answer_keys(self) -> list[str]:
        return [f"{ANSWER}-{number}" for number in self.lines[ANSWER]]

    def hint_for(self, column: Column, value: object) -> str:
        rate = self.words.rates.get(str(value))
        is_rate = column.key in self.answer_keys and self.current("gives") != "number"
        return amount_in_words(rate) if rate and is_rate else ""

    def clean(self) -> Data:
        data = self.cleaned_data
        across, chosen = data.get("across", ""), [data.get("across")]
        for key in self.test_keys:
            if (fact := data.get(key)) and fact in chosen:
                self.add_error(key, "Choose each fact once.")
            chosen.append(fact)
        for key in self.answer_keys:
            if data.get(key) and (fault := self.fault_in_test(across, data[key])):
                self.add_error(key, fault)
        if len(self.answer_keys) > 1 and not across:
            self.add_error("across", "Choose the fact that tells the columns of answers apart.")
        if not self.answer_keys or not any(self.filled_rows()):
            self.add_error(None, "Give the table at least one row, with its answer.")
        if data.get("name") in self.words.rates:
            self.add_error("name", "A rate has that reference. Give the table another name.")
        return super().clean()

    def check_row(self, number: int, row: Data) -> None:
        for key in self.test_keys:
            self.fault_at(number, key, "" if row[key] else "Say what it has to be, or “any”.")
        for key in self.answer_keys:
            if not row[key]:
                self.fault_at(number, key, "Give an answer, or “none” for no charge.")
            elif not self._is_new_rate(row[key]):
                self.fault_at(number, key, self._fault_in_answer(row[key]))

    def _fault_in_answer(self, answer: str) -> str:
        """What the compiler says of a table that has only this answer."""
        table = Table(name="x" * 60, gives=self.cleaned_data.get("gives", "rate"), by=[], rows=[[answer]])
        compile_table(table, (), self.words.rates, self.words.facts, faults := Faults(self.document))
        return " ".join(fault.message for fault in faults.found)

    def _is_new_rate(self, answer: str) -> bool:
        if not self.cleaned_data["add_rates"] or self.cleaned_data.get("gives") != "rate":
            return False
        try:
            Reference().clean(answer)
        except forms.ValidationError:
            return False
        return bool(self._fault_in_answer(answer))

    def changes(self) -> Data:
        data = self.cleaned_data
        return {name: data[name] for name in Table.model_fields if name in data} | {
            "by": [data[key] for key in self.test_keys],
            "headings": [data[key] for key in self.answer_keys if data["across"]],
            "rows": [list(row.values()) for _, row in self.filled_rows()],
        }

    def new_rates(self) -> list[Data]:
        """Each is described by its cell, and is otherwise like the rates that the table already gives."""
        data, rates = self.cleaned_data, {}
        cells = [(row, key) for _, row in self.filled_rows() for key in self.answer_keys]
        like = next((self.words.rates[row[key]] for row, key in cells if row[key] in self.words.rates), None)
        shared = like.model_dump(mode="json", include=_SHARED_BY_RATES) if like else {}
        for row, key in cells:
            if row[key] not in rates and self._is_new_rate(row[key]):
                tests = [(data[each], row[each]) for each in self.test_keys]
                tests += [(data["across"], data[key])] if data["across"] else []
                words = [data["description"] or data["name"], *(self.words.test(*each) for each in tests)]
                own = {"ref": row[key], "description": ", ".join(words)[:250], "status": RateStatus.MISSING}
                rates[row[key]] = shared | own
        return list(rates.values())
