from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from portal.accounts.access import UserRequest, acting, allow
from portal.core.inputs import Arguments
from portal.core.pages import bind, form_page, list_page
from portal.files.blanks import blank_csv, blank_workbook
from portal.files.downloads import download
from portal.files.forms import ColumnsForm, NewUploadForm
from portal.files.models import Upload
from portal.files.operations import confirm_upload, map_columns, receive_upload
from portal.files.queries import remembered_mappings
from portal.files.reading import read_sample
from portal.files.registry import IMPORTERS, UPLOADERS, Importer, importers_for
from portal.files.tables import UploadTable


@allow(*UPLOADERS)
@require_safe
def upload_list(request: UserRequest) -> HttpResponse:
    uploads = Upload.objects.visible_to(request.user).select_related("uploaded_by", "job").defer("report")
    kinds = [(each.kind, each.title, each.description) for each in importers_for(request.user).values()]
    return list_page(
        request, uploads, table=UploadTable, template="files/list.html", title="Upload a file", kinds=kinds
    )


@allow(*UPLOADERS)
def new_upload(request: UserRequest, kind: str) -> HttpResponse:
    importer = _importer(request, kind)

    def save(data: Arguments) -> HttpResponse:
        return redirect(receive_upload(kind=kind, **data, **acting(request)))

    return form_page(
        request,
        bind(NewUploadForm, request),
        save=save,
        template="files/upload.html",
        title=f"Upload {importer.title.lower()}",
        lede=importer.description,
        back_url=reverse("files:list"),
        back_label="Uploads",
        importer=importer,
        templates=importer.templates(),
        further_columns=importer.all_columns()[len(importer.columns) :],
    )


@allow(*UPLOADERS)
@require_safe
def template(request: UserRequest, kind: str) -> FileResponse:
    templates = _importer(request, kind).templates()
    wanted = request.GET.get("name")
    chosen = next((each for each in templates if wanted in (None, each.name)), None)
    if chosen is None:
        raise Http404
    if request.GET.get("as") == "csv":
        return download(blank_csv(chosen), f"{chosen.name}.csv")
    return download(blank_workbook(chosen), f"{chosen.name}.xlsx")


@allow(*UPLOADERS)
@require_safe
def detail(request: UserRequest, upload_id: int) -> HttpResponse:
    upload = Upload.objects.find(request.user, pk=upload_id)
    rows = upload.report.get("rows", [])
    columns = [each for each in upload.report.get("columns", []) if any(each["name"] in row["values"] for row in rows)]
    context = {
        "title": upload.name,
        "back_url": reverse("files:list"),
        "back_label": "Uploads",
        "upload": upload,
        "columns": columns,
        "rows": [{**row, "cells": [row["values"].get(each["name"], "") for each in columns]} for row in rows],
        "has_notes": any(row["note"] for row in rows),
    }
    return render(request, "files/detail.html", context)


@allow(*UPLOADERS)
def match_columns(request: UserRequest, upload_id: int) -> HttpResponse:
    upload = Upload.objects.find(request.user, pk=upload_id)
    columns = _importer(request, upload.kind).all_columns()
    sample = read_sample(upload.content(), columns)
    mappings = remembered_mappings(upload.kind, request.user)
    names = next((each.names for each in mappings if each.layout == sample.layout(has_headings=each.has_headings)), ())

    def save(data: Arguments) -> HttpResponse:
        return redirect(map_columns(upload=upload, **data, **acting(request)))

    return form_page(
        request,
        bind(ColumnsForm, request, sample=sample, columns=columns, names=names),
        save=save,
        template="files/match_columns.html",
        title="Match the columns",
        lede="Say what each column holds. Your later files with the same layout will be read in the same way.",
        back_url=upload.get_absolute_url(),
        back_label=upload.name,
        choices=columns,
    )


@allow(*UPLOADERS)
@require_POST
def confirm(request: UserRequest, upload_id: int) -> HttpResponse:
    upload = Upload.objects.find(request.user, pk=upload_id)
    good_rows_only = "good_rows_only" in request.POST
    return redirect(confirm_upload(upload=upload, good_rows_only=good_rows_only, **acting(request)))


@allow(*UPLOADERS)
@require_safe
def problems(request: UserRequest, upload_id: int) -> FileResponse:
    upload = Upload.objects.find(request.user, pk=upload_id)
    if not upload.problems:
        raise Http404
    return download(upload.problems, f"upload-{upload.pk}-problems.csv")


def _importer(request: UserRequest, kind: str) -> Importer:
    if kind not in IMPORTERS:
        raise Http404
    if kind not in importers_for(request.user):
        raise PermissionDenied
    return IMPORTERS[kind](**acting(request))
