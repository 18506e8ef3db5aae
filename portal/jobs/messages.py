"""The two messages that Celery carries."""

import time

from django.db import close_old_connections
from django.utils import timezone

from portal.celery import app
from portal.jobs.broker import MOST_MESSAGES, RUN_JOB, announce
from portal.jobs.models import Job, Pulse
from portal.jobs.runner import run_next
from portal.jobs.sweep import sweep

SHIFT_SECONDS = 5


@app.task(name=RUN_JOB)
def run_job(job_id: int) -> None:
    """Runs the job, then whatever else is due, stopping now and then to let other messages through."""
    try:
        if not run_next(Job.objects.filter(pk=job_id)):
            return
        shift_ends = time.monotonic() + SHIFT_SECONDS
        while run_next(Job.objects.all()):
            if time.monotonic() > shift_ends:
                announce(list(Job.objects.due(timezone.now()).values_list("pk", flat=True)[:MOST_MESSAGES]))
                break
        _note_sign_of_life("worker")
    finally:
        close_old_connections()


@app.task(name="sluice.tick")
def tick() -> None:
    try:
        _note_sign_of_life("beat", "worker")
        sweep(now=timezone.now())
    finally:
        close_old_connections()


def _note_sign_of_life(*names: str) -> None:
    pulses = [Pulse(name=name, at=timezone.now()) for name in names]
    Pulse.objects.bulk_create(pulses, update_conflicts=True, unique_fields=["name"], update_fields=["at"])
