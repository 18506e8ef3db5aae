"""The two messages that Celery carries."""

import logging
import time

from celery.signals import worker_ready
from django.db import close_old_connections, connection
from django.utils import timezone

from portal.celery import app
from portal.jobs.broker import RUN_JOB
from portal.jobs.models import Job, Pulse
from portal.jobs.runner import run_next
from portal.jobs.sweep import sweep, wake_workers

SHIFT_SECONDS = 5


@worker_ready.connect
def say_ready(**_: object) -> None:
    logging.getLogger(__name__).info("The worker is ready")


@app.task(name=RUN_JOB)
def run_job(job_id: int) -> None:
    """Runs the job, then whatever else is due, stopping now and then to let other messages through."""
    try:
        # In a backlog most messages find their job already done, and this is the cheapest way to learn that.
        job = Job.objects.filter(pk=job_id, state=Job.State.WAITING)
        if job.exists() and run_next(job):
            _work_a_shift()
    finally:
        close_old_connections()


@app.task(name="sluice.tick")
def tick() -> None:
    try:
        Pulse.note("worker", now=timezone.now())
        sweep(now=timezone.now())
    finally:
        close_old_connections()


def _work_a_shift() -> None:
    shift_began = job_began = time.monotonic()
    while run_next(Job.objects.all()):
        if connection.vendor == "sqlite":
            # SQLite's waiting writers poll for its one lock, and would never find it free behind a busy worker.
            time.sleep(min((time.monotonic() - job_began) / 2, 0.12))
        job_began = time.monotonic()
        if job_began - shift_began > SHIFT_SECONDS:
            Pulse.note("worker", now=timezone.now())
            wake_workers(now=timezone.now())
            return
