"""How a meter is charged, where that is not simply by its own size and all of its volume."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import models
from django.db.models import F, Q

from charges.supply.models.meters import Meter
from charges.supply.models.points import FOREVER, SupplyPoint


class MeterPeriod(models.Model):
    """Days in which a meter has the same terms. Days on which it has none have no row, and most meters have none."""

    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="meter_periods", db_index=False)
    meter = models.ForeignKey(Meter, models.CASCADE, related_name="periods")
    starts = models.DateField(help_text="The first day of year 1, for terms that it has had since it was fitted.")
    until = models.DateField(default=FOREVER, help_text="The day after its last.")
    water_size_mm = models.PositiveSmallIntegerField("chargeable size for water (mm)", null=True, blank=True)
    sewerage_size_mm = models.PositiveSmallIntegerField("chargeable size for sewerage (mm)", null=True, blank=True)
    return_percent = models.DecimalField("return to sewer (%)", max_digits=5, decimal_places=2, null=True, blank=True)
    # A sub-meter's volume comes off its main meter's, and off that of any meter which takes the main one's place.
    main_meter = models.ForeignKey(Meter, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    main_supply_point = models.ForeignKey(
        SupplyPoint, models.PROTECT, null=True, blank=True, related_name="sub_meter_periods", db_index=False
    )

    class Meta:
        ordering = ["starts"]
        indexes = [
            models.Index(
                name="sub_meter_by_main_point",
                fields=["main_supply_point"],
                condition=Q(main_supply_point__isnull=False),
            ),
        ]
        constraints = [
            models.UniqueConstraint(name="meter_period_ends_once", fields=["supply_point", "until", "meter"]),
            models.CheckConstraint(name="meter_period_has_days", condition=Q(starts__lt=F("until"))),
            models.CheckConstraint(name="return_is_a_share", condition=Q(return_percent__range=(0, 100))),
        ]

    def __str__(self) -> str:
        return f"{self.meter} from {self.starts}"

    @property
    def last_day(self) -> date | None:
        return None if self.until == FOREVER else self.until - timedelta(1)


class MeterPeriodRow(NamedTuple):
    """A `MeterPeriod` without the cost of a model."""

    supply_point_id: int
    meter_id: int
    starts: date
    until: date
    water_size_mm: int | None
    sewerage_size_mm: int | None
    return_percent: Decimal | None
    main_meter_id: int | None
    main_supply_point_id: int | None
