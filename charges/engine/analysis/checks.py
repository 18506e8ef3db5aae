"""The checks that a tariff year must pass before it is published."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from charges.engine.analysis.bands import band_slips
from charges.engine.analysis.outliers import outliers
from charges.engine.analysis.paths import explore
from charges.engine.analysis.slips import Found, Slip
from charges.engine.analysis.tables import table_slips
from charges.engine.analysis.units import unit_slips
from charges.engine.analysis.volumes import volume_slips
from charges.engine.caches import remember
from charges.engine.compiler.document import compile_tariff
from charges.engine.facts.wording import values_in_words
from charges.engine.faults import Fault, Path, TariffError, place_of
from charges.engine.meanings import KnownFact
from charges.engine.pricing.calculation import price
from charges.engine.pricing.tariff import Tariff
from charges.engine.results import Result
from charges.engine.rules.programs import Program
from charges.engine.schema.document import Example, TariffDocument
from charges.engine.schema.fields import plain
from charges.engine.schema.rates import RateStatus

_MAX_WALKS = 2000
_walks: dict[bytes, tuple[list[str], list[Found]]] = {}
_DOUBTS = {
    RateStatus.MISSING: "is missing, so nothing that needs it can be priced",
    RateStatus.INFERRED: "is inferred: the document does not print it",
}


@dataclass(frozen=True)
class Report:
    errors: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    # What was found in the year or version before as well, and so is no news.
    standing: list[Fault] = field(default_factory=list)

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
    report, slips = Report(placed(_wrong_examples(tariff)), doubts), list(_empty_year(tariff))
    for position, service in enumerate(document.services):
        holes, volumes = _walked(tariff, tariff.programs[service.code])
        report.errors.extend(placed((("services", position), message) for message in holes))
        slips += [found._replace(path=("services", position)) for found in volumes]
    slips += [
        *unit_slips(tariff),
        *band_slips(tariff),
        *table_slips(tariff),
        *outliers(tariff),
        *_unread_seasons(tariff),
    ]
    # A shared rule is met once for each service that follows it.
    for path, message, stops in dict.fromkeys(slips):
        (report.errors if stops else report.warnings).append(Slip(message, place_of(path, document), path))
    report.warnings.extend(placed(_unused(tariff)))
    return report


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


def _walked(tariff: Tariff, program: Program) -> tuple[list[str], list[Found]]:
    """A service's holes and its uncharged volumes. They are kept, as walking is slow and an edit alters few."""
    key = _digest(tariff, program)
    return _walks.get(key) or remember(_walks, key, (list(_holes(program)), list(volume_slips(program))), _MAX_WALKS)


def _digest(tariff: Tariff, program: Program) -> bytes:
    """Of all that a service's paths depend on."""
    document, names = tariff.document, {name for name, _ in program.named}
    parts = [
        program.service,
        *(part for part in document.rule_groups if part.name in names),
        *(part for part in document.tables if part.name in names),
        # A row that is on application stands in for a column that it lacks.
        *(rate for name in sorted(names) for rate in tariff.schedule.rates_named(name)),
        *tariff.rates_of(program.service.code),
        *(program.vocabulary[name] for name in (*program.reads, KnownFact.VOLUME)),
        *(band for band in document.bands if program.service.code in band.services),
    ]
    return hashlib.sha256(f"{document.days_in_year}{[part.model_dump_json() for part in parts]}".encode()).digest()


def _holes(program: Program) -> Iterator[str]:
    found = explore(program, {})
    for message, values in found.holes.values():
        # Leaving out each "no" keeps the case short enough to read.
        telling = {name: value for name, value in values.items() if value is not False}
        case = values_in_words(program.vocabulary, telling or values)
        yield f"{message} Try it when {case}." if case else message
    if not found.complete:
        yield "It has too many combinations of facts to check."


def _doubtful_rates(document: TariffDocument) -> Iterator[tuple[Path, str]]:
    for position, rate in enumerate(document.rates):
        if doubt := _DOUBTS.get(rate.status):
            yield ("rates", position), f"“{rate.description}” {doubt}."


def _empty_year(tariff: Tariff) -> Iterator[Found]:
    if not tariff.document.services:
        yield Found(("services",), "The year has no services, so it could price nothing. Add them.")
    elif not any(rate.amount and not rate.parameter for rate in tariff.document.rates):
        yield Found(("rates",), "The year has no prices, so it could charge nothing. Enter its rates.")


def _unread_seasons(tariff: Tariff) -> Iterator[Found]:
    if tariff.document.seasons and not any(each.needs(KnownFact.SEASON) for each in tariff.programs.values()):
        message = "No rule or table depends on the season, so prices are the same all year."
        yield Found(("seasons",), message, stops=False)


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
