from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Self

from django.core.cache import cache
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import SharedQuerySet

STUCK_AFTER_WAITING = timedelta(minutes=10)
STUCK_AFTER_RUNNING = timedelta(hours=1)


@dataclass(frozen=True)
class Progress:
    done: int = 0
    total: int | None = None
    note: str = ""


class JobQuerySet(SharedQuerySet["Job"]):
    def due(self, now: datetime) -> Self:
        return self.filter(state=Job.State.WAITING, run_at__lte=now).order_by("run_at", "id")

    def unfinished(self) -> Self:
        return self.filter(state__in=[Job.State.WAITING, Job.State.RUNNING])

    def outstanding(self) -> Self:
        """Those whose work is still to be done: the unfinished, and the failed."""
        return self.unfinished() | self.filter(state=Job.State.FAILED)

    def stuck(self, now: datetime) -> Self:
        return self.filter(
            Q(state=Job.State.WAITING, run_at__lt=now - STUCK_AFTER_WAITING)
            | Q(state=Job.State.RUNNING, started_at__lt=now - STUCK_AFTER_RUNNING)
        )


class Job(models.Model):
    """Work to be done in the background. The row is the queue's memory: the broker carries only its id."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    task = models.CharField(max_length=100)
    payload = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    key = models.CharField(max_length=200, blank=True)
    once = models.BooleanField(default=False, help_text="Whether the key stays taken after the job has finished.")
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, null=True, blank=True, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    url = models.CharField(max_length=300, blank=True, help_text="The page of what the job works on.")

    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField("created")
    run_at = models.DateTimeField("due")
    started_at = models.DateTimeField("started", null=True, blank=True)
    finished_at = models.DateTimeField("finished", null=True, blank=True)
    summary = models.TextField(blank=True)
    error = models.TextField(blank=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(name="job_waiting", fields=["run_at", "id"], condition=Q(state="waiting")),
            models.Index(name="job_running", fields=["id"], condition=Q(state="running")),
            models.Index(name="job_failed", fields=["id"], condition=Q(state="failed")),
        ]
        constraints = [
            models.UniqueConstraint(
                name="job_key_is_taken_once",
                fields=["task", "key"],
                condition=~Q(key="") & (Q(once=True) | Q(state__in=["waiting", "running"])),
            )
        ]

    def __str__(self) -> str:
        return f"{self.task} #{self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)

    @cached_property
    def progress(self) -> Progress:
        return Progress(*cache.get(f"job-progress:{self.pk}", ()))

    def report(self, done: int, total: int | None = None, note: str = "") -> None:
        """Says how far the job has got. It goes to the cache, so that it shows from inside an open transaction."""
        cache.set(f"job-progress:{self.pk}", (done, total, note), timeout=STUCK_AFTER_RUNNING.total_seconds())


class Pulse(models.Model):
    """When something that recurs last happened: a periodic task's turn, or a sign of life from beat or a worker."""

    name = models.CharField(max_length=100, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def note(name: str, *, now: datetime) -> None:
        Pulse.objects.bulk_create(
            [Pulse(name, now)], update_conflicts=True, unique_fields=["name"], update_fields=["at"]
        )
