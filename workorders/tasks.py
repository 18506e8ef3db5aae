from datetime import datetime

from charges.tariffs.models import TariffYear
from portal.jobs.models import Job
from portal.jobs.operations import Daily, enqueue, task
from workorders.models import WorkOrder
from workorders.operations import keep_time, price_all, price_work_orders

__all__ = ["price_work_orders", "retry_held", "watch_clocks"]


@task("workorders.clocks", "Check the requests' clocks", atomic=False, schedule=Daily(hour=0, minute=5))
def watch_clocks(job: Job, now: datetime) -> str:
    done = keep_time(now=now)
    return f"Flagged {done['flagged']}, closed {done['closed']}, and let {done['expired']} quotations expire."


@task("workorders.retry", "Try held work orders again", atomic=False, schedule=Daily(hour=5))
def retry_held(job: Job, now: datetime) -> None:
    held = WorkOrder.objects.held()
    price_all(held.filter(wholesaler=job.wholesaler) if job.wholesaler else held, now=now)


def retry_after_publication(year: TariffYear, now: datetime) -> None:
    if WorkOrder.objects.held().filter(wholesaler=year.wholesaler_id).exists():
        enqueue(retry_held, wholesaler=year.wholesaler)
