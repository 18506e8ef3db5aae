"""The monthly run, and working out one supply point's charged months again."""

from collections.abc import Iterator
from datetime import date, datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from charges.supply.charging.posting import lock_tranches, post_tranche
from charges.supply.models import Chunk, Run, SupplyPoint, Tranche
from charges.supply.queries.runs import CHUNK_TASK, jobs_of, tranches_of
from charges.tariffs.queries import tariffs_between
from portal.accounts import audit
from portal.accounts.models import User, Wholesaler
from portal.accounts.operations.parties import lock_wholesaler
from portal.core.errors import RefusalError
from portal.core.months import add_months, last_day, month_before, month_of
from portal.jobs.models import Job
from portal.jobs.operations import enqueue_many, task
from portal.jobs.workers.runner import run_next


@transaction.atomic
def start_run(*, wholesaler: Wholesaler, month: date, actor: User | None, now: datetime) -> Run:
    """Queues a job for each chunk, for the workers to share. If the month is already being run, resumes that run."""
    lock_wholesaler(wholesaler)
    if under_way := Run.objects.filter(wholesaler=wholesaler, month=month).unfinished().first():
        resume_run(run=under_way)
        return under_way
    return _new_run(wholesaler, month, actor, now)


def charge_month(*, wholesaler: Wholesaler, month: date, actor: User | None, now: datetime) -> Run:
    """Runs the month to its end in this process. Any workers that there are take their share."""
    with transaction.atomic():
        lock_wholesaler(wholesaler)
        run = _new_run(wholesaler, month, actor, now)
    for unfinished in Run.objects.filter(wholesaler=wholesaler, month=month).unfinished().order_by("-pk"):
        while run_next(jobs_of(unfinished), now=now, strict=True):
            pass
        # What is left is in another process's hands, or its job has failed. This waits for the one and does the other.
        for chunk_id in _waiting(unfinished.chunks.all()):
            charge_chunk(chunk_id=chunk_id, now=now)
    return run


@transaction.atomic
def resume_run(*, run: Run) -> None:
    """Queues again any chunk whose job gave up. A chunk whose worker died needs no help: its job is still waiting."""
    queued = jobs_of(run).unfinished().values_list("payload__chunk", flat=True)
    _queue(run, sorted(set(_waiting(run.chunks.all())) - set(queued)))


@transaction.atomic
def charge_chunk(*, chunk_id: int, now: datetime) -> None:
    chunk = Chunk.objects.filter(pk=chunk_id)
    (tranche,) = lock_tranches(Tranche.objects.filter(pk__in=chunk.values("tranche")))
    if _waiting(chunk):
        chunk.update(done_at=now, **post_tranche(tranche, now=now)._asdict())


@task(CHUNK_TASK, "Charge part of a month")
def charge_chunk_job(job: Job, now: datetime) -> None:
    charge_chunk(chunk_id=job.payload["chunk"], now=now)


@transaction.atomic
def recharge(*, supply_point: SupplyPoint, since: date, now: datetime) -> None:
    """Bills the differences in every month from `since` that has been run."""
    for tranche in lock_tranches(tranches_of(supply_point, since)):
        post_tranche(tranche, only=[supply_point.pk], now=now)


@task("supply.recharge", "Work out a supply point's charged months again")
def recharge_job(job: Job, now: datetime) -> None:
    point = SupplyPoint.objects.get(pk=job.payload["supply_point"])
    recharge(supply_point=point, since=date.fromisoformat(job.payload["since"]), now=now)


def recharge_waiting(*, wholesaler: Wholesaler, now: datetime) -> None:
    """Does now the recharges that are queued, so that an invoice need not wait for a worker."""
    while run_next(Job.objects.filter(task=recharge_job.name, wholesaler=wholesaler), now=now):
        pass


def start_scheduled_runs(*, wholesaler: Wholesaler, today: date, now: datetime) -> list[Run]:
    """Runs last month, and the charged months that the market is now settling again."""
    last_month = month_before(today)
    settled_again = [add_months(last_month, -months) for months in settings.SLUICE_RUN_AGAIN_AFTER_MONTHS]
    charged = Run.objects.filter(wholesaler=wholesaler, month__in=settled_again).dates("month", "month")
    return [start_run(wholesaler=wholesaler, month=month, actor=None, now=now) for month in (*charged, last_month)]


def _new_run(wholesaler: Wholesaler, month: date, actor: User | None, now: datetime) -> Run:
    if month > add_months(month_of(timezone.localdate(now)), 1):
        raise RefusalError(f"It is too early to charge {month:%B %Y}.", field="month")
    if not any(span.year for span in tariffs_between(wholesaler, month, last_day(month))):
        raise RefusalError(f"{wholesaler} has no published tariff for {month:%B %Y}.", field="month")
    run = Run.objects.create(wholesaler=wholesaler, month=month, started_at=now, started_by=actor)
    tranches = list(Tranche.objects.filter(wholesaler=wholesaler, month=month).order_by("first_id"))
    tranches += Tranche.objects.bulk_create(_further_tranches(run, after=tranches[-1].last_id if tranches else 0))
    chunks = Chunk.objects.bulk_create(Chunk(run=run, tranche=tranche) for tranche in tranches)
    _queue(run, [chunk.pk for chunk in chunks])
    summary = f"Started the run of primary charges for {month:%B %Y}"
    audit.record("supply.run", summary, about=run, actor=actor, now=now)
    return run


def _further_tranches(run: Run, *, after: int) -> Iterator[Tranche]:
    """Ranges with no gap between them, for the supply points that the month's tranches do not yet reach."""
    ids = SupplyPoint.objects.filter(wholesaler=run.wholesaler_id).order_by("id").values_list("id", flat=True)
    size, highest = settings.SLUICE_RUN_CHUNK_SIZE, ids.last() or 0
    while after < highest:
        last = next(iter(ids.filter(id__gt=after)[size - 1 : size]), highest)
        yield Tranche(wholesaler_id=run.wholesaler_id, month=run.month, first_id=after + 1, last_id=last)
        after = last


def _waiting(chunks: QuerySet[Chunk]) -> list[int]:
    return list(chunks.filter(done_at=None).order_by("pk").values_list("pk", flat=True))


def _queue(run: Run, chunk_ids: list[int]) -> None:
    payloads = ({"run": run.pk, "chunk": chunk_id} for chunk_id in chunk_ids)
    enqueue_many(charge_chunk_job, payloads, wholesaler=run.wholesaler)
