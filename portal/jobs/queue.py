"""Putting jobs on the queue, in the transaction that needs them."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import partial
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone

from portal.accounts.models import Retailer, User, Wholesaler
from portal.jobs.broker import announce
from portal.jobs.models import Job
from portal.jobs.registry import Task


def enqueue(
    task: Task,
    *,
    payload: Mapping[str, Any] | None = None,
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


def enqueue_many(task: Task, payloads: Iterable[Mapping[str, Any]], *, wholesaler: Wholesaler | None = None) -> None:
    jobs = Job.objects.bulk_create((_new_job(task, each, wholesaler=wholesaler) for each in payloads), batch_size=1000)
    transaction.on_commit(partial(announce, [job.pk for job in jobs]))


def _new_job(task: Task, payload: Mapping[str, Any], **fields: Any) -> Job:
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
