from datetime import date, datetime

from django.utils import timezone

from charges.supply import operations
from charges.supply.queries.runs import wholesaler_of_job
from portal.accounts.models import Wholesaler
from portal.jobs.models import Job
from portal.jobs.operations import Monthly, enqueue, task


@task("supply.start_runs", "Start the month's runs")
def start_runs(job: Job, now: datetime) -> str:
    wholesaler, today = wholesaler_of_job(job), date.fromisoformat(job.payload["today"])
    runs = operations.start_scheduled_runs(wholesaler=wholesaler, today=today, now=now)
    return f"Started {', '.join(f'{run.month:%B %Y}' for run in runs)}."


@task("supply.begin_month", "Begin the monthly runs and band reviews", schedule=Monthly(day=1, hour=1))
def begin_month(job: Job, now: datetime) -> None:
    """Queues jobs for each wholesaler, so that one's failure does not stop the others."""
    today = timezone.localdate(datetime.fromisoformat(job.payload["turn"]))
    for wholesaler in Wholesaler.objects.all():
        if wholesaler.supply_points.exists():
            enqueue(start_runs, payload={"today": today}, wholesaler=wholesaler)
            operations.start_band_review(wholesaler=wholesaler, actor=None)
