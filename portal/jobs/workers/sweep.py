"""What beat has a worker do every few seconds. It is safe to do twice, late, or in two places at once."""

from datetime import datetime
from functools import partial

from portal.core.isolation import isolated
from portal.jobs.broker import MAX_MESSAGES, announce
from portal.jobs.models import Job, Pulse
from portal.jobs.queue import enqueue
from portal.jobs.registry import MAX_INTERRUPTIONS, TASKS, Task
from portal.jobs.workers.locks import job_lock


def sweep(*, now: datetime) -> None:
    start_periodic_tasks(now=now)
    recover_abandoned_jobs(now=now)
    wake_workers(now=now)


def wake_workers(*, now: datetime) -> None:
    announce(list(Job.objects.due(now).filter(task__in=list(TASKS)).values_list("pk", flat=True)[:MAX_MESSAGES]))


def start_periodic_tasks(*, now: datetime) -> None:
    """Queues each periodic task whose turn has come. A new task's first turn is its next, not its last."""
    taken = dict(Pulse.objects.values_list("name", "at"))
    for task in TASKS.values():
        if task.schedule:
            with isolated(task.name, on_failure=partial(_record_broken_schedule, task, now)):
                _start_turn(task, task.schedule.latest(now), taken.get(task.name))


def _start_turn(task: Task, turn: datetime, last_turn: datetime | None) -> None:
    if last_turn is None:
        Pulse.objects.get_or_create(name=task.name, defaults={"at": turn})
    elif last_turn < turn and Pulse.objects.filter(name=task.name, at__lt=turn).update(at=turn):
        enqueue(task, payload={"turn": turn})


def _record_broken_schedule(task: Task, now: datetime, explanation: str) -> None:
    """Puts one failed job on the jobs page, however often the sweep meets the error. Retrying it runs the task."""
    failure = {"task": task.name, "key": "schedule", "state": Job.State.FAILED}
    if not Job.objects.filter(**failure).exists():
        error = f"It could not be scheduled. {explanation}"
        Job.objects.create(**failure, payload={"turn": now}, error=error, created_at=now, run_at=now, finished_at=now)


def recover_abandoned_jobs(*, now: datetime) -> None:
    for job in Job.objects.filter(state=Job.State.RUNNING):
        with job_lock(job.pk) as abandoned:
            if not abandoned:
                continue
            unchanged = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)
            if job.attempts >= MAX_INTERRUPTIONS:
                unchanged.update(state=Job.State.FAILED, finished_at=now, error="Its worker stopped every time.")
            else:
                unchanged.update(state=Job.State.WAITING, error="Its worker stopped, so it is being started again.")
