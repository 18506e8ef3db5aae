from datetime import datetime, timedelta

from django.contrib.sessions.models import Session
from django.db.models import Exists, ManyToOneRel, OuterRef

from portal.accounts.models import IdempotentCall
from portal.jobs.models import Delivery, Job
from portal.jobs.models.jobs import JobQuerySet
from portal.jobs.operations import Daily, task

KEEP_FOR = timedelta(days=30)


@task("jobs.tidy", "Clear away old jobs and sessions", atomic=False, schedule=Daily(hour=3, minute=30))
def tidy(job: Job, now: datetime) -> None:
    old = Job.objects.filter(state=Job.State.DONE, finished_at__lt=now - KEEP_FOR)
    old.filter(once=True).exclude(payload={}).update(payload={})
    _unreferenced(old.filter(once=False)).delete()
    Delivery.objects.filter(created_at__lt=now - KEEP_FOR).exclude(state=Delivery.State.PENDING).delete()
    IdempotentCall.objects.filter(created_at__lt=now - KEEP_FOR).delete()
    Session.objects.filter(expire_date__lt=now).delete()


def _unreferenced(jobs: JobQuerySet) -> JobQuerySet:
    """A job that another app's row points at is part of that row's story."""
    for relation in Job._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel):
            pointing = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            jobs = jobs.exclude(Exists(pointing))
    return jobs
