from datetime import datetime

from portal.accounts.models import User
from portal.jobs.mail import deliver_email
from portal.jobs.models import Job
from portal.jobs.models.jobs import JobQuerySet
from portal.jobs.webhooks.delivery import deliver_webhook


def jobs_overseen_by(user: User) -> JobQuerySet:
    """Their wholesaler's jobs, and those that serve every wholesaler. A retailer's own messages are neither."""
    shared = Job.objects.filter(wholesaler=None, retailer=None).exclude(
        task__in=[deliver_email.name, deliver_webhook.name]
    )
    return Job.objects.visible_to(user) | shared


def count_jobs(jobs: JobQuerySet, *, now: datetime) -> dict[str, int]:
    states = {state: jobs.filter(state=state).count() for state in ("failed", "waiting", "running")}
    return {"stuck": jobs.stuck(now).count(), **states}
