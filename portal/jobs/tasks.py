from datetime import datetime, timedelta

from portal.jobs.models import Delivery, Job
from portal.jobs.operations import Daily, task

KEEP_FOR = timedelta(days=30)


@task("jobs.tidy", "Clear away old jobs and deliveries", atomic=False, schedule=Daily(hour=3, minute=30))
def tidy(job: Job, now: datetime) -> None:
    old = Job.objects.filter(state=Job.State.DONE, finished_at__lt=now - KEEP_FOR)
    old.filter(once=True).exclude(payload={}).update(payload={})
    unwanted = old.filter(once=False)
    for relation in Job._meta.get_fields(include_hidden=True):
        if relation.auto_created and relation.related_model and not relation.concrete:
            name = relation.remote_field.name
            pointing = relation.related_model._base_manager.filter(**{f"{name}__isnull": False})
            unwanted = unwanted.exclude(pk__in=pointing.values(name))
    unwanted.delete()
    Delivery.objects.filter(created_at__lt=now - KEEP_FOR).exclude(state=Delivery.State.PENDING).delete()
