"""Running due jobs, in a worker or in the caller's own process."""

import logging
from contextlib import ExitStack
from datetime import datetime

from django.db import IntegrityError, InterfaceError, OperationalError, transaction
from django.db.models import F
from django.utils import timezone

from portal.core.errors import RefusalError
from portal.core.logs import log_context
from portal.jobs.models import Job
from portal.jobs.models.jobs import JobQuerySet
from portal.jobs.registry import MAX_INTERRUPTIONS, TASKS, Task, TryAgainError
from portal.jobs.workers.locks import job_lock

logger = logging.getLogger(__name__)


def run_pending(*tasks: Task, now: datetime | None = None, strict: bool = False) -> int:
    """Runs every due job here and now, or only those of `tasks`, and says how many it ran.

    `now` is the time that the tasks are told. With `strict`, an unexpected error is raised instead of recorded.
    """
    jobs = Job.objects.filter(task__in=[each.name for each in tasks]) if tasks else Job.objects.all()
    total = 0
    while ran := run_next(jobs, now=now, strict=strict):
        total += ran
    return total


def run_next(jobs: JobQuerySet, *, now: datetime | None = None, strict: bool = False) -> int:
    """Runs the first of `jobs` that is due and that no other worker has, with the rest of its batch."""
    clock = timezone.now()
    now = now or clock
    due = jobs.due(max(now, clock)).filter(task__in=list(TASKS)).select_for_update(skip_locked=True, no_key=True)
    with ExitStack() as held:
        try:
            with transaction.atomic():
                if not (job := due.first()):
                    return 0
                task = TASKS[job.task]
                batch = list(due.filter(task=task.name)[: task.batch]) if task.batch else [job]
                if task.atomic:
                    _run_atomically(task, batch, now, strict=strict)
                    return len(batch)
                if not held.enter_context(job_lock(job.pk)):
                    return 0
                job.state, job.started_at, job.attempts = Job.State.RUNNING, clock, job.attempts + 1
                job.save(update_fields=["state", "started_at", "attempts"])
        except IntegrityError as error:
            # A deferred constraint fails only at commit. Unrecorded, its job would stay at the head of the queue.
            if len(batch) > 1:
                return sum(run_next(jobs.filter(pk=each.pk), now=now, strict=strict) for each in batch)
            _record_failure(task, batch[0], error, strict=strict)
        else:
            _run_without_transaction(task, job, now, strict=strict)
    return 1


def _run_atomically(task: Task, jobs: list[Job], now: datetime, *, strict: bool) -> None:
    started_at = timezone.now()
    if len(jobs) == 1:
        jobs[0].started_at, jobs[0].attempts = started_at, jobs[0].attempts + 1
    try:
        with transaction.atomic(), log_context(job_id=jobs[0].pk):
            summary = task.run(jobs, now)
    except Exception as error:
        if len(jobs) > 1:
            for job in jobs:
                _run_atomically(task, [job], now, strict=strict)
        else:
            _record_failure(task, jobs[0], error, strict=strict)
    else:
        _record_success(jobs, summary, started_at=started_at, attempts=F("attempts") + 1)


def _run_without_transaction(task: Task, job: Job, now: datetime, *, strict: bool) -> None:
    try:
        with log_context(job_id=job.pk):
            summary = task.run([job], now)
    except Exception as error:
        _record_failure(task, job, error, strict=strict)
    else:
        _record_success([job], summary)


def _record_success(jobs: list[Job], summary: str, **fields: object) -> None:
    done = Job.objects.filter(pk__in=[job.pk for job in jobs])
    done.update(state=Job.State.DONE, finished_at=timezone.now(), summary=summary, error="", **fields)


def _record_failure(task: Task, job: Job, error: Exception, *, strict: bool) -> None:
    if isinstance(error, RefusalError | TryAgainError):
        job.error = str(error)
        logger.warning("Job %s did not finish: %s", job, error)
    elif strict:
        raise error
    else:
        job.error = f"An unexpected fault ({type(error).__name__}). The log has the details, under job {job.pk}."
        logger.error("Job %s raised an error", job, exc_info=error)
    # A database that restarts is no fault of the task's.
    was_interrupted = isinstance(error, OperationalError | InterfaceError)
    allowed = MAX_INTERRUPTIONS if was_interrupted else task.attempts
    if isinstance(error, RefusalError) or job.attempts >= allowed:
        job.state, job.finished_at = Job.State.FAILED, timezone.now()
    else:
        wait = task.wait_after(min(job.attempts, 3) if was_interrupted else job.attempts)
        job.state, job.run_at = Job.State.WAITING, timezone.now() + wait
    job.save(update_fields=["state", "attempts", "run_at", "started_at", "finished_at", "error"])
