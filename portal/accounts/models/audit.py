from collections.abc import Sequence
from typing import Any, TypedDict

from django.db import models, transaction
from django.db.models.functions import Coalesce

from portal.accounts.models.parties import Retailer, Wholesaler
from portal.accounts.models.users import User
from portal.accounts.scoping import WholesalerQuerySet

ERASED = "The details have been erased."
# The annotation for any append-only row whose words are in a `detail` row.
SUMMARY = {"summary": Coalesce("detail__summary", models.Value(ERASED), output_field=models.TextField())}


class StoredChange(TypedDict):
    field: str
    old: str | int | None
    new: str | int | None


class AuditEntryManager(models.Manager["AuditEntry"]):
    def get_queryset(self) -> models.QuerySet["AuditEntry"]:
        return super().get_queryset().annotate(**SUMMARY)

    @transaction.atomic(savepoint=False)
    def append(self, *, summary: str = "", changes: Sequence[StoredChange] = (), **fields: object) -> "AuditEntry":
        """Saves the entry, and its words apart from it."""
        entry = super().create(**fields)
        AuditDetail.objects.create(entry=entry, summary=summary, changes=list(changes))
        entry.summary = summary
        return entry

    def create(self, **fields: Any) -> "AuditEntry":
        """Takes a `summary` as though it were a column."""
        return self.append(**fields)


ScopedAuditEntryManager = AuditEntryManager.from_queryset(WholesalerQuerySet)


class AuditEntry(models.Model):
    """Who did what, and when. An entry with no actor is the system's own doing.

    Triggers refuse any change to it, so it has no column for words. Its `summary` is read from its `AuditDetail`.
    """

    at = models.DateTimeField("when")
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, blank=True, related_name="+")
    action = models.CharField(max_length=60, help_text="Such as invoice.issued.")
    subject = models.CharField(max_length=100, blank=True, help_text="Its model and id, such as billing.invoice:12.")
    url = models.CharField(max_length=300, blank=True)

    summary: str

    objects = ScopedAuditEntryManager()

    class Meta:
        ordering = ["-id"]
        base_manager_name = "objects"
        verbose_name_plural = "audit entries"
        indexes = [
            models.Index(name="audit_newest", fields=["wholesaler", "-at", "-id"]),
            models.Index(name="audit_by_action", fields=["wholesaler", "action"]),
        ]

    def __str__(self) -> str:
        return self.summary


class AuditDetail(models.Model):
    """An entry's words, and its old and new values. They may be personal: deleting this row erases them."""

    entry = models.OneToOneField(AuditEntry, models.PROTECT, primary_key=True, related_name="detail")
    summary = models.TextField()
    changes = models.JSONField(default=list, blank=True, help_text="Each has a field, and its old and new value.")

    def __str__(self) -> str:
        return self.summary
