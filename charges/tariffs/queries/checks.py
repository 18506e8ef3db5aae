"""What must be right before a year is published: its content, its dates, and what it changes or could not price."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import timedelta

from django.db.models import Q

from charges import engine
from charges.engine import Fault, Report, Tariff, TariffDocument, TariffError
from charges.engine.caches import remember
from charges.tariffs import storage
from charges.tariffs.documents.contract import contract_faults, unused_facts
from charges.tariffs.documents.differences import differences
from charges.tariffs.documents.standing_out import standing_out
from charges.tariffs.models import TariffYear
from charges.tariffs.publication import CHECKS, Check
from charges.tariffs.queries.documents import MAX_CACHED, document_of
from charges.tariffs.queries.periods import Period, but_examples, compared_with, versions_of, year_before
from charges.tariffs.queries.unpriced import check_live_rows
from charges.tariffs.queries.years import Span, spans_of
from portal.core.wording import long_date

MAX_PLACES_NAMED = 10
_reports: dict[str, Report] = {}


class ContractFault(Fault):
    """Something that prices correctly, but that the portal would misread, ignore or fail to store."""


class DateFault(Fault):
    """A fault in how a year's dates stand beside the other years'."""


def check_year(year: TariffYear, document: TariffDocument | None = None, *, live: bool = True) -> Report:
    """Without `live`, the supply points and requests are left out, which spares a pass over the register."""
    document = document or document_of(year)
    if year.is_published:
        found = check_document(document)
        return Report([], [*found.errors, *found.warnings])
    return _check_for(_days_and_earlier(year), year, document, live=live)


def check_period(period: Period) -> Report:
    """The same, of what a draft comes to in one of its periods."""
    days = Span(period.first, period.last, period.replaces) if period.replaces else _days_and_earlier(period.year)
    return _check_for(days, period.year, document_of(period.year), live=True)


def _check_for(days: Span, year: TariffYear, document: TariffDocument, *, live: bool) -> Report:
    content = check_document(document, document_of(days.year) if days.year else None)
    rows = check_live_rows(year, document, days) if live else Report()
    return Report(
        errors=[*content.errors, *date_clashes(year), *rows.errors],
        warnings=[*rows.warnings, *_gaps(year), *_source_corrected(year), *content.warnings],
        standing=[*rows.standing, *content.standing],
    )


def _days_and_earlier(year: TariffYear) -> Span:
    """The days that its own content prices, and the version that it corrects or the year that it follows."""
    if year.is_correction:
        span = spans_of(versions_of(year), year.effective_from, year.ends)[0]
        return span._replace(year=year.based_on or span.year)
    return Span(year.starts, year.ends, compared_with(year) or year_before(year))


def check_document(document: TariffDocument, earlier: TariffDocument | None = None) -> Report:
    """Beside an `earlier` year or version, what has changed is warned of, and what it had too is only `standing`.

    A new year has to mend an old fault. A correction does not, since it may be urgent and makes the fault no worse.
    """
    report = _check_alone(document)
    if earlier is None:
        return report
    before = _check_alone(earlier)
    errors, old_errors = _new_and_old(report.errors, before.errors if earlier.key == document.key else [])
    warnings, old_warnings = _new_and_old(report.warnings, before.warnings)
    return Report(errors, [*standing_out(earlier, document), *warnings], [*old_errors, *old_warnings])


def _new_and_old(faults: Sequence[Fault], before: Sequence[Fault]) -> tuple[list[Fault], list[Fault]]:
    def identity(fault: Fault) -> tuple[str, str]:
        # A rule or a row is renumbered when another is put before it.
        return re.sub(r", (rule|row) [0-9]+", "", fault.place), fault.message

    left, new, old = Counter(map(identity, before)), list[Fault](), list[Fault]()
    for fault in faults:
        left[identity(fault)] -= 1
        (new if left[identity(fault)] < 0 else old).append(fault)
    return new, old


def _check_alone(document: TariffDocument) -> Report:
    """The engine's checks, the contract's and each app's. They need no database, so the result is kept by digest."""
    digest = storage.digest_of(document)
    if (report := _reports.get(digest)) is None:
        report = engine.check(document)
        with suppress(TariffError):  # The engine's own checks list these.
            tariff = engine.compile_tariff(document)
            report.errors.extend(_contract_faults(tariff, contract_faults, *CHECKS))
            report.warnings.extend(_contract_faults(tariff, unused_facts))
        remember(_reports, digest, report, MAX_CACHED)
    return report


def _contract_faults(tariff: Tariff, *checks: Check) -> Iterator[Fault]:
    for check in checks:
        for fault in check(tariff):
            yield ContractFault(fault.message, fault.place or engine.place_of(fault.path, tariff.document), fault.path)


def date_clashes(year: TariffYear) -> Iterator[Fault]:
    """A day has one tariff of each kind, and the versions of a year all have the same dates."""
    published = TariffYear.objects.published().exclude(pk=year.pk)
    versions = published.filter(code=year.code, year=year.year)
    if first := versions.exclude(starts=year.starts, ends=year.ends, kind=year.kind).first():
        yield _fault(f"A correction must keep the kind and the dates of its year, {_dates(first)}.")
    rivals = published.filter(Q(code=year.code) | Q(wholesaler=year.wholesaler_id, kind=year.kind), version=1)
    for rival in rivals.filter(starts__lte=year.ends, ends__gte=year.starts).exclude(code=year.code, year=year.year):
        yield _fault(f"These dates, {_dates(year)}, clash with {rival}, {_dates(rival)}.")


def _gaps(year: TariffYear) -> Iterator[Fault]:
    before = None if year.is_correction else year_before(year)
    if before and before.ends + timedelta(1) < year.starts:
        yield _fault(f"The year before ended on {long_date(before.ends)}. The days between have no tariff.")


def _source_corrected(year: TariffYear) -> Iterator[Fault]:
    if (source := year.based_on) and (latest := compared_with(year)) and latest != source:
        changed = [each.place for each in but_examples(differences(document_of(source), document_of(latest)))]
        if changed:
            places = ", ".join(changed[:MAX_PLACES_NAMED]) + (" and more" if changed[MAX_PLACES_NAMED:] else "")
            message = f"It was copied from {source.label}, and lacks what {latest.label} has since corrected: {places}."
            yield Fault(f"{message} Make those changes here too, if they are to last.", "Source", ())


def _fault(message: str) -> Fault:
    return DateFault(message, "Dates", ("starts",))


def _dates(year: TariffYear) -> str:
    return f"{long_date(year.starts)} to {long_date(year.ends)}"
