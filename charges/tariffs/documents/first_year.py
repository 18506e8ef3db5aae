"""A wholesaler's first year, made from the template. Every one of its rates starts as missing."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise, product
from typing import Any, NamedTuple

from charges.engine import VOCABULARY, KnownFact, RateStatus, TariffDocument
from charges.engine.schema.fields import plain
from charges.tariffs.documents.editing import Data, validated
from charges.tariffs.documents.moving import name_for
from charges.tariffs.documents.template import BlankRate, Component, Element, Scale, market_template
from portal.core.wording import figure

_WORD = re.compile(r"<([a-z_]+)>")


@dataclass(frozen=True)
class Choices:
    starts: date
    ends: date
    # The elements that are ticked, by the ref of each component that is.
    components: Mapping[str, Collection[str]]
    # By question: rising limits, or one figure or day as text.
    answers: Mapping[str, Sequence[Decimal] | str] = field(default_factory=dict)
    # Where the wholesaler's document sets out each component, by its ref.
    clauses: Mapping[str, str] = field(default_factory=dict)


class Step(NamedTuple):
    """One row or column of a scale."""

    test: str
    ref: str
    words: str


def first_year(choices: Choices, *, wholesaler: str, wholesaler_name: str) -> TariffDocument:
    template, builder = market_template(), _Builder(choices)
    for ref, component in template.components.items():
        if ref in choices.components:
            builder.add(component, template.taken(component, choices.components[ref]))
    year = name_for(choices.starts, choices.ends)
    heading = {
        "code": wholesaler,
        "year": year,
        "title": f"{wholesaler_name} wholesale charges {year.replace('-', '/')}",
        "wholesaler": wholesaler,
        "starts": choices.starts,
        "ends": choices.ends,
    }
    return validated(heading | builder.sections())


class _Builder:
    def __init__(self, choices: Choices) -> None:
        self.template, self.answers, self.clauses = market_template(), choices.answers, choices.clauses
        self.rates: list[Data] = []
        self.tables: list[Data] = []
        self.services: list[Data] = []
        self.allowances: list[Data] = []
        # Components share these, so each is kept by its name.
        self.facts: dict[str, Data] = {}
        self.seasons: dict[str, Data] = {}
        self.bands: dict[str, Data] = {}

    def sections(self) -> Data:
        shared = {"facts": self.facts, "seasons": self.seasons, "bands": self.bands}
        own: Data = {"rates": self.rates, "tables": self.tables, "services": self.services}
        own |= {"terms": {"allowances": self.allowances}}
        return own | {name: list(parts.values()) for name, parts in shared.items()}

    def add(self, component: Component, elements: Sequence[Element]) -> None:
        words = self.template.words | {name: text for name, text in self.answers.items() if isinstance(text, str)}
        words |= {"ref": component.ref, "name": component.name}
        words |= {name: text for element in elements for name, text in element.sets.items()}
        rules = []
        for written in elements:
            element = Element.model_validate(_filled(written.model_dump(), words))
            rules += element.rules
            self.allowances += element.allowances
            self.facts |= {fact["name"]: fact for fact in element.facts}
            self.seasons |= {season["value"]: season for season in element.seasons}
            for rate in element.rates:
                self._add_rate(component, rate)
        self.services.append(component.service | {"rules": rules, "clause": self.clauses.get(component.ref, "")})

    def _add_rate(self, component: Component, rate: BlankRate) -> None:
        """One rate, or a table of that name with a rate in each cell."""
        scales = [self.template.scales[name] for name in rate.by]
        steps = [list(self._steps(scale, component)) for scale in scales]
        blank = {"status": RateStatus.MISSING, "unit": rate.unit, "parameter": rate.parameter, "group": component.name}
        rows = []
        for cell in product(*steps):
            ref = ".".join([rate.ref, *(step.ref for step in cell)])
            description = ", ".join([rate.description, *(step.words for step in cell)])
            self.rates.append(blank | {"ref": ref, "description": description})
            rows.append([*(step.test for step in cell), ref])
        if scales:
            by = [scale.fact for scale in scales]
            self.tables.append({"name": rate.ref, "description": rate.description, "by": by, "rows": rows})

    def _steps(self, scale: Scale, component: Component) -> Iterator[Step]:
        yield from (Step(value, value, value) for value in scale.values)
        if scale.limits:
            limits: list[Decimal | None] = [None, *map(Decimal, self.answers[scale.limits]), None]
            for low, high in pairwise(limits):
                is_band = scale.fact == KnownFact.BAND
                yield self._band(low, high, component) if is_band else _range(low, high, VOCABULARY[scale.fact].unit)

    def _band(self, low: Decimal | None, high: Decimal | None, component: Component) -> Step:
        ends = [(word, limit) for word, limit in (("from", low), ("under", high)) if limit is not None]
        value = f"{ends[0][0]}-{plain(ends[0][1])}"
        words = f"{' to '.join(f'{word} {figure(limit)}' for word, limit in ends)} m³ a year"
        band: Data = {"value": value, "label": words.capitalize(), "from_m3": low or 0, "to_m3": high, "services": []}
        services = self.bands.setdefault(value, band)["services"]
        if component.service["code"] not in services:
            services.append(component.service["code"])
        return Step(value, value, words)


def _range(low: Decimal | None, high: Decimal | None, unit: str) -> Step:
    ends = [(word, limit) for word, limit in (("over", low), ("up to", high)) if limit is not None]
    return Step(
        test=" ".join(f"{word} {plain(limit)}" for word, limit in ends),
        ref=plain(high) if high is not None else f"over-{plain(ends[0][1])}",
        words=f"{' '.join(f'{word} {figure(limit)}' for word, limit in ends)} {unit}",
    )


def _filled(data: Any, words: Mapping[str, str]) -> Any:
    """With each `<word>` replaced, and whatever that leaves blank left out."""
    if isinstance(data, str):
        return _WORD.sub(lambda match: _filled(words.get(match[1], ""), words), data)
    if isinstance(data, list):
        return [filled for each in data if (filled := _filled(each, words)) != ""]
    if isinstance(data, dict):
        return {key: filled for key, each in data.items() if (filled := _filled(each, words)) != ""}
    return data
