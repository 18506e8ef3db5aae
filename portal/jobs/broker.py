"""Telling the workers that a job is due. A message that is lost costs only time, because the sweep sends another."""

import logging
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.conf import settings

logger = logging.getLogger(__name__)

RUN_JOB = "sluice.run_job"
TIMEOUT_SECONDS = 0.4
PAUSE_SECONDS = 5
# A worker that is woken carries on until nothing is due, so a few messages serve any number of jobs.
MAX_MESSAGES = 16

has_embedded_worker = threading.Event()


class Sender:
    """One connection for the process, which is left alone for a while after it fails."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.connection: Any = None
        self.paused_until = 0.0

    def send(self, job_ids: Sequence[int]) -> None:
        with self.lock:
            if time.monotonic() < self.paused_until:
                return
            try:
                self._publish(job_ids)
            except Exception as error:
                logger.warning("The broker did not take a job, which now waits for the sweep: %s", error)
                self.paused_until = time.monotonic() + PAUSE_SECONDS
                self._disconnect()

    def reset(self) -> None:
        with self.lock:
            self.paused_until = 0.0
            self._disconnect()

    def _publish(self, job_ids: Sequence[int]) -> None:
        from portal.celery import app  # Commands that send nothing start sooner without Celery.

        self.connection = self.connection or connect()
        producer = app.amqp.Producer(self.connection, auto_declare=False)
        for job_id in job_ids:
            app.send_task(RUN_JOB, (job_id,), producer=producer, queue=settings.CELERY_TASK_DEFAULT_QUEUE, retry=False)

    def _disconnect(self) -> None:
        connection, self.connection = self.connection, None
        if connection:
            with suppress(Exception):
                connection.collect()


sender = Sender()


def connect() -> Any:
    """A connection that gives up at once on a broker that is stopped or frozen."""
    from portal.celery import app

    timeouts = {"socket_timeout": TIMEOUT_SECONDS, "socket_connect_timeout": TIMEOUT_SECONDS, "max_retries": 0}
    return app.connection_for_write(settings.CELERY_BROKER_URL, transport_options=timeouts)


def announce(job_ids: Sequence[int]) -> None:
    if job_ids and (settings.SLUICE_SEND_JOBS or has_embedded_worker.is_set()):
        sender.send(job_ids[:MAX_MESSAGES])
