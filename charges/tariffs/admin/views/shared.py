from collections.abc import Callable

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from charges.tariffs.admin.editors import url_of
from charges.tariffs.documents.editing import FaultyTariffError
from charges.tariffs.labels import STATUS_TONES
from charges.tariffs.models import TariffYear
from portal.accounts.access import UserRequest
from portal.core.errors import RefusalError
from portal.core.inputs import Arguments
from portal.core.pages import form_page

MAX_FAULTS_SHOWN = 200

TABS = {
    "tariffyear_change": "Overview",
    "rates": "Rates",
    "services": "Services and rules",
    "terms": "Terms",
    "examples": "Examples",
    "compare": "Compare",
    "checks": "Checks",
    "impact": "Impact",
    "history": "History",
}


def year_page(request: UserRequest, year: TariffYear, template: str, *, tab: str, **context: object) -> HttpResponse:
    frame = {
        "year": year,
        "tone": STATUS_TONES[year.status],
        "tabs": [(url_of(name, year), label, name == tab) for name, label in TABS.items()],
        "title": f"{TABS[tab]}, {year.label}",
    }
    return render(request, f"tariffs/admin/{template}.html", frame | context)


def year_form(
    request: UserRequest,
    form: forms.BaseForm,
    *,
    year: TariffYear | None,
    save: Callable[[Arguments], HttpResponse],
    **context: object,
) -> HttpResponse:
    """A form that calls one operation. If a file is refused, each of its faults is listed."""

    def attempt(data: Arguments) -> HttpResponse:
        try:
            return save(data)
        except FaultyTariffError as error:
            form.add_error(None, [str(fault) for fault in error.faults[:MAX_FAULTS_SHOWN]])
            raise RefusalError("Nothing was saved.") from error

    if year:
        context = {"back_url": url_of("tariffyear_change", year), "back_label": str(year)} | context
    return form_page(request, form, save=attempt, template="tariffs/admin/form.html", **context)


def require_draft(year: TariffYear) -> None:
    if not year.is_draft:
        advice = " To change it, start a correction." if year.is_published else ""
        raise RefusalError(f"{year} is {year.get_status_display().lower()}, so it cannot be changed.{advice}")
