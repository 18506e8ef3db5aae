"""Checking and saving an upload. Both are safe to repeat, since a row that is already saved is found unchanged."""

from dataclasses import replace
from datetime import datetime

from django.db import transaction

from portal.core.errors import RefusalError
from portal.files.importer import IMPORTERS, Importer, in_chunks
from portal.files.importing import check_file, check_rows, read_file, record_import, wait_for_other_imports
from portal.files.limits import FileError
from portal.files.models import Upload
from portal.files.reports import keep_report
from portal.files.rows import Problem, Row, Sheet
from portal.jobs.models import Job
from portal.jobs.operations import task


@task("files.check_upload", "Check an uploaded file", atomic=False, attempts=3)
def check_upload(job: Job, now: datetime) -> None:
    upload = Upload.objects.get(pk=job.payload["upload"])
    if upload.stage != Upload.State.CHECKING:
        return
    job.report(0, note="Checking every row.")
    try:
        sheet = check_file(importer=_importer(upload, job, now), content=_content(upload))
    except FileError as error:
        sheet = Sheet(errors=[Problem(error.message)])
    keep_report(upload, sheet)
    upload.stage = Upload.State.CHECKED
    upload.save()


@task("files.save_upload", "Import an uploaded file", atomic=False, attempts=3)
def save_upload(job: Job, now: datetime) -> None:
    upload = Upload.objects.get(pk=job.payload["upload"])
    if upload.stage != Upload.State.SAVING:
        return
    importer = _importer(upload, job, now)
    job.report(0, note="Checking every row again, and importing.")
    sheet = read_file(importer=importer, content=_content(upload))
    save = _save_in_steps if importer.rows_per_transaction else _save_at_once
    save(upload, importer, sheet, job)


@transaction.atomic
def _save_at_once(upload: Upload, importer: Importer, sheet: Sheet, job: Job) -> None:
    wait_for_other_imports(importer)
    check_rows(importer, sheet)
    if may_save := _may_save(sheet, job):
        _save(upload, importer, sheet.rows_to_save)
    _finish(upload, importer, sheet, saved=may_save)


def _save_in_steps(upload: Upload, importer: Importer, sheet: Sheet, job: Job) -> None:
    check_rows(importer, sheet)
    may_save, rows, done = _may_save(sheet, job), sheet.rows_to_save, 0
    for chunk in in_chunks(rows if may_save else [], importer.rows_per_transaction or 1):
        with transaction.atomic():
            wait_for_other_imports(importer)
            again = Sheet(rows=[replace(row, found=None) for row in chunk])
            check_rows(importer, again)
            _save(upload, importer, again.rows_to_save)
        for row, latest in zip(chunk, again.rows, strict=True):
            row.errors, row.unchanged = latest.errors, latest.unchanged
        job.report(done := done + len(chunk), len(rows), "Importing the rows.")
    with transaction.atomic():
        _finish(upload, importer, sheet, saved=may_save)


def _may_save(sheet: Sheet, job: Job) -> bool:
    """Rows can go wrong between the preview and the import. The person then sees a new preview."""
    return sheet.is_sound or (job.payload["good_rows_only"] and not sheet.errors)


def _save(upload: Upload, importer: Importer, rows: list[Row]) -> None:
    if rows:
        importer.save(rows)
        upload.saved_count += len(rows)
        upload.save(update_fields=["saved_count"])


def _finish(upload: Upload, importer: Importer, sheet: Sheet, *, saved: bool) -> None:
    keep_report(upload, sheet)
    upload.stage = Upload.State.SAVED if saved else Upload.State.CHECKED
    upload.save()
    if saved and upload.saved_count:
        record_import(importer, upload.name, upload.saved_count)


def _importer(upload: Upload, job: Job, now: datetime) -> Importer:
    importer = IMPORTERS[upload.kind]
    if job.actor is None or not job.actor.has_role(*importer.roles):
        raise RefusalError("The person who sent this file may no longer import it.")
    return importer(actor=job.actor, now=now)


def _content(upload: Upload) -> bytes:
    with upload.file.open("rb") as file:
        return file.read()
