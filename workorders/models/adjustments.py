from typing import Self

from django.db import models
from django.db.models import Q

from portal.accounts.models import User
from workorders.models.orders import PartOfOrderQuerySet, WorkOrder


class AdjustmentQuerySet(PartOfOrderQuerySet["Adjustment"]):
    def for_retailer(self, retailer_id: int) -> Self:
        return super().for_retailer(retailer_id).filter(status=Adjustment.Status.APPROVED)


class Adjustment(models.Model):
    """A person's decision to charge less or more than the tariff gives, or to price what it does not."""

    class Kind(models.TextChoices):
        WAIVER = "waiver", "Waiver"
        CHARGE = "charge", "Manual charge"
        AGREED = "agreed", "Agreed price"

    class Status(models.TextChoices):
        PROPOSED = "proposed", "Awaiting approval"
        APPROVED = "approved", "Approved"
        DECLINED = "declined", "Declined"

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="adjustments")
    kind = models.CharField(max_length=6, choices=Kind)
    amount_pence = models.BigIntegerField("amount")
    reason = models.TextField()
    status = models.CharField(max_length=8, choices=Status, default=Status.PROPOSED)
    proposed_at = models.DateTimeField()
    proposed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    objects = AdjustmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(condition=Q(amount_pence__gte=0), name="adjustment_is_not_negative"),
            models.UniqueConstraint(fields=["order"], condition=Q(status="proposed"), name="one_adjustment_proposed"),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def awaits_approval(self) -> bool:
        return self.status == self.Status.PROPOSED
