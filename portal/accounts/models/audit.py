from django.db import models

from portal.accounts.models.parties import Retailer, Wholesaler
from portal.accounts.models.users import User
from portal.accounts.scoping import WholesalerQuerySet


class AuditEntry(models.Model):
    """Who did what, and when. An entry with no actor is the system's own doing."""

    at = models.DateTimeField("when")
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, blank=True, related_name="+")
    action = models.CharField(max_length=60, help_text="Such as invoice.issued.")
    summary = models.TextField()
    url = models.CharField(max_length=300, blank=True)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "audit entries"
        indexes = [
            models.Index(name="audit_newest", fields=["wholesaler", "-at", "-id"]),
            models.Index(name="audit_by_action", fields=["wholesaler", "action"]),
        ]

    def __str__(self) -> str:
        return self.summary
