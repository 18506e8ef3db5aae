"""A real Celery worker and beat, as threads of the process that serves pages."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from celery.beat import Service
from celery.worker import WorkController, state
from django.conf import settings

from portal.celery import app
from portal.jobs import broker

START_SECONDS = 30
STOP_SECONDS = 10


class Worker(WorkController):
    def __init__(self, **options: object) -> None:
        self.is_ready = threading.Event()
        super().__init__(**options)

    def on_consumer_ready(self, consumer: object) -> None:
        self.is_ready.set()


@contextmanager
def embedded_worker(*, concurrency: int = 2, beat: bool = True) -> Iterator[None]:
    with ExitStack() as running:
        running.enter_context(_worker(concurrency))
        if beat:
            running.enter_context(_beat())
        yield


@contextmanager
def _worker(concurrency: int) -> Iterator[None]:
    app.loader.import_default_modules()
    worker = Worker(
        app=app,
        pool="threads",
        concurrency=concurrency,
        queues=[settings.CELERY_TASK_DEFAULT_QUEUE],
        use_eventloop=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    thread = threading.Thread(target=worker.start, name="worker", daemon=True)
    thread.start()
    if not worker.is_ready.wait(START_SECONDS):
        raise RuntimeError("The worker did not start.")
    broker.has_embedded_worker.set()
    try:
        yield
    finally:
        broker.has_embedded_worker.clear()
        state.should_stop = 0
        thread.join(STOP_SECONDS)
        state.should_stop = None
        broker.sender.reset()


@contextmanager
def _beat() -> Iterator[None]:
    service = Service(app, max_interval=0.5, scheduler_cls=settings.CELERY_BEAT_SCHEDULER)
    thread = threading.Thread(target=service.start, name="beat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        service.stop()
        thread.join(STOP_SECONDS)
