from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple, Self

from django.db import models
from django.db.models import Exists, F, OuterRef, Q, Value
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce

from charges.engine import VOCABULARY
from charges.supply.models.points import FOREVER, Period, SupplyPoint
from charges.supply.models.services import service_name
from portal.accounts.models import User
from portal.accounts.scoping import ScopedQuerySet
from portal.core.wording import figure

METER_TYPE = "meter_type"


def _held_by(retailer_id: int, supply_point: str, **days: Combinable) -> Exists:
    return Exists(Period.objects.filter(supply_point=OuterRef(supply_point), retailer=retailer_id, **days))


class MeterQuerySet(ScopedQuerySet["Meter"]):
    wholesaler_path = "supply_point__wholesaler"

    def for_retailer(self, retailer_id: int) -> Self:
        removed = Coalesce(OuterRef("removed_on"), Value(FOREVER))
        return self.filter(_held_by(retailer_id, "supply_point", starts__lt=removed, until__gt=OuterRef("fitted_on")))

    def on(self, day: date) -> Self:
        return self.filter(Q(removed_on=None) | Q(removed_on__gt=day), fitted_on__lte=day)


class Meter(models.Model):
    """Measures from the start of the day when it was fitted to the start of the day when it was removed."""

    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="meters")
    serial = models.CharField(max_length=40)
    maker = models.CharField(max_length=60, blank=True)
    size_mm = models.PositiveSmallIntegerField("size (mm)", null=True, blank=True)
    former_sizes = models.JSONField(default=dict, blank=True, help_text="The size on record before each date.")
    meter_type = models.CharField(
        "type", max_length=60, blank=True, default="", db_default="", help_text="A `meter_type` fact's value."
    )
    digits = models.PositiveSmallIntegerField(null=True, blank=True, help_text="How many the register shows.")
    service = models.CharField(
        max_length=60, blank=True, help_text="Blank for every metered service that has no meter of its own."
    )
    yearly_estimate_m3 = models.PositiveIntegerField("yearly volume estimate (m³)", null=True, blank=True)
    fitted_on = models.DateField()
    removed_on = models.DateField(null=True, blank=True)
    replaces = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="+", db_index=False, db_constraint=False
    )

    objects = MeterQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(name="meter_by_predecessor", fields=["replaces"], condition=Q(replaces__isnull=False))]
        constraints = [
            models.UniqueConstraint(
                name="meter_fitted_once", fields=["supply_point", "serial"], condition=Q(removed_on=None)
            ),
            models.CheckConstraint(name="meter_removed_after_fitting", condition=Q(removed_on__gte=F("fitted_on"))),
        ]

    def __str__(self) -> str:
        return f"{self.maker} {self.serial}".strip()

    @property
    def service_name(self) -> str:
        return service_name(self.service)

    @property
    def type_name(self) -> str:
        return VOCABULARY[METER_TYPE].label_of(self.meter_type) if self.meter_type else ""

    def size_on(self, day: date) -> int | None:
        later = [until for until in self.former_sizes if day.isoformat() < until]
        return self.former_sizes[min(later)] if later else self.size_mm

    def resize(self, size_mm: int | None, day: date) -> None:
        """Records another size from `day` on, without saving."""
        if size_mm == self.size_on(day):
            return
        was = self.size_on(day - timedelta(1))
        self.former_sizes = {until: size for until, size in self.former_sizes.items() if until < day.isoformat()}
        if day > self.fitted_on and was != size_mm:
            self.former_sizes[day.isoformat()] = was
        self.size_mm = size_mm

    def can_be_read_on(self, day: date) -> bool:
        return self.fitted_on <= day <= (self.removed_on or FOREVER)


class ReadStatus(models.TextChoices):
    ACCEPTED = "accepted", "Accepted"
    HELD = "held", "Held for review"
    REJECTED = "rejected", "Rejected"
    REPLACED = "replaced", "Replaced"


class ReadType(models.TextChoices):
    """Why a read was taken."""

    INITIAL = "initial", "Initial"
    CYCLIC = "cyclic", "Cyclic"
    TRANSFER = "transfer", "Transfer"
    DISCONNECTION = "disconnection", "Disconnection"
    RECONNECTION = "reconnection", "Reconnection"
    FINAL = "final", "Final"


class ReadMethod(models.TextChoices):
    VISUAL = "visual", "Visual"
    CUSTOMER = "customer", "Customer"
    REMOTE = "remote", "Remote"
    ESTIMATED = "estimated", "Estimated"


class ReadQuerySet(ScopedQuerySet["Read"]):
    wholesaler_path = "meter__supply_point__wholesaler"

    def for_retailer(self, retailer_id: int) -> Self:
        # The read on the day of a switch closes one retailer's days and opens the other's.
        day, removed = OuterRef("day"), Coalesce(OuterRef("meter__removed_on"), Value(FOREVER))
        its_meter: dict[str, Combinable] = {"starts__lt": removed, "until__gt": OuterRef("meter__fitted_on")}
        return self.filter(_held_by(retailer_id, "meter__supply_point", starts__lte=day, until__gte=day, **its_meter))

    def accepted(self) -> Self:
        return self.filter(status=ReadStatus.ACCEPTED)

    def held(self) -> Self:
        return self.filter(status=ReadStatus.HELD)


class Read(models.Model):
    """What a register showed at the start of a day. A wrong read is replaced or rejected, never erased."""

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="reads")
    day = models.DateField("date")
    value = models.DecimalField("read", max_digits=13, decimal_places=3)
    status = models.CharField(max_length=10, choices=ReadStatus, default=ReadStatus.ACCEPTED)
    doubt = models.CharField(max_length=250, blank=True, help_text="Why it was held.")
    read_type = models.CharField("type", max_length=13, choices=ReadType, blank=True, default="", db_default="")
    method = models.CharField(max_length=9, choices=ReadMethod, blank=True, default="", db_default="")
    rollover = models.BooleanField(
        null=True, blank=True, help_text="Whether its giver said that the register passed zero."
    )
    is_reread = models.BooleanField("re-read", default=False, db_default=False)
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)

    objects = ReadQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(name="read_held", fields=["day"], condition=Q(status="held"))]
        constraints = [
            models.UniqueConstraint(name="one_read_a_day", fields=["meter", "day"], condition=Q(status="accepted")),
            models.CheckConstraint(name="read_is_not_negative", condition=Q(value__gte=0)),
        ]

    def __str__(self) -> str:
        return f"{figure(self.value)} on {self.day}"

    @property
    def how_taken(self) -> str:
        flags = {"rollover": self.rollover, "re-read": self.is_reread}
        words = [self.read_type, self.method, *(word for word, is_set in flags.items() if is_set)]
        return ", ".join(filter(None, words)).capitalize()


class Usage(models.Model):
    """A meter's life as stretches of even use: `litres` in every `days` days.

    It is worked out from the reads whenever they change, so that a monthly run fetches only its own month. Being
    derived, it does without foreign key constraints, which would be checked row by row.
    """

    supply_point = models.ForeignKey(SupplyPoint, models.CASCADE, related_name="+", db_index=False, db_constraint=False)
    meter = models.ForeignKey(Meter, models.CASCADE, related_name="usage", db_index=False, db_constraint=False)
    service = models.CharField(max_length=60, blank=True)
    size_mm = models.PositiveSmallIntegerField(null=True)
    starts = models.DateField()
    until = models.DateField(help_text="The day after its last.")
    litres = models.BigIntegerField(null=True, help_text="Empty where there is nothing to estimate from.")
    days = models.PositiveIntegerField()
    is_estimate = models.BooleanField()
    basis = models.TextField(
        db_default="", help_text="Its meter and reads, packed ahead of time for the run to keep beside its charges."
    )

    class Meta:
        constraints = [models.UniqueConstraint(name="usage_ends_once", fields=["supply_point", "until", "meter"])]

    def __str__(self) -> str:
        return f"{self.meter} from {self.starts}"


class UsageRow(NamedTuple):
    """A `Usage` without the cost of a model, for work on thousands of supply points."""

    supply_point_id: int
    meter_id: int
    service: str
    size_mm: int | None
    starts: date
    until: date
    litres: int | None
    days: int
    is_estimate: bool
    basis: str = ""


class VolumeAdjustmentQuerySet(ScopedQuerySet["VolumeAdjustment"]):
    wholesaler_path = "supply_point__wholesaler"

    def for_retailer(self, retailer_id: int) -> Self:
        days = {"starts__lte": OuterRef("last_day"), "until__gt": OuterRef("first_day")}
        return self.filter(_held_by(retailer_id, "supply_point", **days))


class VolumeAdjustment(models.Model):
    """Volume taken off, or added to, what the meters measured, spread evenly over its days."""

    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="adjustments")
    service = models.CharField(max_length=60, blank=True, help_text="Blank for every metered service.")
    first_day = models.DateField()
    last_day = models.DateField()
    litres = models.BigIntegerField(help_text="Negative for an allowance.")
    reason = models.CharField(max_length=200)
    reference = models.CharField(max_length=60, blank=True, help_text="Of the request that granted it.")

    objects = VolumeAdjustmentQuerySet.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(name="adjustment_has_days", condition=Q(first_day__lte=F("last_day"))),
            models.UniqueConstraint(
                name="one_adjustment_a_request",
                fields=["supply_point", "reference", "service"],
                condition=~Q(reference=""),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.volume_m3} m³ from {self.first_day}"

    @property
    def service_name(self) -> str:
        return service_name(self.service)

    @property
    def volume_m3(self) -> Decimal:
        return Decimal(self.litres).scaleb(-3)
