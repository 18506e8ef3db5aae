"""Runs, and the charges that they posted."""

from datetime import date

from django.db.models import QuerySet

from charges.billing.models import Charge, Kind
from charges.supply.models import Run, SupplyPoint, Tranche
from portal.accounts.models import User, Wholesaler
from portal.core.errors import RefusalError
from portal.core.months import month_of
from portal.jobs.models import Job
from portal.jobs.models.jobs import JobQuerySet

CHUNK_TASK = "supply.charge_chunk"


def jobs_of(run: Run) -> JobQuerySet:
    return Job.objects.filter(task=CHUNK_TASK, payload__run=run.pk)


def wholesaler_of_job(job: Job) -> Wholesaler:
    if job.wholesaler is None:
        raise RefusalError("The job does not say which wholesaler it is for.")
    return job.wholesaler


def tranches_of(point: SupplyPoint, since: date) -> QuerySet[Tranche]:
    """One for each month, from the one that holds `since`, that has been run for this supply point."""
    months = Tranche.objects.filter(wholesaler=point.wholesaler_id, month__gte=month_of(since))
    return months.filter(first_id__lte=point.pk, last_id__gte=point.pk)


def primary_charges(point: SupplyPoint, user: User) -> QuerySet[Charge]:
    return Charge.objects.visible_to(user).filter(spid=point.spid, batch__kind=Kind.PRIMARY)
