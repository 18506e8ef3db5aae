from django.db import models
from django.db.models import F, Q

from portal.accounts.models import Wholesaler
from workorders.models.orders import PartOfOrderQuerySet, WorkOrder


class Fault(models.TextChoices):
    """Whose fault it was that a visit did not go ahead."""

    RETAILER = "retailer", "The retailer"
    CUSTOMER = "customer", "The customer"
    WHOLESALER = "wholesaler", "The wholesaler"
    NOBODY = "nobody", "Nobody (weather, or a third party)"


class VisitQuerySet(PartOfOrderQuerySet["Visit"]):
    wholesaler_path = "wholesaler"


class Visit(models.Model):
    class Purpose(models.TextChoices):
        SURVEY = "survey", "Survey"
        WORK = "work", "Work"

    class Status(models.TextChoices):
        BOOKED = "booked", "Booked"
        MADE = "made", "Made"
        CANCELLED = "cancelled", "Cancelled"
        ABORTED = "aborted", "Aborted"

    TONES: dict[str, str] = {
        Status.BOOKED: "blue",
        Status.MADE: "green",
        Status.CANCELLED: "grey",
        Status.ABORTED: "red",
    }

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="visits")
    # Repeated from the work order, so that a day's visits are found by one index.
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    purpose = models.CharField(max_length=6, choices=Purpose)
    starts_at = models.DateTimeField("starts")
    ends_at = models.DateTimeField("ends")
    technician = models.CharField(max_length=200, blank=True)
    time_requested = models.BooleanField(
        "the retailer asked for this time", default=False, help_text="Only then can it be charged as out of hours."
    )
    status = models.CharField(max_length=9, choices=Status, default=Status.BOOKED)
    fault = models.CharField(max_length=10, choices=Fault, blank=True)
    cancelled_at = models.DateTimeField(null=True, blank=True, help_text="When notice was given.")
    note = models.TextField(blank=True)

    objects = VisitQuerySet.as_manager()

    class Meta:
        ordering = ["starts_at", "id"]
        indexes = [models.Index(fields=["wholesaler", "starts_at"], name="visit_by_day")]
        constraints = [
            models.UniqueConstraint(fields=["order"], condition=Q(status="booked"), name="one_visit_booked"),
            models.CheckConstraint(condition=Q(ends_at__gt=F("starts_at")), name="visit_ends_after_it_starts"),
        ]

    def __str__(self) -> str:
        return f"{self.get_purpose_display()} visit"

    @property
    def tone(self) -> str:
        return self.TONES[self.status]

    @property
    def is_booked(self) -> bool:
        return self.status == self.Status.BOOKED
