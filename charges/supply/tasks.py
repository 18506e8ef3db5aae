from datetime import date, datetime
from typing import cast

from django.utils import timezone

from charges.supply import operations
from charges.supply.models import SupplyPoint
from charges.supply.queries.runs import CHUNK_TASK
from portal.accounts.models import Wholesaler
from portal.jobs.models import Job
from portal.jobs.operations import Monthly, enqueue, task


@task(CHUNK_TASK, "Charge part of a month")
def charge_chunk(job: Job, now: datetime) -> None:
    operations.charge_chunk(chunk_id=job.payload["chunk"], now=now)


@task("supply.recharge", "Work out a supply point's charged months again")
def recharge(job: Job, now: datetime) -> None:
    point = SupplyPoint.objects.get(pk=job.payload["supply_point"])
    operations.recharge(supply_point=point, since=date.fromisoformat(job.payload["since"]), now=now)


@task("supply.review_bands", "Review tariff bands", atomic=False)
def review_bands(job: Job, now: datetime) -> str:
    found = operations.review_bands(wholesaler=_wholesaler(job), today=timezone.localdate(now), report=job.report)
    return f"The review found {found:,} in the wrong band."


@task("supply.start_runs", "Start the month's runs")
def start_runs(job: Job, now: datetime) -> str:
    today = date.fromisoformat(job.payload["today"])
    runs = operations.start_scheduled_runs(wholesaler=_wholesaler(job), today=today, now=now)
    return f"Started {', '.join(f'{run.month:%B %Y}' for run in runs)}."


@task("supply.begin_month", "Begin the monthly runs and band reviews", schedule=Monthly(day=1, hour=1))
def begin_month(job: Job, now: datetime) -> None:
    """Each wholesaler has jobs of its own, so that one with no tariff does not stop the others."""
    today = timezone.localdate(datetime.fromisoformat(job.payload["turn"]))
    for wholesaler in Wholesaler.objects.all():
        if wholesaler.supply_points.exists():
            enqueue(start_runs, payload={"today": today}, wholesaler=wholesaler)
            operations.start_band_review(wholesaler=wholesaler, actor=None)


def _wholesaler(job: Job) -> Wholesaler:
    return cast(Wholesaler, job.wholesaler)
