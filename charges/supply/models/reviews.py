from datetime import timedelta
from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q

from charges.supply.models.points import Period, SupplyPoint
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.scoping import SharedQuerySet, WholesalerQuerySet


class BandFindingQuerySet(SharedQuerySet["BandFinding"]):
    def for_retailer(self, retailer_id: int) -> Self:
        """Leaves out those that rest on another retailer's use: earlier in the year, or elsewhere at the premises."""
        day = OuterRef("reviewed_on")
        others = Period.objects.filter(starts__lte=day, until__gt=day - timedelta(365)).exclude(retailer=retailer_id)
        here = others.filter(supply_point=OuterRef("supply_point"))
        nearby = others.filter(supply_point__premises=OuterRef("supply_point__premises"))
        return super().for_retailer(retailer_id).filter(~Exists(here), Q(supply_points=1) | ~Exists(nearby))

    def standing(self) -> Self:
        """Leaves out those that the supply point's history has overtaken since the review."""
        return self.filter(Exists(Period.objects.filter(pk=OuterRef("period_id"))))


class BandFinding(models.Model):
    """A service whose premises' use in the last twelve months belongs in another band."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="band_findings")
    period_id = models.BigIntegerField(help_text="Of the period reviewed. Any change of history replaces it.")
    reviewed_on = models.DateField()
    service = models.CharField(max_length=60)
    band_label = models.CharField(max_length=250)
    due_band = models.CharField(max_length=60)
    due_band_label = models.CharField(max_length=250)
    is_satellite = models.BooleanField()
    yearly_m3 = models.BigIntegerField(help_text="Across the premises.")
    supply_points = models.PositiveIntegerField(help_text="How many at the premises take the service.")
    days_known = models.PositiveSmallIntegerField(help_text="Under a year, the use has been scaled up.")
    change_pence = models.BigIntegerField(null=True, help_text="In a year's bill. Empty if the band has no price.")

    objects = BandFindingQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.supply_point} belongs in {self.due_band_label}"


class ReviewHold(models.Model):
    """A supply point that an error kept out of the last band review."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="+")
    reason = models.TextField()

    objects = WholesalerQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.supply_point}: {self.reason}"


class SettlementFigure(models.Model):
    """What the market says a supply point's month comes to, before VAT. The SPID need not be in the register."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    month = models.DateField()
    spid = models.CharField("SPID", max_length=13)
    amount_pence = models.BigIntegerField()

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(name="settled_once", fields=["wholesaler", "month", "spid"])]

    def __str__(self) -> str:
        return f"{self.spid}, {self.month:%B %Y}"
