"""What beat has a worker do every few seconds. It is safe to do twice, late, or in two places at once."""

from datetime import datetime

from django.db import transaction

from portal.jobs.broker import MOST_MESSAGES, announce
from portal.jobs.locks import job_lock
from portal.jobs.models import Job, Pulse
from portal.jobs.queue import enqueue
from portal.jobs.registry import MOST_INTERRUPTIONS, TASKS


def sweep(*, now: datetime) -> None:
    start_periodic_tasks(now=now)
    recover_abandoned_jobs(now=now)
    wake_workers(now=now)


def wake_workers(*, now: datetime) -> None:
    announce(list(Job.objects.due(now).filter(task__in=list(TASKS)).values_list("pk", flat=True)[:MOST_MESSAGES]))


def start_periodic_tasks(*, now: datetime) -> None:
    """Queues each periodic task whose turn has come. A new task's first turn is its next, not its last."""
    taken = dict(Pulse.objects.values_list("name", "at"))
    for task in TASKS.values():
        if not task.schedule:
            continue
        turn = task.schedule.latest(now)
        if task.name not in taken:
            Pulse.objects.get_or_create(name=task.name, defaults={"at": turn})
        elif taken[task.name] < turn:
            with transaction.atomic():
                if Pulse.objects.filter(name=task.name, at__lt=turn).update(at=turn):
                    enqueue(task, payload={"turn": turn})


def recover_abandoned_jobs(*, now: datetime) -> None:
    for job in Job.objects.filter(state=Job.State.RUNNING):
        with job_lock(job.pk) as abandoned:
            if not abandoned:
                continue
            unchanged = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)
            if job.attempts >= MOST_INTERRUPTIONS:
                unchanged.update(state=Job.State.FAILED, finished_at=now, error="Its worker stopped every time.")
            else:
                unchanged.update(state=Job.State.WAITING, error="Its worker stopped, so it is being started again.")
