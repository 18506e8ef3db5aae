from django.db import models
from django.db.models import F, Q

from portal.accounts.models import User, Wholesaler
from portal.accounts.scoping import WholesalerQuerySet


class Weekday(models.TextChoices):
    """In the order of `date.weekday()`, and spelt as in a tariff's working hours."""

    MONDAY = "mon"
    TUESDAY = "tue"
    WEDNESDAY = "wed"
    THURSDAY = "thu"
    FRIDAY = "fri"
    SATURDAY = "sat"
    SUNDAY = "sun"


def monday_to_friday() -> list[str]:
    return Weekday.values[:5]


class WorkingWeek(models.Model):
    """The days on which a technician works. One who has no row works Monday to Friday."""

    technician = models.OneToOneField(User, models.CASCADE, related_name="working_week")
    days = models.JSONField(default=monday_to_friday)

    def __str__(self) -> str:
        if self.days == monday_to_friday():
            return "Monday to Friday"
        return ", ".join(Weekday(day).label for day in self.days)


class Absence(models.Model):
    """Whole days on which a technician is away."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    technician = models.ForeignKey(User, models.PROTECT, related_name="absences")
    first_day = models.DateField()
    last_day = models.DateField()
    note = models.CharField(max_length=100, blank=True)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["first_day", "id"]
        indexes = [models.Index(fields=["wholesaler", "last_day"], name="absence_by_last_day")]
        constraints = [models.CheckConstraint(condition=Q(last_day__gte=F("first_day")), name="absence_ends_later")]

    def __str__(self) -> str:
        return self.note or "Absent"
