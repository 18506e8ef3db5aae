from datetime import date, datetime, timedelta
from typing import Self

from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from portal.accounts.models import User, Wholesaler
from workorders.models.orders import PartOfOrderQuerySet, WorkOrder

DEFAULT_SLOT = timedelta(hours=2)
MAX_SLOT = timedelta(days=14)


class Fault(models.TextChoices):
    """Whose fault it was that a visit did not go ahead."""

    RETAILER = "retailer", "The retailer"
    CUSTOMER = "customer", "The customer"
    WHOLESALER = "wholesaler", "The wholesaler"
    NOBODY = "nobody", "Nobody (weather, or a third party)"


class VisitQuerySet(PartOfOrderQuerySet["Visit"]):
    wholesaler_path = "wholesaler"
    technician_path = "assigned_to"

    def booked(self) -> Self:
        return self.filter(status=Visit.Status.BOOKED)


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
    assigned_to = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="visits",
        db_index=False,
        help_text="The technician, if it is one who signs in. Their name is kept in `technician`.",
    )
    despite_day_off = models.BooleanField(
        default=False, db_default=False, help_text="The desk overrode the technician's absence or day off."
    )
    time_requested = models.BooleanField(
        "the retailer asked for this time", default=False, help_text="Only then can it be charged as out of hours."
    )
    status = models.CharField(max_length=9, choices=Status, default=Status.BOOKED)
    fault = models.CharField(max_length=10, choices=Fault, blank=True)
    cancelled_at = models.DateTimeField(null=True, blank=True, help_text="When notice was given.")
    facts_when_lost = models.JSONField(
        null=True, blank=True, help_text="The request's facts when it was aborted or cancelled, which price that."
    )
    note = models.TextField(blank=True)

    objects = VisitQuerySet.as_manager()

    class Meta:
        ordering = ["starts_at", "id"]
        indexes = [
            models.Index(fields=["wholesaler", "starts_at"], name="visit_by_day"),
            models.Index(fields=["wholesaler", "starts_at"], condition=Q(status="booked"), name="visit_to_come"),
            models.Index(
                fields=["assigned_to", "starts_at"], condition=Q(assigned_to__isnull=False), name="visit_by_technician"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["order", "purpose"], condition=Q(status="booked"), name="one_visit_booked_for_each_purpose"
            ),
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

    @property
    def length(self) -> timedelta:
        return self.ends_at - self.starts_at

    @property
    def days(self) -> list[date]:
        """The London days that it touches. One that ends at midnight does not touch the next."""
        first, last = timezone.localdate(self.starts_at), timezone.localdate(self.ends_at - timedelta.resolution)
        return [first + timedelta(n) for n in range((last - first).days + 1)]

    @property
    def hours(self) -> str:
        return f"{timezone.localtime(self.starts_at):%H:%M} to {timezone.localtime(self.ends_at):%H:%M}"

    @property
    def span(self) -> tuple[datetime, datetime]:
        return self.starts_at, self.ends_at

    def overlaps(self, starts_at: datetime, ends_at: datetime) -> bool:
        return self.starts_at < ends_at and starts_at < self.ends_at
