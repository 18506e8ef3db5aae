from django.db import models

from charges.tariffs.models.years import TariffYear
from portal.accounts.models import Retailer, User
from portal.accounts.scoping import ScopedQuerySet
from portal.jobs.models import Job


class Decision(models.TextChoices):
    REBILL = "rebill", "Rebill the differences"
    LEAVE = "leave", "Leave the charges as they are"


class RepricingQuerySet(ScopedQuerySet["Repricing"]):
    wholesaler_path = "tariff_year__wholesaler"


class Repricing(models.Model):
    """Past work priced again under a year: a draft's impact, or what a published correction leaves for finance."""

    tariff_year = models.ForeignKey(TariffYear, models.PROTECT, related_name="repricings")
    first = models.DateField()
    last = models.DateField()
    digest = models.CharField(max_length=64, help_text="Of the year's content when the work was repriced.")
    work_count = models.PositiveIntegerField(null=True, blank=True, help_text="How much had been charged by then.")
    job = models.ForeignKey(Job, models.PROTECT, null=True, blank=True, related_name="+")
    requested_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True, blank=True)

    for_finance = models.BooleanField(default=False)
    decision = models.CharField(max_length=10, choices=Decision, blank=True)
    decision_reason = models.TextField(blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    rebill_job = models.ForeignKey(Job, models.PROTECT, null=True, blank=True, related_name="+")

    objects = RepricingQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                name="correction_is_decided_once", fields=["tariff_year"], condition=models.Q(for_finance=True)
            )
        ]

    def __str__(self) -> str:
        return f"{self.first} to {self.last} under {self.tariff_year}"

    @property
    def is_stale(self) -> bool:
        return self.digest != self.tariff_year.digest


class RepricingTotal(models.Model):
    """One retailer's use of one service. The sums leave out what could not be priced."""

    repricing = models.ForeignKey(Repricing, models.CASCADE, related_name="totals")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    service = models.CharField(max_length=60)
    priced = models.PositiveIntegerField(default=0)
    altered = models.PositiveIntegerField(default=0)
    unpriced = models.PositiveIntegerField(default=0)
    old_pence = models.BigIntegerField(default=0)
    new_pence = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.retailer}, {self.service}"


class RepricedItem(models.Model):
    """A work order, or a supply point's month, whose charge would change or which would have no price."""

    repricing = models.ForeignKey(Repricing, models.CASCADE, related_name="items")
    source = models.CharField(max_length=30)
    key = models.CharField(max_length=100)
    label = models.TextField()
    url = models.CharField(max_length=300, blank=True)
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+", db_index=False)
    service = models.CharField(max_length=60)
    day = models.DateField("date")
    old_pence = models.BigIntegerField()
    new_pence = models.BigIntegerField(null=True, blank=True)
    message = models.TextField(blank=True)
    rebilled = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.label

    @property
    def change_pence(self) -> int | None:
        return None if self.new_pence is None else self.new_pence - self.old_pence
