"""An upload is checked, previewed, and then imported on the person's word.

Both jobs are safe to repeat, since a row that is already saved is found unchanged.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime

from django.core.files import File
from django.core.files.base import ContentFile
from django.db import connection, transaction

from portal.accounts import audit
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.readers import Text
from portal.files.downloads import safe_filename
from portal.files.importing import check_file, import_file
from portal.files.limits import FileError, NoHeadingsError, read_within_limit
from portal.files.models import ColumnMapping, Upload
from portal.files.reading import read_sample
from portal.files.registry import IMPORTERS, Importer, importers_for
from portal.files.reports import keep_report
from portal.files.rows import Column, Problem, Sheet
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, task
from portal.jobs.registry import Task
from portal.jobs.workers.runner import run_next

# Up to these sizes the work is done while the person waits.
SMALL_FILE_BYTES = 16_000
FEW_ROWS = 50


def receive_upload(*, kind: str, file: File, actor: User, now: datetime) -> Upload:
    if kind not in importers_for(actor):
        raise RefusalError("Your role cannot import this kind of file.", field="kind")
    content = read_within_limit(file)
    upload = Upload(
        kind=kind,
        name=safe_filename(file.name or ""),
        wholesaler=actor.wholesaler,
        retailer=actor.retailer,
        uploaded_by=actor,
        uploaded_at=now,
    )
    upload.file.save(upload.name, ContentFile(content), save=False)
    with transaction.atomic():
        upload.save()
        _queue(upload, check_upload, actor)
    return _run_now(upload, now) if len(content) <= SMALL_FILE_BYTES else upload


def confirm_upload(*, upload: Upload, good_rows_only: bool = False, actor: User, now: datetime) -> Upload:
    with transaction.atomic():
        upload = Upload.objects.select_for_update().get(pk=upload.pk)
        if upload.stage in (Upload.State.SAVING, Upload.State.SAVED):
            return upload
        if upload.stage != Upload.State.CHECKED:
            raise ConflictError("The file has not been checked yet.")
        if upload.error_count and not good_rows_only:
            raise RefusalError("The file has errors. Mend them and send it again, or import only the good rows.")
        if not upload.can_be_imported:
            raise RefusalError("The file has no new rows that can be imported.")
        upload.stage = Upload.State.SAVING
        _queue(upload, save_upload, actor, good_rows_only=good_rows_only)
    return _run_now(upload, now) if upload.row_count <= FEW_ROWS else upload


def map_columns(*, upload: Upload, names: Sequence[str], has_headings: bool, actor: User, now: datetime) -> Upload:
    """Says what each of the file's columns is, and checks it again. Later files with its layout are read alike."""
    columns = IMPORTERS[upload.kind](actor=actor, now=now).all_columns()
    _check_names(names, columns)
    content = upload.content()
    sample = read_sample(content, columns)
    if not has_headings and sample.seems_headed:
        raise RefusalError(
            "A file without headings is known again by where its dates and numbers are, and this one starts with "
            "neither. Add a row of headings to it.",
            field="has_headings",
        )
    layout = sample.layout(has_headings=has_headings)
    with transaction.atomic():
        upload = Upload.objects.select_for_update().get(pk=upload.pk)
        if upload.stage != Upload.State.CHECKED:
            raise ConflictError("Columns can be matched only after a file is checked, and before it is imported.")
        party = {"wholesaler": upload.wholesaler, "retailer": upload.retailer}
        same = {"kind": upload.kind, "has_headings": has_headings, "layout": layout, **party}
        ColumnMapping.objects.filter(**same).delete()
        ColumnMapping.objects.create(names=list(names), **same)
        summary = f"Matched the columns of {upload.name}: {', '.join(name or 'left out' for name in names)}"
        audit.record("file.mapped", summary, about=upload, actor=actor, now=now)
        upload.stage = Upload.State.CHECKING
        _queue(upload, check_upload, actor)
    return _run_now(upload, now) if len(content) <= SMALL_FILE_BYTES else upload


def _check_names(names: Sequence[str], columns: Sequence[Column]) -> None:
    """Only free text can be spread over several columns, which are then joined."""
    if missing := [column.label for column in columns if column.required and column.name not in names]:
        raise RefusalError(f"Choose a column for each of these: {', '.join(missing)}.")
    for column in columns:
        if names.count(column.name) > 1 and type(column.type) is not Text:
            raise RefusalError(f"Only one column can be read as {column.label}.")


def _queue(upload: Upload, task: Task, actor: User, **payload: object) -> None:
    upload.job = enqueue(
        task,
        payload={"upload": upload.pk, **payload},
        wholesaler=upload.wholesaler,
        retailer=upload.retailer,
        actor=actor,
        url=upload.get_absolute_url(),
    )
    upload.save()


def _run_now(upload: Upload, now: datetime) -> Upload:
    """The job is queued first, so that a worker finishes it if this process dies."""
    run_next(Job.objects.filter(pk=upload.job_id or 0), now=now)
    return Upload.objects.get(pk=upload.pk)


@task("files.check_upload", "Check an uploaded file", atomic=False, attempts=3)
def check_upload(job: Job, now: datetime) -> None:
    upload = Upload.objects.get(pk=job.payload["upload"])
    if upload.stage != Upload.State.CHECKING:
        return
    job.report(0, note="Checking every row.")
    try:
        with _savepoint():
            sheet = check_file(importer=_importer(upload, job, now), content=upload.content())
    except FileError as error:
        is_unheaded = isinstance(error, NoHeadingsError)
        sheet = Sheet(errors=[Problem(error.message)], is_table=is_unheaded, needs_mapping=is_unheaded)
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

    with _savepoint():
        sheet = import_file(
            importer=_importer(upload, job, now),
            content=upload.content(),
            name=upload.name,
            good_rows_only=job.payload["good_rows_only"],
            progress=progress,
        )
    keep_report(upload, sheet)
    # Rows can go wrong between the preview and the import. The person then sees a new preview.
    is_saved = upload.saved_count or (sheet.is_sound and sheet.is_new_record)
    upload.stage = Upload.State.SAVED if is_saved else Upload.State.CHECKED
    upload.save()


def _savepoint() -> AbstractContextManager[None]:
    """Keeps an importer's error from breaking the transaction of a call with an `Idempotency-Key`."""
    return transaction.atomic() if connection.in_atomic_block else nullcontext()


def _importer(upload: Upload, job: Job, now: datetime) -> Importer:
    importer = IMPORTERS[upload.kind]
    if job.actor is None or not job.actor.has_role(*importer.roles):
        raise RefusalError("The person who sent this file may no longer import it.")
    return importer(actor=job.actor, now=now)
