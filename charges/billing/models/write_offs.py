from django.db import models
from django.db.models import Q

from charges.billing.models.invoices import Invoice
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import SharedQuerySet


class WriteOff(models.Model):
    """Part of an invoice that is given up as a bad debt; or, when negative, the recovery of some."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="write_offs")
    key = models.CharField(max_length=100, help_text="Makes the same click harmless.")
    accounted_on = models.DateField("accounting date")
    amount_pence = models.BigIntegerField("amount")
    reason = models.TextField()
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = SharedQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="write_off_is_recorded_once", fields=["invoice", "key"]),
            models.CheckConstraint(name="write_off_is_not_nothing", condition=~Q(amount_pence=0)),
        ]

    def __str__(self) -> str:
        return f"{self.noun}: {self.invoice.number}"

    def get_absolute_url(self) -> str:
        return self.invoice.get_absolute_url()

    @property
    def noun(self) -> str:
        return "Written off" if self.amount_pence > 0 else "Recovered"
