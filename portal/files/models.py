from typing import Self
from uuid import uuid4

from django.db import models
from django.urls import reverse

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import SharedQuerySet, Viewer
from portal.files.registry import IMPORTERS, importers_for
from portal.jobs.models import Job


def stored_name(_upload: "Upload", _given_name: str) -> str:
    return f"imports/{uuid4().hex}"


class UploadQuerySet(SharedQuerySet["Upload"]):
    def visible_to(self, user: Viewer) -> Self:
        kinds = importers_for(user) if isinstance(user, User) else {}
        return super().visible_to(user).filter(kind__in=list(kinds))


class Upload(models.Model):
    """A file that someone has sent, and what checking and saving it found. It belongs to their party alone."""

    class State(models.TextChoices):
        CHECKING = "checking", "Being checked"
        CHECKED = "checked", "Checked, not imported"
        SAVING = "saving", "Being imported"
        SAVED = "saved", "Imported"
        FAILED = "failed", "Did not finish"

    kind = models.SlugField(db_index=False)
    name = models.CharField("file", max_length=200)
    file = models.FileField(upload_to=stored_name)
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, null=True, blank=True, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, blank=True, related_name="+")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    uploaded_at = models.DateTimeField("uploaded")
    stage = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")

    row_count = models.PositiveIntegerField("rows", default=0)
    good_count = models.PositiveIntegerField(default=0, help_text="Rows that are sound and new.")
    unchanged_count = models.PositiveIntegerField(default=0, help_text="Rows that have been imported before.")
    error_count = models.PositiveIntegerField("errors", default=0)
    warning_count = models.PositiveIntegerField(default=0)
    saved_count = models.PositiveIntegerField("imported", default=0)
    total_pence = models.BigIntegerField(null=True, blank=True, help_text="The good rows' prices, where they have any.")
    report = models.JSONField(default=dict, blank=True, help_text="The first rows, errors and warnings.")
    problems = models.FileField(upload_to=stored_name, blank=True, help_text="Every error and warning, as CSV.")

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("files:detail", args=[self.pk])

    def content(self) -> bytes:
        with self.file.open("rb") as file:
            return file.read()

    @property
    def title(self) -> str:
        return IMPORTERS[self.kind].title

    @property
    def is_under_way(self) -> bool:
        return self.stage in (self.State.CHECKING, self.State.SAVING)

    @property
    def state(self) -> str:
        has_failed = self.is_under_way and (self.job is None or self.job.state == Job.State.FAILED)
        return self.State.FAILED if has_failed else self.stage

    @property
    def state_label(self) -> str:
        return self.State(self.state).label

    @property
    def can_be_imported(self) -> bool:
        """A statement is worth keeping for its balances even when it has no new row."""
        return bool(self.good_count or (self.report.get("is_new_record") and not self.error_count))

    @property
    def tone(self) -> str:
        return {"checked": "amber", "saved": "green", "failed": "red"}.get(self.state, "blue")


class ColumnMapping(models.Model):
    """What one party has said are the columns of its files that have one layout."""

    kind = models.SlugField(db_index=False)
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, null=True, blank=True, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, blank=True, related_name="+")
    has_headings = models.BooleanField()
    layout = models.JSONField(help_text="Each column's heading or, without headings, the shape of its cells.")
    names = models.JSONField(help_text="What each column is read as. A blank leaves it out.")

    objects = SharedQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="mapping_has_one_party", condition=models.Q(wholesaler=None) ^ models.Q(retailer=None)
            )
        ]

    def __str__(self) -> str:
        return f"Columns of {self.kind}"
