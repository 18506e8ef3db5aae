"""A service as its readers see it: rules as sentences, the tables that they use, and its terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from charges import engine
from charges.engine import Action, Service, Table, Tariff
from charges.engine.facts.wording import listed, sentence
from charges.engine.rules.actions import Instruction
from charges.engine.rules.formulas import names_in
from charges.tariffs import labels
from charges.tariffs.documents import summaries
from charges.tariffs.documents.rate_layout import rate_rows
from charges.tariffs.documents.seasons import seasons_of
from charges.tariffs.documents.words import Words, amount_in_words

_SAYS_NOTHING = ("", "No")


@dataclass
class Sentence:
    text: str
    clause: str = ""
    note: str = ""
    # The rules that apply only when this one's conditions hold.
    within: list["Sentence"] = field(default_factory=list)


class Answer(NamedTuple):
    text: str
    also: Sequence[str] = ()


class Grid(NamedTuple):
    table: Table
    tests: list[str]
    headings: list[str]
    rows: list[tuple[list[str], list[Answer]]]
    otherwise: str


class Explainer:
    """Puts one tariff's services into words."""

    def __init__(self, tariff: Tariff) -> None:
        self.tariff = tariff
        self.words = Words(tariff.document)
        self.rows = rate_rows(tariff.document.rates)

    def explain(self, service: Service) -> "ExplainedService":
        return ExplainedService(service, self)

    def terms(self, terms: engine.Terms | engine.ServiceTerms) -> dict[str, str]:
        summary = summaries.terms(terms)
        hourly = (self.tariff.rates[ref] for ref in terms.labour_rates or [])
        summary[labels.TERMS["labour_rates"]] = listed(f"{r.description} ({amount_in_words(r)})" for r in hourly)
        for name in ("overtime_percent", "repeat_after_months"):
            if not getattr(terms, name):
                del summary[labels.TERMS[name]]
        return {label: text for label, text in summary.items() if text not in _SAYS_NOTHING}

    def sentences(self, instructions: Sequence[Instruction]) -> Iterator[Sentence]:
        """Shared rules are written out in place, with their inputs filled in."""
        position = 0
        while position < len(instructions):
            this = instructions[position]
            rule, group = this.rule, instructions[position + 1 : position + 1 + this.length]
            position += 1 + this.length
            if rule.action is not Action.USE:
                yield Sentence(engine.describe(rule, self.tariff.document), rule.clause, rule.note)
            elif rule.stop:
                yield Sentence("Stop there.")
            elif rule.when or rule.unless:
                tests = (("when", rule.when), ("unless", rule.unless))
                opening = ", ".join(f"{word} {self.words.conditions(each)}" for word, each in tests if each)
                yield Sentence(f"{sentence(opening)[:-1]}:", note=rule.note, within=list(self.sentences(group)))
            else:
                yield from self.sentences(group)

    def grid(self, table: Table) -> Grid:
        width = len(table.by)
        headings = [self.words.test(table.across, test) for test in table.headings]
        rows = [
            (list(map(self.words.test, table.by, row)), [self._answer(table, cell) for cell in row[width:]])
            for row in table.rows
        ]
        tests = list(map(self.words.fact, table.by))
        only = "Rate" if table.gives == "rate" else "Figure"
        return Grid(table, tests, headings or [only], rows, labels.TABLE_ENDINGS.get(table.otherwise, ""))

    def _answer(self, table: Table, cell: str) -> Answer:
        if cell in labels.TABLE_ENDINGS:
            return Answer(labels.TABLE_ENDINGS[cell])
        if table.gives == "number":
            return Answer(cell)
        if row := self.rows.get(cell):
            return Answer(row.amount, [f"{amount_in_words(rate)} {heading}" for heading, rate in row.columns.items()])
        return Answer(self.words.rate(cell))


@dataclass
class ExplainedService:
    service: Service
    explainer: Explainer

    @cached_property
    def _instructions(self) -> list[Instruction]:
        """Those written in the tariff, without the engine's own checks."""
        program = self.explainer.tariff.programs[self.service.code]
        return [this for this in program.instructions if "#" in this.name]

    @property
    def sentences(self) -> list[Sentence]:
        return list(self.explainer.sentences(self._instructions))

    @property
    def grids(self) -> list[Grid]:
        lookups = self.explainer.tariff.schedule.lookups
        names = dict.fromkeys(name for this in self._instructions for name in _names_in(this))
        return [self.explainer.grid(lookups[name].table) for name in names if name in lookups]

    @property
    def seasons(self) -> dict[str, str]:
        return seasons_of(self.explainer.tariff, self.service)

    @property
    def terms(self) -> dict[str, str]:
        """Those in which it differs from its year."""
        return self.explainer.terms(self.service.terms)


def _names_in(this: Instruction) -> Iterator[str]:
    """Whatever in a rule could be the name of a table."""
    rule = this.rule
    if rule.action in (Action.CHARGE, Action.PAY, Action.WAIVE):
        yield rule.target
    if rule.action is Action.MOGDEN:
        yield from rule.inputs.values()
    yield from (rule.minimum, rule.maximum)
    for formula in this.formulas.values():
        yield from (name for name, is_lookup in names_in(formula) if is_lookup)
