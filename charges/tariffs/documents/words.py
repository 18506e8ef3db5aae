"""Facts, tests and formulas as an analyst reads and types them, with labels in place of names."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from charges import engine
from charges.engine import Answers, Condition, FactType, Rate, TariffDocument
from charges.engine.facts.wording import condition_in_words, listed, with_unit
from charges.engine.rules.builtin import ITEM
from charges.engine.rules.formulas import SUBTOTAL
from charges.tariffs.labels import RATE_STATUSES
from portal.core.money import format_pounds

_FORMULA_PART = re.compile(r"(?:rate|table)\([^()]*\)|\$[a-z0-9_]+|(?:max|min|round_up)\b|([A-Za-z][A-Za-z0-9_]*)")
_BRACKETED = re.compile(r"\[([^\[\]]*)\]")


def amount_in_words(rate: Rate) -> str:
    if rate.amount is None:
        return RATE_STATUSES[rate.status]
    return f"{rate.amount:,f}" if rate.parameter else format_pounds(rate.amount)


class Words:
    def __init__(self, document: TariffDocument) -> None:
        self.document = document
        self.facts = engine.vocabulary_of(document)

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each fact's label. Where two share one, their names in words tell them apart."""
        uses = Counter(fact.label for fact in self.facts.values())
        return {
            name: fact.label if uses[fact.label] == 1 else f"{fact.label} ({name.replace('_', ' ')})"
            for name, fact in self.facts.items()
        }

    @cached_property
    def services(self) -> dict[str, str]:
        return {service.code: service.name for service in (*self.document.services, ITEM)}

    @cached_property
    def rates(self) -> dict[str, Rate]:
        return {rate.ref: rate for rate in self.document.rates}

    def fact(self, name: str) -> str:
        return self.labels.get(name) or name.replace("_", " ").capitalize()

    def service(self, code: str) -> str:
        return self.services.get(code, code)

    def rate(self, ref: str) -> str:
        return f"{ref}: {amount_in_words(self.rates[ref])}" if ref in self.rates else ref

    def value(self, name: str, value: object) -> str:
        if isinstance(value, list):
            return " / ".join(f"({self.answers(entry)})" for entry in value)
        read, _ = engine.read_answers(self.facts, {name: value})
        return engine.display_value(self.facts[name], read[name]) if read else str(value)

    def answers(self, facts: Answers) -> str:
        return "; ".join(sorted(f"{self.fact(name)}: {self.value(name, value)}" for name, value in facts.items()))

    def conditions(self, conditions: Iterable[Condition]) -> str:
        return listed(condition_in_words(self.facts, each.fact, each.test) for each in conditions)

    def test(self, name: str, test: str) -> str:
        """A test without its fact, for a table's cell."""
        fact = self.facts.get(name)
        if test.startswith("not "):
            return f"Not: {self.test(name, test.removeprefix('not '))}"
        if fact is None or test in ("any", "given") or fact.type is FactType.FLAG:
            return test.capitalize()
        return with_unit(fact, test) if fact.is_numeric else listed(map(fact.label_of, test.split(" or ")), "or")

    @cached_property
    def figures(self) -> dict[str, str]:
        """The labels of what a formula can use."""
        numeric = {name: label for name, label in self.labels.items() if self.facts[name].is_numeric}
        labels = numeric | {SUBTOTAL: "The charges so far"}
        return {name: label.replace("[", "(").replace("]", ")") for name, label in labels.items()}

    def shown_formula(self, text: str) -> str:
        """`loggers - 1` as “[Number of loggers] - 1”. Text that is not such a formula is left as it is."""
        names = {match[1] for match in _FORMULA_PART.finditer(text) if match[1]}
        if not names <= set(self.figures):
            return text
        return _FORMULA_PART.sub(lambda match: f"[{self.figures[match[1]]}]" if match[1] else match[0], text)

    def stored_formula(self, text: str) -> str:
        """Raises KeyError with a label that no figure has."""
        names = {label.casefold(): name for name, label in self.figures.items()}
        if "[" in text:
            text = text.replace("×", "*").replace("÷", "/")
        return _BRACKETED.sub(lambda match: names[match[1].strip().casefold()], text)
