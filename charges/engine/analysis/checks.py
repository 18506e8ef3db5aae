"""The checks that a tariff year must pass before it is published."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

from charges.engine.analysis.paths import explore
from charges.engine.compiler.document import compile_tariff
from charges.engine.facts.wording import values_in_words
from charges.engine.faults import Fault, Path, TariffError, place_of
from charges.engine.pricing.calculation import price
from charges.engine.pricing.tariff import Tariff
from charges.engine.results import Result
from charges.engine.rules.builtin import ITEM
from charges.engine.schema.document import Example, TariffDocument
from charges.engine.schema.fields import plain
from charges.engine.schema.rates import RateStatus

_MAX_BANDS_COMPARED = 200
_DOUBTS = {
    RateStatus.MISSING: "is missing, so nothing that needs it can be priced",
    RateStatus.INFERRED: "is inferred: the document does not print it",
}


@dataclass(frozen=True)
class Report:
    errors: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not self.errors


def check(document: TariffDocument) -> Report:
    def placed(found: Iterator[tuple[Path, str]]) -> list[Fault]:
        return [Fault(message, place_of(path, document), path) for path, message in found]

    doubts = placed(_doubtful_rates(document))
    try:
        tariff = compile_tariff(document)
    except TariffError as error:
        return Report(error.faults, doubts)
    return Report(
        errors=placed(_wrong_examples(tariff)) + placed(_holes(tariff)),
        warnings=doubts + placed(_overlapping_bands(document)) + placed(_unused(tariff)),
    )


def example_fault(example: Example, result: Result) -> str:
    """How a result differs from what its example expects, or nothing."""
    if result.status is not example.status:
        got, wanted = (status.replace("_", " ") for status in (result.status, example.status))
        return f"The result should be “{wanted}”, and is “{got}”. {result.message}".strip()
    if example.net is not None and result.net != example.net:
        return f"The net should be £{plain(example.net)}, and is £{result.net}."
    for name, figure in example.figures.items():
        if (found := result.figures.get(name)) != figure:
            got = "not worked out" if found is None else plain(found)
            return f"The {name.replace('_', ' ')} should be {plain(figure)}, and is {got}."
    return ""


def _wrong_examples(tariff: Tariff) -> Iterator[tuple[Path, str]]:
    for position, example in enumerate(tariff.document.examples):
        if fault := example_fault(example, price(tariff, example.service, example.facts)):
            yield ("examples", position), fault


def _holes(tariff: Tariff) -> Iterator[tuple[Path, str]]:
    for position, program in enumerate(tariff.programs.values()):
        if program.service is ITEM:
            continue
        found = explore(program, {})
        for message, values in found.holes.values():
            # Leaving out each "no" keeps the case short enough to read.
            telling = {name: value for name, value in values.items() if value is not False}
            case = values_in_words(program.vocabulary, telling or values)
            yield ("services", position), f"{message} Try it when {case}." if case else message
        if not found.complete:
            yield ("services", position), "It has too many combinations of facts to check."


def _doubtful_rates(document: TariffDocument) -> Iterator[tuple[Path, str]]:
    for position, rate in enumerate(document.rates):
        if doubt := _DOUBTS.get(rate.status):
            yield ("rates", position), f"“{rate.description}” {doubt}."


def _overlapping_bands(document: TariffDocument) -> Iterator[tuple[Path, str]]:
    by_volume = [(n, band) for n, band in enumerate(document.bands[:_MAX_BANDS_COMPARED]) if band.is_by_volume]
    for (_, first), (position, second) in combinations(by_volume, 2):
        rivals = first.when == second.when and set(first.services) & set(second.services)
        starts = [band.from_m3 for band in (first, second) if band.from_m3 is not None]
        if rivals and (not starts or (first.covers(max(starts)) and second.covers(max(starts)))):
            yield ("bands", position), f"Its volumes overlap those of band {first.value}."


def _unused(tariff: Tariff) -> Iterator[tuple[Path, str]]:
    document, names = tariff.document, {name for name, _ in tariff.named}
    used = {rate.ref for code in tariff.services for rate in (*tariff.labour_rates(code), *tariff.rates_of(code))}
    for position, rate in enumerate(document.rates):
        if rate.ref not in used:
            yield ("rates", position), f"No rule uses “{rate.description}”."
    for section, written in (
        ("tables", [table.name for table in document.tables]),
        ("rule_groups", [group.name for group in document.rule_groups]),
    ):
        yield from (((section, n), "No service uses it.") for n, name in enumerate(written) if name not in names)
