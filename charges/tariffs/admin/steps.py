"""The steps from a draft to a published year, and how each stands."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from django.conf import settings
from django.utils.http import urlencode

from charges.engine import RateStatus, Report, TariffDocument
from charges.tariffs.admin.editors import url_of
from charges.tariffs.documents.differences import differences
from charges.tariffs.documents.rate_changes import rate_changes
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import check_year, document_of
from charges.tariffs.queries.periods import compared_with
from portal.core.wording import count_of


class Step(NamedTuple):
    name: str
    url: str
    advice: str
    state: str
    tone: str = "grey"
    # What is left to do, and where.
    links: Sequence[tuple[str, str]] = ()


def steps_for(year: TariffYear, document: TariffDocument) -> list[Step]:
    report = check_year(year, document)
    missing = Counter(rate.group for rate in document.rates if rate.status is RateStatus.MISSING)
    return [
        _rates(year, document, missing),
        Step(
            "Read the services, rules and terms",
            url_of("services", year),
            "Change what the new document words differently."
            if year.based_on
            else "Hold each against your document. A term that you do not give, such as working hours, has a default.",
            count_of(len(document.services), "service"),
        ),
        *([_comparison(year, base, document)] if (base := compared_with(year)) else []),
        Step(
            "Pass the checks",
            url_of("checks", year),
            "Confirm the worked examples, and mend any rule that leaves a hole.",
            *_checks_state(year, report),
        ),
        *([_impact(year)] if year.kind != YearKind.RETAIL else []),
        _publication(year, report, missing.total()),
    ]


def _rates(year: TariffYear, document: TariffDocument, missing: Counter[str]) -> Step:
    url, advice = url_of("rates", year), "Type them in the grid, apply an uplift, or work on them in Excel."
    if not missing:
        return Step("Enter the rates", url, advice, count_of(len(document.rates), "rate"))
    links = [
        (f"{url}?{urlencode({'group': group, 'status': RateStatus.MISSING})}", f"{group or 'No group'} ({count})")
        for group, count in missing.items()
    ]
    advice += " Nothing that needs a missing amount can be charged. Still to enter:"
    return Step("Enter the rates", url, advice, f"{missing.total()} missing", "amber", links)


def _comparison(year: TariffYear, base: TariffYear, document: TariffDocument) -> Step:
    old = document_of(base)
    unusual = sum(bool(change.unusual) for change in rate_changes(old, document))
    unusual += sum(difference.unusual for difference in differences(old, document, amounts=False))
    return Step(
        f"Compare with {base.label}",
        url_of("compare", year),
        "A slip usually shows as a rate that has not moved like its neighbours.",
        *((f"{unusual} unusual", "amber") if unusual else ("Nothing unusual", "green")),
    )


def _checks_state(year: TariffYear, report: Report) -> tuple[str, str]:
    if report.passed:
        return "Passed", "green"
    if year.based_on and all(fault.path[:1] == ("examples",) for fault in report.errors):
        return f"{count_of(len(report.errors), 'example')} to confirm", "amber"
    return count_of(len(report.errors), "fault"), "red"


def _impact(year: TariffYear) -> Step:
    last = year.repricings.first()
    state = ("Not measured", "grey")
    if last and last.finished_at:
        state = ("Out of date", "amber") if last.is_stale else ("Measured", "green")
    return Step(
        "See the impact", url_of("impact", year), "Reprice past work, to see what each retailer would pay.", *state
    )


def _publication(year: TariffYear, report: Report, missing: int) -> Step:
    state = ("Ready", "blue") if report.passed else ("Cannot start yet", "grey")
    if report.passed and missing:
        state = ("Amounts missing", "amber")
    if year.is_awaiting_approval:
        state = ("Awaiting approval", "amber")
    approval = "A second person approves it. " if settings.SLUICE_TARIFF_SECOND_APPROVER else ""
    return Step("Publish", url_of("publish", year), f"{approval}After that it can never be changed.", *state)
