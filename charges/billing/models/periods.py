"""Closed months, and the dated facts that keep a past month's reports as they were."""

from django.db import models

from charges.billing.models.ledger import ChargeBatch
from portal.accounts.models import User, Wholesaler
from portal.accounts.scoping import WholesalerQuerySet
from portal.core.wording import figure


class ClosedMonth(models.Model):
    """Triggers refuse any entry dated on or before `ends_on`."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    month = models.DateField()
    ends_on = models.DateField()
    retailers = models.JSONField(help_text="Each retailer's code and name at the close, by id.")
    services = models.JSONField(help_text="Each service's name at the close, by code.")
    closed_at = models.DateTimeField()
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["-month"]
        constraints = [models.UniqueConstraint(name="month_is_closed_once", fields=["wholesaler", "month"])]

    def __str__(self) -> str:
        return f"{self.month:%B %Y}"


class ClosedReport(models.Model):
    """The digest of what one report gave when its month was closed."""

    closed_month = models.ForeignKey(ClosedMonth, models.PROTECT, related_name="reports")
    name = models.CharField(max_length=30)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"The {self.name} of {self.closed_month}"


class Accrual(models.Model):
    """A batch that a closed month accrued. An open month's accruals are worked out from its batches."""

    batch = models.OneToOneField(ChargeBatch, models.PROTECT, related_name="accrual")
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    accounted_on = models.DateField("accounting date")

    def __str__(self) -> str:
        return f"Accrual of batch {self.batch_id}"


class AccountCodeChange(models.Model):
    """Keeps the code that an account had before `accounted_on`. `Terms` has today's."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    account = models.CharField(max_length=30, help_text="The field of the terms that holds its code.")
    former_code = models.CharField(max_length=30)
    accounted_on = models.DateField("accounting date")

    def __str__(self) -> str:
        return f"{self.former_code} before {self.accounted_on:%d/%m/%Y}"


class StandardVatRate(models.Model):
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    starts_on = models.DateField("from")
    percent = models.DecimalField("standard rate, in percent", max_digits=5, decimal_places=2)

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["-starts_on"]
        constraints = [models.UniqueConstraint(name="one_vat_rate_a_day", fields=["wholesaler", "starts_on"])]

    def __str__(self) -> str:
        return f"{figure(self.percent)}% from {self.starts_on:%d/%m/%Y}"
