"""All that another app needs of this one."""

from portal.jobs.mail import send_email
from portal.jobs.queue import enqueue, enqueue_many
from portal.jobs.registry import TryAgainError, batch_task, task
from portal.jobs.schedules import Daily, Every, Monthly
from portal.jobs.webhooks import publish_event, publish_events
from portal.jobs.workers.runner import run_pending

__all__ = [
    "Daily",
    "Every",
    "Monthly",
    "TryAgainError",
    "batch_task",
    "enqueue",
    "enqueue_many",
    "publish_event",
    "publish_events",
    "run_pending",
    "send_email",
    "task",
]
