"""What must be right before a year is published: its content, and its dates beside the other years'."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Q

from charges import engine
from charges.engine import Fault, Report, TariffDocument, TariffError
from charges.engine.caches import remember
from charges.tariffs import storage
from charges.tariffs.documents.contract import contract_faults, unused_facts
from charges.tariffs.models import TariffYear
from charges.tariffs.publication import CHECKS, Check
from charges.tariffs.queries.documents import MAX_CACHED, document_of
from portal.core.wording import long_date

_reports: dict[str, Report] = {}


class ContractFault(Fault):
    """Something that prices correctly, but that the portal would misread, ignore or fail to store."""


class DateFault(Fault):
    """A fault in how a year's dates stand beside the other years'."""


def check_year(year: TariffYear, document: TariffDocument | None = None) -> Report:
    report = check_document(document or document_of(year))
    return Report([*report.errors, *date_clashes(year)], [*_gaps(year), *report.warnings])


def check_document(document: TariffDocument) -> Report:
    """The engine's checks, the contract's and each app's. They need no database, so the result is kept by digest."""
    digest = storage.digest_of(document)
    if (report := _reports.get(digest)) is None:
        report = engine.check(document)
        report.errors.extend(_contract_faults(document, contract_faults, *CHECKS))
        report.warnings.extend(_contract_faults(document, unused_facts))
        remember(_reports, digest, report, MAX_CACHED)
    return report


def _contract_faults(document: TariffDocument, *checks: Check) -> Iterator[Fault]:
    try:
        tariff = engine.compile_tariff(document)
    except TariffError:
        return  # The engine's own checks list these.
    for check in checks:
        for fault in check(tariff):
            yield ContractFault(fault.message, fault.place or engine.place_of(fault.path, document), fault.path)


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
    return DateFault(message, "Dates", ("starts",))


def _dates(year: TariffYear) -> str:
    return f"{long_date(year.starts)} to {long_date(year.ends)}"
