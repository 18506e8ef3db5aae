"""Completed work orders priced through Redis by two workers, beside an empty Celery task on the same workers.

Each has one message an item, all queued while the workers are stopped. The clock runs until the last is consumed.
"""

import argparse
import csv
import signal
import time
from itertools import cycle
from pathlib import Path

import redis

from tests.harness import private_stack

SAMPLES = "tests/data/samples"
# The sample jobs' two non-primary invoices, before VAT.
TEN_JOBS_PENCE = 151_000 + 281_400
EMPTY_TASK = "celery.accumulate"


def record_work(size):
    """The ten sample jobs, over and over, each with its own reference."""
    from django.db import connection
    from django.utils import timezone

    from portal.files.importing import import_file
    from portal.files.writing import write_csv
    from workorders.importers.completed_work import CompletedWork

    with Path(SAMPLES, "completed-work.csv").open(encoding="utf-8") as file:
        header, *jobs = csv.reader(file)
    rows = ([f"JOB-{number}", *job[1:]] for number, job in zip(range(size), cycle(jobs)))
    sheet = import_file(importer=CompletedWork(actor=None, now=timezone.now()), content=write_csv(header, rows))
    assert sheet.is_sound
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def consume(stack, workers, task, arguments, is_done=lambda: True):
    from django.conf import settings

    from portal.celery import app

    queue, broker = settings.CELERY_TASK_DEFAULT_QUEUE, redis.Redis.from_url(stack.redis.url)
    for worker in workers:
        worker.send(signal.SIGSTOP)
    with app.producer_or_acquire() as producer:
        for argument in arguments:
            app.send_task(task, (argument,), producer=producer)
    started = time.perf_counter()
    for worker in workers:
        worker.send(signal.SIGCONT)
    while broker.llen(queue) or not is_done():
        assert all(worker.is_alive() for worker in workers), "a worker died"
        time.sleep(0.05)
    return time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=20_000)
    size = parser.parse_args().size // 10 * 10
    with private_stack() as stack:
        from django.core.management import call_command
        from django.db.models import Sum
        from django.test import override_settings

        from portal.jobs.broker import RUN_JOB
        from portal.jobs.models import Job
        from workorders.models import WorkOrder

        call_command("load_tariffs", "charges/tariffs/data/affinity-2022-23.yaml")
        for kind in ("parties", "supply-points"):
            call_command("import_file", kind, f"{SAMPLES}/{kind}.csv")
        with override_settings(SLUICE_SEND_JOBS=False):
            record_work(size)
        jobs = Job.objects.unfinished().order_by("id")
        workers = stack.start_workers(2)

        empty = consume(stack, workers, EMPTY_TASK, range(size))
        assert WorkOrder.objects.filter(pricing="waiting").count() == jobs.count() == size
        priced = consume(stack, workers, RUN_JOB, jobs.values_list("id", flat=True), lambda: not jobs.exists())
        assert WorkOrder.objects.aggregate(pence=Sum("net_pence"))["pence"] == size // 10 * TEN_JOBS_PENCE
        print(f"{size:,} empty tasks: {empty:.1f} s, {size / empty:,.0f} a second")
        print(f"{size:,} work orders priced: {priced:.1f} s, {size / priced:,.0f} a second")
        print(f"Pricing runs at {empty / priced:.2f} of the empty task's rate")


if __name__ == "__main__":
    main()
