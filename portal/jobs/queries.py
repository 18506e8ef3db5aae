from datetime import datetime

from django.db.models import Q

from portal.accounts.models import User
from portal.jobs.models import Job
from portal.jobs.models.jobs import JobQuerySet
from portal.jobs.registry import TASKS


def jobs_overseen_by(user: User) -> JobQuerySet:
    """Their wholesaler's jobs, and the periodic ones that serve every wholesaler."""
    periodic = [task.name for task in TASKS.values() if task.schedule]
    return Job.objects.visible_to(user) | Job.objects.filter(Q(wholesaler=None, retailer=None, task__in=periodic))


def count_jobs(jobs: JobQuerySet, *, now: datetime) -> dict[str, int]:
    states = {state: jobs.filter(state=state).count() for state in ("failed", "waiting", "running")}
    return {"stuck": jobs.stuck(now).count(), **states}
