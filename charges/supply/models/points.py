from datetime import date, timedelta
from functools import cache
from typing import Self

from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.urls import reverse

from charges.engine import Occupancy
from charges.supply.models.services import service_name
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.scoping import ScopedQuerySet, WholesalerQuerySet
from portal.core.searching import SearchTextField

# The end of whatever has not ended. A real date keeps ranges simple to index and to compare.
FOREVER = date.max


class Premises(models.Model):
    """A site. Its supply points' volumes are added together to decide their band.

    `name` is the latest, for staff. `queries.names` has the one that a retailer may see.
    """

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    address = models.CharField(max_length=300)
    postcode = models.CharField(max_length=10, db_index=True)
    is_protected = models.BooleanField(
        "protected",
        default=False,
        help_text="Homes, hospitals, schools and the others in Schedule 4A cannot be disconnected for non-payment.",
    )
    search_text = SearchTextField(sources=("name", "address"), db_default="", editable=False)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "premises"
        constraints = [
            models.UniqueConstraint(name="premises_once", fields=["postcode", "name", "address", "wholesaler"])
        ]

    def __str__(self) -> str:
        return self.name


class SupplyPointQuerySet(ScopedQuerySet["SupplyPoint"]):
    wholesaler_path = "wholesaler"

    def for_retailer(self, retailer_id: int) -> Self:
        return self.filter(Exists(Period.objects.filter(supply_point=OuterRef("pk"), retailer=retailer_id)))


class SupplyPoint(models.Model):
    """What does not change about a supply. Everything that does is in its periods and its meters."""

    spid = models.CharField("SPID", max_length=13, unique=True)
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="supply_points", db_index=False)
    premises = models.ForeignKey(Premises, models.PROTECT, related_name="supply_points")

    objects = SupplyPointQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(name="supply_point_by_wholesaler", fields=["wholesaler", "id"])]

    def __str__(self) -> str:
        return self.spid

    def get_absolute_url(self) -> str:
        return reverse("supply:detail", args=[self.spid])


class Connection(models.TextChoices):
    CONNECTED = "connected", "Connected"
    DISCONNECTED = "disconnected", "Temporarily disconnected"
    REMOVED = "removed", "Permanently disconnected"


@cache
def status_of(connection: str, is_vacant: bool) -> Occupancy:
    """The `status` that a tariff prices by."""
    if connection != Connection.CONNECTED:
        return Occupancy.DISCONNECTED
    return Occupancy.VACANT if is_vacant else Occupancy.OCCUPIED


class PeriodQuerySet(ScopedQuerySet["Period"]):
    wholesaler_path = "supply_point__wholesaler"
    retailer_path = "retailer"

    def on(self, day: date) -> Self:
        return self.filter(starts__lte=day, until__gt=day)


class Period(models.Model):
    """Days in which nothing about a supply point changed. Its periods follow each other with no gap."""

    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="periods", db_index=False)
    starts = models.DateField()
    until = models.DateField(default=FOREVER, help_text="The day after its last.")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+", db_index=False)
    is_vacant = models.BooleanField("vacant", default=False)
    connection = models.CharField(max_length=12, choices=Connection, default=Connection.CONNECTED)
    services = models.JSONField(help_text="Each service taken, with the facts that price it.")
    paired_with = models.ForeignKey(
        SupplyPoint,
        models.PROTECT,
        to_field="spid",
        db_column="paired_spid",
        null=True,
        blank=True,
        related_name="paired_periods",
        db_index=False,
        help_text="The water supply point whose meters measure this one's sewerage.",
    )
    reason = models.CharField(max_length=200, blank=True, help_text="Why it began.")

    objects = PeriodQuerySet.as_manager()

    class Meta:
        ordering = ["starts"]
        indexes = [
            models.Index(name="period_by_retailer", fields=["retailer", "supply_point", "until"]),
            models.Index(name="period_by_pair", fields=["paired_with"], condition=Q(paired_with__isnull=False)),
        ]
        constraints = [
            models.UniqueConstraint(name="period_ends_once", fields=["supply_point", "until"]),
            models.CheckConstraint(name="period_has_days", condition=Q(starts__lt=F("until"))),
        ]

    def __str__(self) -> str:
        return f"{self.supply_point} from {self.starts}"

    @property
    def last_day(self) -> date | None:
        return None if self.until == FOREVER else self.until - timedelta(1)

    @property
    def status(self) -> Occupancy:
        return status_of(self.connection, self.is_vacant)

    @property
    def status_label(self) -> str:
        return self.status.capitalize() if self.connection == Connection.CONNECTED else self.get_connection_display()

    @property
    def status_tone(self) -> str:
        return {Occupancy.OCCUPIED: "green", Occupancy.VACANT: "amber"}.get(self.status, "red")

    @property
    def service_names(self) -> str:
        return ", ".join(map(service_name, sorted(self.services)))
