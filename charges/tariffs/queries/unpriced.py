"""The live supply points and open requests that a draft could not price."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from charges.engine import (
    Fault,
    Report,
    Result,
    Status,
    Tariff,
    TariffDocument,
    TariffError,
    compile_tariff,
)
from charges.tariffs.models import TariffYear
from charges.tariffs.publication import CENSUSES, Link, Live
from charges.tariffs.queries.documents import compiled
from charges.tariffs.queries.years import Span
from portal.core.wording import count_of

MAX_EXAMPLES = 3


@dataclass(frozen=True)
class Unpriced(Fault):
    """Its message ends with the labels of its `examples`."""

    summary: str = ""
    examples: Sequence[Link] = ()


class _Verdict(Enum):
    STOPS = auto()
    WARNS = auto()
    STANDS = auto()


def check_live_rows(year: TariffYear, document: TariffDocument, days: Span) -> Report:
    """The year of `days` is the one that priced the rows before."""
    if not CENSUSES[document.kind]:
        return Report()
    try:
        tariff = compile_tariff(document)
    except TariffError:
        return Report()  # The other checks say why.
    alike: dict[tuple[_Verdict, str, str, str], list[tuple[Live, Result]]] = defaultdict(list)
    before = compiled(days.year) if days.year else None
    for census in CENSUSES[document.kind]:
        for rows in census(year.wholesaler, days.first, days.last):
            if not (result := rows.price(tariff)).is_priced:
                verdict = _verdict(rows, result, before, is_correction=year.is_correction)
                # One cause is one fault, whichever size or value its message quotes.
                cause = re.sub(r"[0-9][0-9.,]*", "", result.message)
                if verdict:
                    alike[verdict, rows.noun, rows.service, cause].append((rows, result))
    report = Report()
    lists = {_Verdict.STOPS: report.errors, _Verdict.WARNS: report.warnings, _Verdict.STANDS: report.standing}
    for (verdict, *_), found in alike.items():
        lists[verdict].append(_fault(tariff, found))
    return report


def _verdict(rows: Live, result: Result, before: Tariff | None, *, is_correction: bool) -> _Verdict | None:
    """Only taking a price away stops publication, and not where the cure has to wait for the year to be published."""
    was = rows.price(before) if before else None
    if rows.can_be_quoted and result.status is Status.QUOTE_REQUIRED:
        return _Verdict.WARNS if was and was.is_priced else None
    if was is None:
        return _Verdict.WARNS
    if not (was.is_priced or (rows.can_be_quoted and was.status is Status.QUOTE_REQUIRED)):
        return _Verdict.STANDS if is_correction else _Verdict.WARNS
    # The register takes a new band or a new fact only from a year that is published.
    return _Verdict.WARNS if result.faults and not is_correction else _Verdict.STOPS


def _fault(tariff: Tariff, found: list[tuple[Live, Result]]) -> Unpriced:
    found.sort(key=lambda each: (-each[0].number, each[1].message))
    (rows, result), number = found[0], sum(each.number for each, _ in found)
    examples = [link for each, _ in found[:MAX_EXAMPLES] for link in each.examples()][:MAX_EXAMPLES]
    cause = result.message
    if len({each.message for _, each in found}) > 1:
        cause = f"The commonest cause: {cause}"
    summary = f"{count_of(number, rows.noun)} would have no price. {cause}"
    service = tariff.services.get(rows.service)
    positions = [n for n, each in enumerate(tariff.document.services) if each is service]
    return Unpriced(
        message=f"{summary} See {', '.join(link.label for link in examples)}.",
        place=f"Service {service.code if service else rows.service}",
        path=("services", *positions),
        summary=summary,
        examples=tuple(examples),
    )
