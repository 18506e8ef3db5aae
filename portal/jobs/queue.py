"""Putting jobs on the queue, in the transaction that needs them."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from functools import partial

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone

from portal.accounts import audit
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import ConflictError
from portal.jobs.broker import announce
from portal.jobs.models import Job
from portal.jobs.registry import Task, label_of


def enqueue(
    task: Task,
    *,
    payload: Mapping[str, object] | None = None,
    key: str = "",
    once: bool = False,
    wholesaler: Wholesaler | None = None,
    retailer: Retailer | None = None,
    actor: User | None = None,
    url: str = "",
    run_at: datetime | None = None,
) -> Job:
    """Saves a job, and tells the workers when the transaction commits.

    While a job of this task with this `key` is unfinished, that job is returned instead. With `once`, it is returned
    after it has finished too. Whoever works for `wholesaler` or `retailer` may watch the job's progress.
    """
    job = _new_job(task, payload or {}, key=key, once=once, wholesaler=wholesaler, retailer=retailer, actor=actor)
    job.url = url
    job.run_at = run_at or job.run_at
    if key:
        job = _save_unless_queued(job)
    else:
        job.save()
    transaction.on_commit(partial(announce, [job.pk]))
    return job


def enqueue_many(task: Task, payloads: Iterable[Mapping[str, object]], *, wholesaler: Wholesaler | None = None) -> None:
    jobs = Job.objects.bulk_create((_new_job(task, each, wholesaler=wholesaler) for each in payloads), batch_size=1000)
    transaction.on_commit(partial(announce, [job.pk for job in jobs]))


@transaction.atomic
def retry_job(*, job: Job, actor: User | None, now: datetime) -> None:
    """Gives a failed job a fresh set of attempts, or has a waiting one run now."""
    unstarted = Job.objects.filter(pk=job.pk, state__in=[Job.State.FAILED, Job.State.WAITING])
    try:
        changed = unstarted.update(state=Job.State.WAITING, attempts=0, run_at=now, finished_at=None)
    except IntegrityError as error:
        raise ConflictError("The same work has been queued again since, so there is no need to retry.") from error
    if not changed:
        raise ConflictError("That job has already been started again.")
    summary = f"Retried job {job.pk}: {label_of(job.task)}."
    audit.record(
        "job.retried", summary, about=job, wholesaler=actor.wholesaler if actor else None, actor=actor, now=now
    )
    transaction.on_commit(partial(announce, [job.pk]))


def retry_jobs(*, jobs: Iterable[Job], actor: User | None, now: datetime) -> int:
    retried = 0
    for job in jobs:
        with suppress(ConflictError):
            retry_job(job=job, actor=actor, now=now)
            retried += 1
    return retried


def _new_job(task: Task, payload: Mapping[str, object], **fields: object) -> Job:
    # The queue keeps real time, whatever moment the operation that calls it is acting for.
    now = timezone.now()
    as_stored = json.loads(json.dumps(dict(payload), cls=DjangoJSONEncoder))
    return Job(task=task.name, payload=as_stored, created_at=now, run_at=now, **fields)


@transaction.atomic(savepoint=False)
def _save_unless_queued(job: Job) -> Job:
    try:
        with transaction.atomic():
            job.save()
            return job
    except IntegrityError:
        same = Job.objects.filter(task=job.task, key=job.key)
    taken = same.filter(Q(once=True) | Q(state=Job.State.RUNNING)).first()
    if queued := taken or same.filter(state=Job.State.WAITING).select_for_update(skip_locked=True).first():
        return queued
    # A worker has the other job in hand, and may already have read what this transaction is changing.
    job.key = ""
    job.save()
    return job
