from django.db import models

from portal.accounts.models import User
from portal.accounts.scoping import ScopedQuerySet
from workorders.models.events import Attachment
from workorders.models.visits import Fault, Visit


class VisitReportQuerySet(ScopedQuerySet["VisitReport"]):
    wholesaler_path = "visit__wholesaler"
    technician_path = "visit__assigned_to"


class VisitReport(models.Model):
    """What the technician says came of a visit. It changes no price and no register until the desk confirms it."""

    visit = models.OneToOneField(Visit, models.CASCADE, related_name="report")
    arrived_at = models.DateTimeField("arrived", null=True, blank=True)
    status = models.CharField(
        max_length=9, choices=Visit.Status, blank=True, help_text="Made or aborted. Blank until it is sent."
    )
    fault = models.CharField(max_length=10, choices=Fault, blank=True)
    facts = models.JSONField(default=dict, blank=True, help_text="Answers to the completion's questions.")
    note = models.TextField(blank=True)
    photographs = models.ManyToManyField(Attachment, blank=True, related_name="visit_reports")
    sent_at = models.DateTimeField("sent", null=True, blank=True)
    sent_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)

    objects = VisitReportQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Report of the {str(self.visit).lower()}"
