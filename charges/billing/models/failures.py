"""What billing tried and could not do, kept for finance to see."""

from django.db import models

from charges.billing.models.ledger import Kind
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.scoping import WholesalerQuerySet


class IssueFailure(models.Model):
    """Why a retailer's invoice could not be issued. It goes when the invoice is."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=12, choices=Kind)
    month = models.DateField()
    cause = models.TextField()
    at = models.DateTimeField()

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_failure_a_draft", fields=["wholesaler", "retailer", "kind"])]

    def __str__(self) -> str:
        return f"{self.retailer}, {self.kind} charges: {self.cause}"


class Step(models.TextChoices):
    PRICING = "pricing"
    SCHEDULING = "scheduling"
    REMINDING = "reminding"


class StepFailure(models.Model):
    """What went wrong the last time that a step ran for a wholesaler. It goes when the step next runs."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    step = models.CharField(max_length=20, choices=Step)
    subject = models.TextField()
    cause = models.TextField()
    at = models.DateTimeField()

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.subject}: {self.cause}"
