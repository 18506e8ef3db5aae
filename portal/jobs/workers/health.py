"""Whether each of the things that jobs depend on is alive."""

from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.utils import timezone

from portal.jobs import broker
from portal.jobs.models import Job, Pulse
from portal.jobs.workers.locks import job_lock

SILENT_AFTER = timedelta(minutes=2)


def database_answers() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
        return cursor.fetchone() == (1,)


def broker_answers() -> bool:
    if not settings.REDIS_URL:
        return broker.has_embedded_worker.is_set()
    with broker.connect() as connected:
        return bool(connected.default_channel.client.ping())


def a_worker_is_alive() -> bool:
    if _heard_from("worker"):
        return True
    for job_id in Job.objects.filter(state=Job.State.RUNNING).values_list("pk", flat=True):
        with job_lock(job_id) as abandoned:
            if not abandoned:
                return True
    return False


def _heard_from(name: str) -> bool:
    return Pulse.objects.filter(name=name, at__gte=timezone.now() - SILENT_AFTER).exists()


CHECKS: dict[str, Callable[[], bool]] = {
    "database": database_answers,
    "broker": broker_answers,
    "workers": a_worker_is_alive,
    "beat": lambda: _heard_from("beat"),
}


def status_of(*parts: str) -> dict[str, bool]:
    status = {}
    for part in parts:
        try:
            status[part] = CHECKS[part]()
        except Exception:
            status[part] = False
    return status
