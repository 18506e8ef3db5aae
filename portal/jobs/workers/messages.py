"""The two messages that Celery carries."""

import gc
import logging
import time

from celery.signals import worker_init, worker_ready
from django.db import close_old_connections, connection
from django.utils import timezone

from portal.celery import app
from portal.jobs.broker import RUN_JOB
from portal.jobs.models import Job, Pulse
from portal.jobs.workers.runner import run_next
from portal.jobs.workers.sweep import sweep, wake_workers

MAX_RUN_SECONDS = 5


@worker_ready.connect
def log_ready(**_: object) -> None:
    logging.getLogger(__name__).info("The worker is ready")


@worker_init.connect
def freeze_gc(**_: object) -> None:
    """Keeps the garbage collector away from what start-up loaded, since searching that slows every large job."""
    gc.freeze()


@app.task(name=RUN_JOB)
def run_job(job_id: int) -> None:
    """Runs the job, then whatever else is due, stopping now and then to let other messages through."""
    try:
        if _is_waiting(job_id) and run_next(Job.objects.filter(pk=job_id)):
            _run_due_jobs()
    finally:
        close_old_connections()


@app.task(name="sluice.tick")
def tick() -> None:
    try:
        Pulse.note("worker", now=timezone.now())
        sweep(now=timezone.now())
    finally:
        close_old_connections()


def _is_waiting(job_id: int) -> bool:
    """In a backlog most messages find their job done. The ORM would take longer to build this than it takes to run."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM jobs_job WHERE id = %s AND state = %s", [job_id, Job.State.WAITING.value])
        return cursor.fetchone() is not None


def _run_due_jobs() -> None:
    began = job_began = time.monotonic()
    while run_next(Job.objects.all()):
        if connection.vendor == "sqlite":
            # SQLite's waiting writers poll for its one lock, and would never find it free behind a busy worker.
            time.sleep(min((time.monotonic() - job_began) / 2, 0.12))
        job_began = time.monotonic()
        if job_began - began > MAX_RUN_SECONDS:
            Pulse.note("worker", now=timezone.now())
            wake_workers(now=timezone.now())
            return
