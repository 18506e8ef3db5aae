"""What must be right before a year is published: the engine's checks, and its dates beside the other years'."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Q

from charges import engine
from charges.engine import Fault, Report, TariffDocument
from charges.tariffs import storage
from charges.tariffs.models import TariffYear
from charges.tariffs.publication import CHECKS
from charges.tariffs.queries.documents import MOST_KEPT, document_of
from portal.core.wording import long_date

_reports: dict[str, Report] = {}


def check_year(year: TariffYear, document: TariffDocument | None = None) -> Report:
    report = _check_content(document or document_of(year))
    return Report([*report.errors, *date_clashes(year)], [*_gaps(year), *report.warnings])


def _check_content(document: TariffDocument) -> Report:
    digest = storage.digest_of(document)
    if (report := _reports.get(digest)) is None:
        if len(_reports) >= MOST_KEPT:
            _reports.clear()
        report = _reports[digest] = _with_portal_checks(document, engine.check(document))
    return report


def _with_portal_checks(document: TariffDocument, report: Report) -> Report:
    if report.errors:
        return report
    tariff = engine.compile_tariff(document)
    return Report([fault for check in CHECKS for fault in check(tariff)], report.warnings)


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
    before = TariffYear.objects.published().filter(code=year.code, ends__lt=year.starts).order_by("-ends").first()
    if before and before.ends + timedelta(1) < year.starts:
        yield _fault(f"The year before ended on {long_date(before.ends)}. The days between have no tariff.")


def _fault(message: str) -> Fault:
    return Fault(message, "Dates", ("starts",))


def _dates(year: TariffYear) -> str:
    return f"{long_date(year.starts)} to {long_date(year.ends)}"
