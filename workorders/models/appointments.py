from uuid import uuid4

from django.db import models

from workorders.models.visits import Visit


class Appointment(models.Model):
    """What the customer was last told about a visit."""

    visit = models.OneToOneField(Visit, models.CASCADE, related_name="appointment")
    uid = models.UUIDField(default=uuid4, help_text="By this a calendar knows the entry to replace.")
    sequence = models.PositiveIntegerField(default=0, help_text="Rises with each email after the first.")
    starts_at = models.DateTimeField("starts")
    ends_at = models.DateTimeField("ends")
    is_cancelled = models.BooleanField("cancelled", default=False)

    def __str__(self) -> str:
        return f"Appointment for the {str(self.visit).lower()}"
