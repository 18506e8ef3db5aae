import re
from contextlib import suppress
from typing import Unpack

from django import forms
from pydantic import ValidationError

from charges import engine
from charges.engine import ACTION_FIELDS, Action, FactType, KnownFact, Over, Rule
from charges.tariffs import labels
from charges.tariffs.admin.forms.base import REDRAWS, PartForm, Prose, Reference, Text, choice_of, tick
from charges.tariffs.admin.forms.conditions import HELP, ConditionsField
from charges.tariffs.documents.editing import Data
from charges.tariffs.documents.words import Words
from charges.tariffs.forms.options import FieldOptions
from charges.tariffs.forms.rows import RowsField

_FORMULA_HELP = "A number, or a formula such as [Number of loggers] - 1. Start typing to choose a figure."
# A stored rule lacks these until they are given.
_UNWRITTEN = ("over", "per")
_PER_HELP = "A charge that is not by volume is for a year, or for the month or day that its rate's unit says."
_PER_BLANK = "For each meter if it depends on the meter's size, and otherwise once"
_OVER_HELP = "Only for a block, whose limits above are volumes for a whole year."
_BLOCK = ("above", "up_to")
_SHAPE_INPUTS = {
    Action.MOGDEN: {
        "reception": "Reception (R)",
        "primary": "Primary treatment (V)",
        "biological": "Biological treatment (B)",
        "solids": "Solids (S)",
        "ammonia": "Ammonia (A)",
    },
    Action.BULK_RATE: {
        "rate": "Each entry's rate",
        "volume": "Each entry's volume",
        "capital_return": "Yearly deduction",
        "fixed": "Fixed charge a year",
    },
}


class FormulaField(Text):
    def __init__(self, words: Words, *, suggestions: str = "figures", **kwargs: Unpack[FieldOptions]) -> None:
        super().__init__(suggestions=suggestions, max_length=1000, **kwargs)
        self.words = words

    def prepare_value(self, value: str | None) -> str:
        return self.words.shown_formula(value or "")

    def to_python(self, value: object) -> str:
        try:
            return self.words.stored_formula(super().to_python(value) or "")
        except KeyError as error:
            raise forms.ValidationError(f"There is no figure called “{error.args[0]}”.") from None


class RuleForm(PartForm):
    """Asks only for what the chosen action takes."""

    has_sentence = True
    seldom_used = ("unless", "above", "up_to", "minimum", "maximum", "each", "description", "note")

    action = choice_of(labels.ACTIONS, label="Then", initial=Action.CHARGE.value, widget=forms.Select(REDRAWS))

    def prepare(self) -> None:
        chosen = self.current("action")
        action = Action(chosen) if chosen in labels.ACTIONS else Action.CHARGE
        self.fields["when"] = ConditionsField(self, "when", label="When all of these hold", help_text=HELP)
        self.fields["unless"] = ConditionsField(self, "unless", label="Unless all of these hold")
        self.order_fields(["when", "unless", "action"])
        offered = self._offered(action)
        for name in ACTION_FIELDS[action]:
            self.fields[name] = offered[name]
            self.fields[name].required = name in (ACTION_FIELDS[action][0], "value")
        self._keep_what_applies()
        self.fields["stop"] = tick("Stop here", help_text="If this rule applies, no later rule does.")
        self.fields["note"] = Prose(help_text="For other analysts: how the document was read. No bill shows it.")
        self.initial["inputs"] = [{"name": k, "value": v} for k, v in sorted(self.part.get("inputs", {}).items())]
        tables = {table.name: f"Table: {table.description or table.name}" for table in self.document.tables}
        self.suggestions = {
            "rates": tables | self.rate_suggestions(),
            "columns": {rate.ref.rpartition("/")[2]: "" for rate in self.document.rates if "/" in rate.ref},
            "figures": {f"[{label}]": "" for label in self.words.figures.values()},
        }

    def _keep_what_applies(self) -> None:
        """Only a supply has `over`, for a volume, and `per`, for anything else. What the rule already says is shown."""
        quantity = str(self.current("quantity") or "") if "quantity" in self.fields else ""
        with suppress(KeyError):
            quantity = self.words.stored_formula(quantity)
        is_volume, may_be = bool(re.search(rf"\b{KnownFact.VOLUME}\b", quantity)), "$" in quantity
        is_unchanged = quantity == self.part.get("quantity")
        for name, applies in (("over", is_volume or may_be), ("per", not is_volume)):
            if not (self.in_supply and applies) and not (self.part.get(name) and is_unchanged):
                self.fields.pop(name, None)

    @property
    def counting_fields(self) -> list[forms.BoundField]:
        """Those that are drawn again when the quantity changes."""
        return [
            self[name] for name in ("over", "per") if name in self.fields and self.in_supply and "up_to" in self.fields
        ]

    @property
    def usual_fields(self) -> list[forms.BoundField]:
        return [field for field in super().usual_fields if field not in self.counting_fields]

    @property
    def further_fields(self) -> list[forms.BoundField]:
        """Blocks are usual in a supply."""
        return [field for field in super().further_fields if not (self.in_supply and field.name in _BLOCK)]

    def _offered(self, action: Action) -> dict[str, forms.Field]:
        words, lists = self.words, self.fact_choices(also=[self.part.get("each", "")], where=_is_list)
        return {
            "target": self._target(action),
            "column": Text(suggestions="columns", help_text="To take another of the row's columns, such as abortive."),
            "quantity": FormulaField(words, help_text=f"{_FORMULA_HELP} Left blank, it is 1."),
            "above": FormulaField(words, label="Count only the part above"),
            "up_to": FormulaField(words, label="Count only the part up to"),
            "over": self._over(),
            "per": choice_of(labels.COUNTED_PER, blank=_PER_BLANK, label="How often it is made", help_text=_PER_HELP),
            "minimum": Text(label="But at least", suggestions="rates", help_text="A rate or a table."),
            "maximum": Text(label="But at most", suggestions="rates", help_text="A rate or a table."),
            "value": FormulaField(words, label="Value", help_text=_FORMULA_HELP),
            "inputs": self._inputs(action),
            "description": Prose(label="Description of the line"),
            "reason": Prose(label="Reason", help_text="The retailer reads this."),
            "clause": Text(max_length=100),
            "each": forms.ChoiceField(label="Once for each entry of", choices=lists),
        }

    def _over(self) -> forms.Field:
        """Left out, it means the days charged. So that is the blank choice, unless the rule spells it out."""
        choices = dict(labels.COUNTED_OVER)
        blank = None if self.part.get("over") == Over.DAYS else choices.pop(Over.DAYS)
        return choice_of(choices, blank=blank, label="A block is counted over", help_text=_OVER_HELP)

    def _target(self, action: Action) -> forms.Field:
        kept = self.part.get("target", "") if self.part.get("action") == action else ""
        if action is Action.USE:
            groups = {group.name: group.name for group in self.document.rule_groups} | ({kept: kept} if kept else {})
            return choice_of(groups, blank="", label="Group of rules", widget=forms.Select(REDRAWS))
        if action in (Action.SET, Action.ADD):
            return forms.ChoiceField(label="Figure", choices=self.fact_choices(also=[kept], where=_is_numeric))
        if action is Action.VAT:
            return choice_of(labels.VAT_TREATMENTS, label="VAT treatment")
        return Text(label="Rate or table", suggestions="rates", help_text="Start typing a reference or a description.")

    def _inputs(self, action: Action) -> RowsField:
        shape = _SHAPE_INPUTS.get(action)
        name = choice_of(shape, blank="", label="Input", required=True) if shape else Text(label="Input", required=True)
        value = FormulaField(self.words, label="Value", suggestions="rates", required=True)
        return RowsField({"name": name, "value": value}, label="Inputs", help_text=self._inputs_wanted(action))

    def _inputs_wanted(self, action: Action) -> str:
        target = self.data.get("target") if self.is_bound else self.part.get("target")
        group = next((group for group in self.document.rule_groups if group.name == target), None)
        if action is not Action.USE or group is None:
            return ""
        names = sorted(set(re.findall(r"\$([a-z][a-z0-9_]*)", group.model_dump_json(include={"rules"}))))
        return f"This group needs: {', '.join(names)}." if names else "This group needs none."

    def changes(self) -> Data:
        given = super().changes()
        given["inputs"] = {row["name"]: row["value"] for row in given.get("inputs", [])}
        # What the rule's last action took, and this one does not, goes back to nothing.
        changes = {name: "" for fields in ACTION_FIELDS.values() for name in fields} | given
        return {name: value for name, value in changes.items() if value or name in self.part or name not in _UNWRITTEN}

    @property
    def sentence(self) -> str:
        """The rule as it stands, in words, once enough of it has been given."""
        part = self.part
        if self.is_bound:
            data = self.data.copy()  # type: ignore[attr-defined]
            data.pop("redraw", None)
            trial = RuleForm(data, document=self.document, part=self.part, in_supply=self.in_supply)
            part = trial.changes() if trial.is_valid() else {}
        try:
            return engine.describe(Rule.model_validate(part), self.document)
        except ValidationError:
            return ""


def _is_list(fact: engine.Fact) -> bool:
    return fact.type is FactType.LIST


def _is_numeric(fact: engine.Fact) -> bool:
    return fact.is_numeric


class RuleGroupForm(PartForm):
    section = "rule_groups"

    name = Reference()
    description = Prose()

    def changes(self) -> Data:
        return {"rules": self.part.get("rules", []), **super().changes()}
