"""Checking and saving an upload. Both are safe to repeat, since a row that is already saved is found unchanged."""

from datetime import datetime

from portal.core.errors import RefusalError
from portal.files.importing import check_file, import_file
from portal.files.limits import FileError
from portal.files.models import Upload
from portal.files.registry import IMPORTERS, Importer
from portal.files.reports import keep_report
from portal.files.rows import Problem, Sheet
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
    job.report(0, note="Checking every row again, and importing.")

    def progress(saved: int, total: int) -> None:
        upload.saved_count += saved
        upload.save(update_fields=["saved_count"])
        job.report(upload.saved_count, max(total, upload.saved_count), "Importing the rows.")

    sheet = import_file(
        importer=_importer(upload, job, now),
        content=_content(upload),
        name=upload.name,
        good_rows_only=job.payload["good_rows_only"],
        progress=progress,
    )
    keep_report(upload, sheet)
    # Rows can go wrong between the preview and the import. The person then sees a new preview.
    upload.stage = Upload.State.SAVED if upload.saved_count else Upload.State.CHECKED
    upload.save()


def _importer(upload: Upload, job: Job, now: datetime) -> Importer:
    importer = IMPORTERS[upload.kind]
    if job.actor is None or not job.actor.has_role(*importer.roles):
        raise RefusalError("The person who sent this file may no longer import it.")
    return importer(actor=job.actor, now=now)


def _content(upload: Upload) -> bytes:
    with upload.file.open("rb") as file:
        return file.read()
