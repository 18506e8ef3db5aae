from django.db import models
from django.db.models import Q
from django.urls import reverse

from charges.billing.models.invoices import Invoice
from charges.billing.models.ledger import ChargeBatch, VatTreatment
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import WholesalerQuerySet

# The source of their batches, and the service of their lines.
MANUAL = "manual-charge"


class ManualCharge(models.Model):
    """A charge that finance raised by hand, with no request and no tariff rule behind it."""

    class State(models.TextChoices):
        WAITING = "waiting", "Not yet invoiced"
        INVOICED = "invoiced", "Invoiced"
        WITHDRAWN = "withdrawn", "Withdrawn"

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    key = models.CharField(max_length=100, help_text="Makes a second click harmless.")
    description = models.CharField(max_length=200)
    net_pence = models.BigIntegerField("net")
    vat = models.CharField(max_length=15, choices=VatTreatment)
    supplied_on = models.DateField("date")
    spid = models.CharField("SPID", max_length=13, blank=True)
    their_reference = models.CharField("retailer's reference", max_length=200, blank=True)
    reason = models.TextField()
    batch = models.OneToOneField(ChargeBatch, models.PROTECT, null=True, related_name="manual_charge")
    raised_at = models.DateTimeField()
    raised_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    withdrawal = models.TextField(blank=True, help_text="Why it was withdrawn.")
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(name="manual_charge_is_raised_once", fields=["wholesaler", "key"]),
            models.CheckConstraint(name="manual_charge_is_above_zero", condition=Q(net_pence__gt=0)),
        ]

    def __str__(self) -> str:
        return f"{self.reference}: {self.description}"

    def get_absolute_url(self) -> str:
        return reverse("billing:manual-charge", args=[self.pk])

    @property
    def reference(self) -> str:
        return f"MC-{self.pk}"

    @property
    def invoice(self) -> Invoice | None:
        return self.batch.invoice.current if self.batch and self.batch.invoice else None

    @property
    def state(self) -> State:
        if self.withdrawn_at:
            return self.State.WITHDRAWN
        return self.State.INVOICED if self.batch and self.batch.invoice_id else self.State.WAITING
