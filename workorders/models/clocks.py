from django.db import models
from django.db.models import F, Q

from portal.accounts.models import Wholesaler
from portal.accounts.scoping import WholesalerQuerySet
from workorders.models.orders import PartOfOrderQuerySet, WorkOrder


class DeferralReason(models.TextChoices):
    CUSTOMER = "customer", "Waiting for the customer"
    RETAILER = "retailer", "Waiting for the retailer"
    THIRD_PARTY = "third_party", "Waiting for a third party"
    CONSENTS = "consents", "Waiting for consents or permits"
    REGULATORY = "regulatory", "A regulatory requirement"
    WEATHER = "weather", "Severe weather"
    FORCE_MAJEURE = "force_majeure", "Force majeure"
    INFORMATION_REQUIRED = "information_required", "Information is required"
    BULK_SUBMISSION = "bulk_submission", "Part of a bulk submission"


class Deferral(models.Model):
    """Days that do not count against the service level: from `starts_on` to the day before `ends_on`."""

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="deferrals")
    reason = models.CharField(max_length=24, choices=DeferralReason)
    starts_on = models.DateField()
    ends_on = models.DateField(null=True, blank=True)
    automatic = models.BooleanField(default=False, help_text="It lasts while the retailer's answer is awaited.")

    objects = PartOfOrderQuerySet.as_manager()

    class Meta:
        ordering = ["starts_on", "id"]
        constraints = [models.CheckConstraint(condition=Q(ends_on__gte=F("starts_on")), name="deferral_ends_later")]

    def __str__(self) -> str:
        return self.get_reason_display()


class NonWorkingDay(models.Model):
    """A day that a wholesaler adds to England's bank holidays."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()
    name = models.CharField(max_length=100)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["wholesaler", "day"], name="non_working_day_once")]

    def __str__(self) -> str:
        return self.name
