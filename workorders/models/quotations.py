from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models import Q

from portal.accounts.models import User
from workorders.models.orders import PartOfOrderQuerySet, WorkOrder


class QuotationQuerySet(PartOfOrderQuerySet["Quotation"]):
    def for_retailer(self, retailer_id: int) -> Self:
        never_offered = [Quotation.Status.PROPOSED, Quotation.Status.DROPPED]
        return super().for_retailer(retailer_id).exclude(status__in=never_offered)


class Quotation(models.Model):
    """A price for non-standard work. It is never edited: a revision is a new quotation."""

    class Status(models.TextChoices):
        PROPOSED = "proposed", "Awaiting approval"
        DROPPED = "dropped", "Not offered"
        OFFERED = "offered", "Offered"
        ACCEPTED = "accepted", "Accepted"
        DECLINED = "declined", "Declined"
        EXPIRED = "expired", "Expired"
        REVISED = "revised", "Revised"
        WITHDRAWN = "withdrawn", "Withdrawn"

    TONES: dict[str, str] = {
        Status.PROPOSED: "amber",
        Status.OFFERED: "amber",
        Status.ACCEPTED: "green",
        Status.DECLINED: "red",
    }

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="quotations", db_index=False)
    revision = models.PositiveSmallIntegerField()
    status = models.CharField(max_length=9, choices=Status, default=Status.OFFERED)
    scope = models.TextField("the work")
    net_pence = models.BigIntegerField("price")
    vat_percent = models.DecimalField(max_digits=5, decimal_places=2)
    valid_until = models.DateField()
    offered_at = models.DateTimeField()
    offered_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    answered_at = models.DateTimeField(null=True, blank=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    objects = QuotationQuerySet.as_manager()

    class Meta:
        ordering = ["order_id", "revision"]
        indexes = [models.Index(fields=["valid_until"], condition=Q(status="offered"), name="quotation_expiring")]
        constraints = [
            models.UniqueConstraint(fields=["order", "revision"], name="quotation_revisions_differ"),
            models.UniqueConstraint(
                fields=["order"], condition=Q(status__in=["offered", "accepted"]), name="one_quotation_stands"
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return f"{self.order.reference}-Q{self.revision}"

    @property
    def awaits_approval(self) -> bool:
        return self.status == self.Status.PROPOSED

    @property
    def tone(self) -> str:
        return self.TONES.get(self.status, "grey")


class QuotationLine(models.Model):
    class Kind(models.TextChoices):
        STANDARD = "standard", "Nearest standard charge"
        LABOUR = "labour", "Labour"
        OVERTIME = "overtime", "Overtime"
        COST = "cost", "Itemised cost"

    quotation = models.ForeignKey(Quotation, models.PROTECT, related_name="lines")
    kind = models.CharField(max_length=8, choices=Kind)
    ref = models.CharField(max_length=60, blank=True)
    description = models.CharField(max_length=400)
    # No more than 15 digits, which SQLite's floats give back exactly.
    quantity = models.DecimalField(max_digits=12, decimal_places=4)
    unit = models.CharField(max_length=120)
    unit_price = models.DecimalField(max_digits=15, decimal_places=6)
    amount_pence = models.BigIntegerField("amount")
    vat = models.CharField("VAT treatment", max_length=13)
    clause = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.description

    @property
    def rate(self) -> Decimal:
        """The unit price with two places, or as many more as it needs."""
        in_pence = round(self.unit_price, 2)
        return in_pence if in_pence == self.unit_price else self.unit_price.normalize()
