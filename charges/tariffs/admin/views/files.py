"""A year as YAML, and its rates as a spreadsheet: out and in."""

from typing import TypedDict

from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpResponse
from django.urls import reverse

from charges import engine
from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.admin.forms.years import RateSheetForm, YamlForm
from charges.tariffs.admin.views.shared import require_draft, year_form
from charges.tariffs.documents.differences import Difference
from charges.tariffs.documents.rate_sheet import write_rates
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import document_of
from portal.accounts.access import UserRequest, acting, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.pages import bind, done
from portal.core.wording import count_of
from portal.files.downloads import download, safe_filename


class Upload(TypedDict):
    content: bytes
    name: str


def _upload(file: UploadedFile) -> Upload:
    return {"content": file.read(), "name": safe_filename(file.name or "")}


def _stem(year: TariffYear) -> str:
    version = f"-v{year.version}" if year.is_correction else ""
    return f"{year.code}-{year.year}{version}{'' if year.is_published else '-draft'}"


def _changed(request: UserRequest, year: TariffYear, differences: list[Difference]) -> HttpResponse:
    if not differences:
        return done(request, "The file says the same as the draft, so nothing has changed.", url_of("rates", year))
    return done(
        request, f"The file made {count_of(len(differences), 'change')}, listed below.", url_of("history", year)
    )


def export_yaml(request: UserRequest, year: TariffYear) -> FileResponse:
    return download(engine.write_yaml(document_of(year)).encode(), f"{_stem(year)}.yaml")


def import_yaml(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        year = operations.import_draft(
            wholesaler=wholesaler_of(request.user), **_upload(data["file"]), **acting(request)
        )
        return done(request, "The file is now a draft.", url_of("tariffyear_change", year))

    return year_form(
        request,
        bind(YamlForm, request),
        year=None,
        save=save,
        title="Import a tariff file",
        intro="It becomes a draft, to be checked and published like any other.",
        submit="Import",
        back_url=reverse("admin:tariffs_tariffyear_changelist"),
        back_label="Tariff years",
    )


def replace_from_yaml(request: UserRequest, year: TariffYear) -> HttpResponse:
    require_draft(year)
    return year_form(
        request,
        bind(YamlForm, request),
        year=year,
        save=lambda data: _changed(
            request, year, operations.replace_draft(year=year, **_upload(data["file"]), **acting(request))
        ),
        title="Replace this draft from a file",
        intro="The file takes the place of everything in the draft. You will see what it changed.",
        submit="Replace the draft",
    )


def download_rates(request: UserRequest, year: TariffYear) -> FileResponse:
    version = year.changes.latest("id").pk
    return download(write_rates(document_of(year), version=version), f"{_stem(year)}-rates.xlsx")


def upload_rates(request: UserRequest, year: TariffYear) -> HttpResponse:
    require_draft(year)

    def save(data: Arguments) -> HttpResponse:
        options = {name: data[name] for name in ("remove_others", "overwrite")}
        if found := operations.import_rates(year=year, **options, **_upload(data["file"]), **acting(request)):
            return _changed(request, year, found)
        return done(request, "The sheet has no changes that the draft lacks.", url_of("rates", year))

    return year_form(
        request,
        bind(RateSheetForm, request),
        year=year,
        save=save,
        title="Upload rates",
        intro="Upload the sheet that you downloaded, or any with Reference and Amount columns. A row with a new "
        "reference and a description adds a rate. Edits made here since the download are kept. If any row is faulty, "
        "nothing is saved.",
        submit="Upload",
        back_url=url_of("rates", year),
    )
