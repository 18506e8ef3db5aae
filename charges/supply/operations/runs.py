"""The monthly run."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from charges.supply.charging.charged import BILLED
from charges.supply.charging.posting import lock_tranches, post_tranche
from charges.supply.charging.supplies import points_in
from charges.supply.models import Chunk, Run, SupplyPoint, Tranche, UnapprovedChange
from charges.supply.operations.recharging import recharge, recharge_job
from charges.supply.queries.runs import CHUNK_TASK, jobs_of, wholesaler_of_job
from charges.tariffs.queries import tariffs_between
from portal.accounts import audit
from portal.accounts.models import User, Wholesaler
from portal.accounts.operations.parties import lock_wholesaler
from portal.core.errors import RefusalError
from portal.core.months import add_months, last_day, month_before, month_of
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, enqueue_many, task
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
        # These could not be measured while one of their months had no price, which this run may have found.
        unmeasured = UnapprovedChange.objects.filter(approval=None, supply_point__in=points_in(tranche).order_by())
        for point in set(unmeasured.values_list("supply_point", flat=True)):
            enqueue(recharge_job, payload={"supply_point": point, "since": date.max}, wholesaler=tranche.wholesaler)


@task(CHUNK_TASK, "Charge part of a month")
def charge_chunk_job(job: Job, now: datetime) -> None:
    charge_chunk(chunk_id=job.payload["chunk"], now=now)


def queue_missed_months(points: Sequence[SupplyPoint], *, since: date, actor: User | None) -> None:
    """Queues one job to charge a wholesaler's new supply points for the months from `since` that have been run."""
    wholesaler, ids = points[0].wholesaler, [point.pk for point in points]
    if Run.objects.filter(wholesaler=wholesaler, month__gte=month_of(since)).exists():
        payload = {"first_id": min(ids), "last_id": max(ids), "since": month_of(since)}
        enqueue(charge_missed_months, payload=payload, wholesaler=wholesaler, actor=actor)


@task("supply.charge_missed_months", "Charge newly registered supply points for months already run", atomic=False)
def charge_missed_months(job: Job, now: datetime) -> None:
    """Takes a tranche at a time, each in its own transaction. A repeat finds nothing to add."""
    wholesaler, first_id, last_id = wholesaler_of_job(job), job.payload["first_id"], job.payload["last_id"]
    runs = Run.objects.filter(wholesaler=wholesaler, month__gte=date.fromisoformat(job.payload["since"]))
    for month in runs.dates("month", "month"):
        with transaction.atomic():
            lock_wholesaler(wholesaler)
            ids = [t.pk for t in _tranches(wholesaler.pk, month) if t.first_id <= last_id and t.last_id >= first_id]
        for tranche_id in ids:
            with transaction.atomic():
                (tranche,) = lock_tranches(Tranche.objects.filter(pk=tranche_id))
                new = points_in(tranche).filter(pk__range=(first_id, last_id))
                post_tranche(tranche, only=list(new.values_list("pk", flat=True)), now=now)


def recharge_waiting(*, wholesaler: Wholesaler, now: datetime) -> None:
    """Does now the recharges that are queued, so that an invoice need not wait for a worker."""
    tasks = (recharge_job.name, charge_missed_months.name)
    while run_next(Job.objects.filter(task__in=tasks, wholesaler=wholesaler), now=now):
        pass
    # These could not be measured while one of their months had no price. A read may have given it one since.
    unmeasured = UnapprovedChange.objects.filter(supply_point__wholesaler=wholesaler, approval=None)
    for point in SupplyPoint.objects.filter(pk__in=unmeasured.values("supply_point")):
        recharge(supply_point=point, since=date.max, now=now)


def start_scheduled_runs(*, wholesaler: Wholesaler, today: date, now: datetime) -> list[Run]:
    """Runs last month, and the charged months that the market is now settling again."""
    last_month = month_before(today)
    settled_again = [add_months(last_month, -months) for months in settings.SLUICE_RUN_AGAIN_AFTER_MONTHS]
    charged = Run.objects.filter(wholesaler=wholesaler, month__in=settled_again).dates("month", "month")
    return [start_run(wholesaler=wholesaler, month=month, actor=None, now=now) for month in (*charged, last_month)]


def _new_run(wholesaler: Wholesaler, month: date, actor: User | None, now: datetime) -> Run:
    if month > add_months(month_of(timezone.localdate(now)), 1):
        raise RefusalError(f"It is too early to charge {month:%B %Y}.", field="month")
    if not any(span.year for kind in BILLED for span in tariffs_between(wholesaler, month, last_day(month), kind=kind)):
        raise RefusalError(f"{wholesaler} has no published tariff for {month:%B %Y}.", field="month")
    run = Run.objects.create(wholesaler=wholesaler, month=month, started_at=now, started_by=actor)
    tranches = _tranches(wholesaler.pk, month)
    chunks = Chunk.objects.bulk_create(Chunk(run=run, tranche=tranche) for tranche in tranches)
    _queue(run, [chunk.pk for chunk in chunks])
    summary = f"Started the run of primary charges for {month:%B %Y}"
    audit.record("supply.run", summary, about=run, actor=actor, now=now)
    return run


def _tranches(wholesaler_id: int, month: date) -> list[Tranche]:
    """The month's tranches, with new ones for the supply points they lack. The caller holds the wholesaler's lock."""
    tranches = list(Tranche.objects.filter(wholesaler=wholesaler_id, month=month).order_by("first_id"))
    further = _further_tranches(wholesaler_id, month, after=tranches[-1].last_id if tranches else 0)
    return [*tranches, *Tranche.objects.bulk_create(further)]


def _further_tranches(wholesaler_id: int, month: date, *, after: int) -> Iterator[Tranche]:
    """Ranges with no gap between them, for the supply points that the month's tranches do not yet reach."""
    ids = SupplyPoint.objects.filter(wholesaler=wholesaler_id).order_by("id").values_list("id", flat=True)
    size, highest = settings.SLUICE_RUN_CHUNK_SIZE, ids.last() or 0
    while after < highest:
        last = next(iter(ids.filter(id__gt=after)[size - 1 : size]), highest)
        yield Tranche(wholesaler_id=wholesaler_id, month=month, first_id=after + 1, last_id=last)
        after = last


def _waiting(chunks: QuerySet[Chunk]) -> list[int]:
    return list(chunks.filter(done_at=None).order_by("pk").values_list("pk", flat=True))


def _queue(run: Run, chunk_ids: list[int]) -> None:
    payloads = ({"run": run.pk, "chunk": chunk_id} for chunk_id in chunk_ids)
    enqueue_many(charge_chunk_job, payloads, wholesaler=run.wholesaler)
