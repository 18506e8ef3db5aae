"""A rule as one plain sentence."""

import re
from collections.abc import Iterable

from charges.engine.compiler.facts import vocabulary_of
from charges.engine.facts.vocabulary import VOCABULARY
from charges.engine.facts.wording import condition_in_words, listed, lower_first, sentence
from charges.engine.schema.document import TariffDocument
from charges.engine.schema.fields import plain
from charges.engine.schema.rates import RateStatus
from charges.engine.schema.rules import INPUT, Action, Condition, Over, Per, Rule

_FORMULA_WORD = re.compile(r"(?:rate|table)\(([^()]+)\)|(\$?[a-z][a-z0-9_]*)|([*/])")
_WORDS = {
    "*": "×",
    "/": "÷",
    "max": "the greater of ",
    "min": "the lesser of ",
    "round_up": "the next whole number from ",
    "subtotal": "the charges so far",
    "days_in_year": "the days in the year",
}
_PER = {Per.METER: "for each meter", Per.SUPPLY_POINT: "once for the supply point", Per.SITE: "once for the site"}
_VAT = {"standard": "standard-rated", "zero": "zero-rated", "outside_scope": "outside the scope"}


def describe(rule: Rule, document: TariffDocument | None = None) -> str:
    """With its document, the sentence names rates and tables by what they are."""
    return _Describer(document).sentence(rule)


def without_placeholders(text: str) -> str:
    """A shared rule's text, with words where each service's input goes."""
    return INPUT.sub(lambda match: f"[the service's “{match[1].replace('_', ' ')}”]", text)


class _Describer:
    def __init__(self, document: TariffDocument | None) -> None:
        self.vocabulary = vocabulary_of(document) if document else VOCABULARY
        self.rates = {rate.ref: rate for rate in document.rates} if document else {}
        self.tables = {table.name: table for table in document.tables} if document else {}

    def sentence(self, rule: Rule) -> str:
        parts = [f"for each of the {self.fact(rule.each)}"] if rule.each else []
        if rule.when:
            parts.append(f"when {self.conditions(rule.when)}")
        if rule.unless:
            parts.append(f"unless {self.conditions(rule.unless)}")
        parts.append(self.action(rule))
        if rule.per:
            parts.append(_PER[rule.per])
        if rule.stop:
            parts.append("and stop there")
        return sentence(without_placeholders(", ".join(parts)))

    def action(self, rule: Rule) -> str:  # noqa: C901 - one answer for each kind of rule
        inputs = listed(self.given(name, value) for name, value in rule.inputs.items())
        match rule.action:
            case Action.CHARGE | Action.PAY if self.is_on_application(rule):
                return f"require a quotation for “{self.rates[rule.target].description}” ({rule.target})"
            case Action.CHARGE | Action.PAY | Action.WAIVE:
                return f"{rule.action} {self.thing(rule.target, rule.column)}{self.extent(rule)}"
            case Action.WAIVE_ALL:
                return "waive every charge so far"
            case Action.FREE:
                return f"make no charge for “{rule.description}”"
            case Action.QUOTE:
                return f"require a quotation: “{rule.reason}”"
            case Action.REFUSE:
                return f"refuse: “{rule.reason}”"
            case Action.INVALID:
                return f"send the answers back: “{rule.reason}”"
            case Action.USE:
                return f"follow the “{rule.target}” rules" + (f" with {inputs}" if inputs else "")
            case Action.SET:
                return f"take {self.fact(rule.target)} to be {self.formula(rule.value)}"
            case Action.ADD:
                return f"add {self.formula(rule.value)} to {self.fact(rule.target)}"
            case Action.VAT:
                return f"treat every line as {_VAT.get(rule.target, rule.target)} for VAT"
            case Action.MOGDEN:
                return f"charge by the Mogden formula, with {inputs}{self.extent(rule)}"
            case Action.BULK_RATE:
                terms = (f"{self.fact(k)} as {self.formula(v)}" for k, v in rule.inputs.items())
                return f"charge one weighted bulk rate, with {listed(terms)}"

    def given(self, name: str, value: str) -> str:
        return f"the same “{self.fact(name)}”" if value == f"${name}" else f"{self.fact(name)} as {self.thing(value)}"

    def is_on_application(self, rule: Rule) -> bool:
        row = self.rates.get(rule.target)
        has_own_column = f"{rule.target}/{rule.column}" in self.rates
        return row is not None and row.status is RateStatus.ON_APPLICATION and not has_own_column

    def extent(self, rule: Rule) -> str:
        quantity = self.formula(rule.quantity)
        is_sum = re.search(r" [-+] ", rule.quantity)
        text = f" × {f'({quantity})' if is_sum else quantity}" if quantity else ""
        limits = (("above", rule.above), ("up to", rule.up_to))
        if block := listed(f"{word} {self.formula(limit)}" for word, limit in limits if limit):
            text += f", counting only the part {block}"
            text += ", added up over the tariff year" if rule.over is Over.YEAR else ""
        for words, name in (("at least", rule.minimum), ("at most", rule.maximum)):
            text += f", but {words} {self.thing(name)}" if name else ""
        return text

    def conditions(self, conditions: Iterable[Condition]) -> str:
        return listed(condition_in_words(self.vocabulary, c.fact, c.test) for c in conditions)

    def fact(self, name: str) -> str:
        fact = self.vocabulary.get(name)
        return lower_first(fact.label) if fact else name.replace("_", " ")

    def thing(self, name: str, column: str = "") -> str:
        ref = f"{name}/{column}" if column else name
        if rate := self.rates.get(ref):
            sign = "" if rate.parameter else "£"
            figure = rate.status.replace("_", " ") if rate.amount is None else f"{sign}{plain(rate.amount)}"
            return f"“{rate.description}” ({ref}, {figure})"
        which = f"{column.replace('-', ' ')} rate" if column else "rate"
        if table := self.tables.get(name):
            kind = which if table.gives == "rate" else "figure"
            return f"the {kind} from the table “{table.description or name}”"
        if name.startswith("$"):
            return f"the {which} given as “{name[1:].replace('_', ' ')}”"
        return f"the {which} of “{name}”" if column else f"“{name}”"

    def formula(self, text: str) -> str:
        def word(match: re.Match[str]) -> str:
            if match[1]:
                return self.thing(match[1].strip())
            if match[0].startswith("$"):
                return f"the given {match[0][1:].replace('_', ' ')}"
            return _WORDS.get(match[0]) or self.fact(match[0])

        return _FORMULA_WORD.sub(word, text)
