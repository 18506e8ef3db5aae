"""An upload is checked, previewed, and then imported on the person's word."""

from datetime import datetime
from typing import Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction

from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.files.downloads import safe_filename
from portal.files.limits import read_within_limit
from portal.files.models import Upload
from portal.files.registry import importers_for
from portal.files.tasks import check_upload, save_upload
from portal.jobs.models import Job
from portal.jobs.operations import enqueue
from portal.jobs.registry import Task
from portal.jobs.runner import run_next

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


def confirm_upload(*, upload: Upload, good_rows_only: bool, actor: User, now: datetime) -> Upload:
    with transaction.atomic():
        upload = Upload.objects.select_for_update().get(pk=upload.pk)
        if upload.stage in (Upload.State.SAVING, Upload.State.SAVED):
            return upload
        if upload.stage != Upload.State.CHECKED:
            raise ConflictError("The file has not been checked yet.")
        if upload.error_count and not good_rows_only:
            raise RefusalError("The file has errors. Mend them and send it again, or import only the good rows.")
        if not upload.good_count:
            raise RefusalError("The file has no new rows that can be imported.")
        upload.stage = Upload.State.SAVING
        _queue(upload, save_upload, actor, good_rows_only=good_rows_only)
    return _run_now(upload, now) if upload.row_count <= FEW_ROWS else upload


def _queue(upload: Upload, task: Task, actor: User, **payload: Any) -> None:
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
