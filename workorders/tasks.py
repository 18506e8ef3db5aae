from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet

from charges.tariffs.models import TariffYear
from portal.accounts.models import Wholesaler
from portal.core.wording import count_of
from portal.jobs.models import Job
from portal.jobs.operations import Daily, enqueue, task
from portal.jobs.registry import Task
from workorders.models import WorkOrder
from workorders.operations import price_all, price_work_orders, run_housekeeping
from workorders.operations.estimating import refresh_estimates
from workorders.operations.leavers import return_work_to_pool
from workorders.operations.rechecking import recheck_job

__all__ = ["price_work_orders", "recheck_job", "retry_held", "watch_clocks"]


@task("workorders.clocks", "Check the requests' clocks", atomic=False, schedule=Daily(hour=0, minute=5))
def watch_clocks(job: Job, now: datetime) -> str:
    if job.wholesaler is None:
        return _queue_for_each(watch_clocks, WorkOrder.objects.all())
    done = run_housekeeping(now=now, wholesaler=job.wholesaler)
    failed = f" {count_of(done['failed'], 'step')} failed: each is on its request's timeline." if done["failed"] else ""
    return f"Flagged {done['flagged']}, closed {done['closed']}, and let {done['expired']} quotations expire.{failed}"


@task("workorders.retry", "Try held work orders again", atomic=False, schedule=Daily(hour=5))
def retry_held(job: Job, now: datetime) -> str:
    if job.wholesaler is None:
        return _queue_for_each(retry_held, WorkOrder.objects.held())
    price_all(WorkOrder.objects.held().filter(wholesaler=job.wholesaler), now=now)
    return ""


@task("workorders.estimates", "Work out open requests' estimates again", atomic=False)
def estimate_again(job: Job, now: datetime) -> str:
    changed = refresh_estimates(WorkOrder.objects.filter(wholesaler=job.wholesaler))
    return f"{count_of(changed, 'estimate')} changed."


@task("workorders.pool", "Return leavers' requests to the pool", schedule=Daily(hour=4))
def refill_pool(job: Job, now: datetime) -> str:
    """Catches what the change of a person could not, such as a closed request of theirs that has been opened again."""
    if job.wholesaler_id is None:
        return _queue_for_each(refill_pool, WorkOrder.objects.open())
    count = return_work_to_pool(wholesaler_id=job.wholesaler_id, actor=None, now=now)
    return f"Returned {count_of(count, 'open request')}."


def _queue_for_each(work: Task, orders: QuerySet[WorkOrder]) -> str:
    """Queues a job for each wholesaler that has any of these orders, so that a failure is that wholesaler's alone."""
    wholesalers = Wholesaler.objects.filter(Exists(orders.filter(wholesaler=OuterRef("pk"))))
    jobs = [enqueue(work, key=f"wholesaler:{each.pk}", wholesaler=each) for each in wholesalers]
    return f"Queued {count_of(len(jobs), 'job')}."


def retry_after_publication(year: TariffYear, now: datetime) -> None:
    if WorkOrder.objects.held().filter(wholesaler=year.wholesaler_id).exists():
        enqueue(retry_held, wholesaler=year.wholesaler)
    if WorkOrder.objects.open().filter(wholesaler=year.wholesaler_id).exists():
        enqueue(estimate_again, wholesaler=year.wholesaler)
