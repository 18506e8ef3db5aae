"""One service priced from the answers so far, and what is still to be asked."""

import hashlib
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django import forms
from django.conf import settings

from charges import engine
from charges.engine import Answers, Fact, FactType, KnownFact, Outcome, Result, ServiceKind, Source, Tariff, Vat
from charges.tariffs.documents.rate_layout import rate_groups
from charges.tariffs.documents.seasons import seasons_of
from charges.tariffs.documents.words import amount_in_words
from charges.tariffs.forms import FactsForm
from portal.core.money import round_to_penny

FIGURES = {
    "rate_per_m3": "Rate for each m³",
    "wacc_deduction_per_m3": "Return on capital, taken off each m³",
    "fixed_per_year": "Fixed charge for a year",
}
_HEADINGS = {Source.DESK: "What the wholesaler finds", Source.VISIT: "How the visits go"}


class Section(NamedTuple):
    heading: str
    fields: list[forms.BoundField]


class Calculation:
    """`known` facts are not asked. A supply is priced for its whole tariff year until other dates are given."""

    def __init__(self, tariff: Tariff, service: str, answers: Answers, *, known: Answers | None = None) -> None:
        self.tariff, self.service = tariff, tariff.services[service]
        if self.service.kind is ServiceKind.SUPPLY:
            answers = {**whole_year(tariff), **answers}
        # The form that is shown has no errors, so that a question is not marked wrong before it has been reached.
        self.form = FactsForm(tariff=tariff, service=service, known=known, so_far=answers)
        self._checked = FactsForm(answers, tariff=tariff, service=service, known=known)
        if item := self.form.fields.get(KnownFact.REF):
            item.widget, item.help_text = forms.Select(choices=_items(tariff)), ""

    @cached_property
    def result(self) -> Result:
        return self.form.result

    @cached_property
    def mistakes(self) -> list[str]:
        """What is wrong with the answers given. A price that passed over one of them would mislead."""
        form = self._checked
        return [
            message if str(form[name].label).split(" (")[0] in message else f"{form[name].label}: {message}"
            for name, messages in form.errors.items()
            if form[name].data
            for message in map(str, messages)
        ]

    @property
    def is_priced(self) -> bool:
        return self.result.is_priced and not self.mistakes

    @cached_property
    def unanswered(self) -> list[str]:
        """The labels of the questions that stand in the way of a price."""
        form = self.form
        needed = {name: field for name, field in form.fields.items() if field.required and name not in form.answers}
        is_waiting = any(fault.fact in needed for fault in self.result.faults)
        return [str(field.label) for field in needed.values()] if is_waiting else []

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """What each finding would cost, while the finding is all that is missing."""
        if [fault.fact for fault in self.result.faults] != [KnownFact.FINDING]:
            return []
        outcomes = engine.outcomes(self.tariff, self.service.code, self.form.facts)
        return [] if any(outcome.result.faults for outcome in outcomes) else outcomes

    @property
    def figures(self) -> list[tuple[str, Decimal]]:
        return [(label, self.result.figures[name]) for name, label in FIGURES.items() if name in self.result.figures]

    @property
    def seasons(self) -> dict[str, str]:
        return seasons_of(self.tariff, self.service)

    @property
    def totals(self) -> list[tuple[str, Decimal]]:
        """As on an invoice, VAT is worked out once, on the sum. A retail scheme has its own rate."""
        if (net := self.result.net) is None:
            return []
        taxed = sum((line.amount for line in self.result.lines if line.vat is Vat.STANDARD), Decimal(0))
        vat = self.result.figures.get("vat", round_to_penny(taxed * settings.SLUICE_VAT_PERCENT / 100))
        return [("VAT", vat), ("Total with VAT", net + vat)]

    @property
    def sections(self) -> list[Section]:
        sections = [
            Section(heading, self.fields(fact for fact in self.form.questions if _heading(fact) == heading))
            for heading in ("", *_HEADINGS.values())
        ]
        return [section for section in sections if section.fields]

    def fields(self, facts: Iterable[Fact]) -> list[forms.BoundField]:
        """Tick boxes are for exceptions, so they follow the questions that everyone answers."""
        return [self.form[fact.name] for fact in sorted(facts, key=lambda fact: fact.type is FactType.FLAG)]


def whole_year(tariff: Tariff) -> dict[str, str]:
    return {KnownFact.FROM: tariff.document.starts.isoformat(), KnownFact.TO: tariff.document.ends.isoformat()}


def layout_of(sections: Iterable[Section], *others: object) -> str:
    """Changes only when the questions do. Until then they are not drawn again, which would disturb typing."""
    layout = [
        (field.name, getattr(field.field, "choices", ()), len(value) if isinstance(value := field.value(), list) else 0)
        for section in sections
        for field in section.fields
    ]
    return hashlib.sha256(repr((layout, others)).encode()).hexdigest()[:8]


def _heading(fact: Fact) -> str:
    return _HEADINGS.get(fact.source, "")


def _items(tariff: Tariff) -> list[tuple[str, str | list[tuple[str, str]]]]:
    groups = rate_groups(rate for rate in tariff.document.rates if not rate.parameter)
    choices: list[tuple[str, str | list[tuple[str, str]]]] = [("", "Choose…")]
    for group in groups:
        rates = (rate for row in group.rows for rate in (row.rate, *row.columns.values()))
        choices.append((group.name, [(r.ref, f"{r.description}: {amount_in_words(r)}") for r in rates]))
    return choices
