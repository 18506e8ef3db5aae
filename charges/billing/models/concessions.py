"""What has been agreed on a charge by credits, and what the first release's credits left wrong."""

from typing import Self

from django.db import models
from django.urls import reverse

from charges.billing.models.corrections import CreditKind, CreditRequest
from charges.billing.models.invoices import InvoiceLine
from charges.billing.models.ledger import Explanation
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import SharedQuerySet, WholesalerQuerySet


class AboutSubject(models.Model):
    """Names a subject as its batches do. `spid` is for a primary charge, and is blank for a whole line's group."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+", db_index=False)
    source = models.CharField(max_length=30)
    subject = models.CharField(max_length=100)
    spid = models.CharField("SPID", max_length=13, blank=True)

    class Meta:
        abstract = True


class Concession(AboutSubject):
    """A credit as agreed on one charge, whatever was paid out for it. Triggers refuse any change to it."""

    request = models.ForeignKey(CreditRequest, models.PROTECT, related_name="concessions")
    line = models.ForeignKey(
        InvoiceLine, models.PROTECT, related_name="concessions", help_text="On the invoice that first carried it."
    )
    kind = models.CharField(max_length=12, choices=CreditKind)
    amount_pence = models.BigIntegerField("agreed, before VAT")
    last_invoice_id = models.BigIntegerField(
        help_text="The newest document when it was raised. A fall invoiced by then does not use up a group's credit."
    )

    objects = SharedQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(name="concession_by_subject", fields=["source", "subject", "spid"])]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on line {self.line_id}"


class DiscrepancyQuerySet(WholesalerQuerySet["Discrepancy"]):
    def undecided(self) -> Self:
        return self.filter(decision="")

    def held_back(self) -> Self:
        """Those that are undecided, or that finance has left as billed."""
        return self.exclude(decision=Discrepancy.Decision.PUT_RIGHT)


class Discrepancy(AboutSubject):
    """A charge that was billed wrongly before an upgrade. The difference is held back until finance decides.

    One with no `explanation` is a price that its source got wrong. The source leaves that subject alone meanwhile.
    """

    class Decision(models.TextChoices):
        PUT_RIGHT = "put_right", "Put it right on the next invoice"
        LEAVE = "leave", "Leave it as billed"

    starts_on = models.DateField(
        null=True, help_text="The month of a primary charge, or a recurring period's first day."
    )
    explanation = models.ForeignKey(Explanation, models.PROTECT, null=True, related_name="+", db_index=False)
    amount_pence = models.BigIntegerField("to put it right", help_text="Positive if too little was billed.")
    fixed_pence = models.BigIntegerField(
        default=0, help_text="The part that is held back whatever is due. The rest shrinks if the charge does."
    )
    cause = models.TextField(default="", help_text="What went wrong, in words fit to show.")
    asked_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", help_text="Who asked for a refund that needs two people."
    )
    decision = models.CharField(max_length=10, choices=Decision, blank=True)
    decided_at = models.DateTimeField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = DiscrepancyQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "discrepancies"
        indexes = [models.Index(name="discrepancy_by_subject", fields=["source", "subject", "spid"])]

    def __str__(self) -> str:
        return f"Discrepancy {self.pk}"

    def get_absolute_url(self) -> str:
        return f"{reverse('billing:discrepancies')}?status={self.decision or 'undecided'}"


class UnfinishedUpgrade(models.Model):
    """Left by a migration until the discrepancies are listed. While it is there, a trigger refuses new charges."""

    def __str__(self) -> str:
        return "Unfinished upgrade"
