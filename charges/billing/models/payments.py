"""Money received, and what it settles. Both only grow: a mistake is undone by a further entry."""

from datetime import date
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from charges.billing.models.invoices import Invoice
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import SharedQuerySet


class PaymentQuerySet(SharedQuerySet["Payment"]):
    def at_bank(self) -> Self:
        """Those that say money came into the bank or left it, or take that back. The rest add up to nothing."""
        return self.filter(part_of=None)

    def unmatched(self) -> Self:
        """Those that wait. Reversing or splitting one draws on all of it."""
        return self.filter(retailer=None, amount_pence__gt=0, reversal=None, allocations=None)

    def refunds(self) -> Self:
        return self.at_bank().filter(amount_pence__lt=0, reverses=None)

    def entries_of(self, receipt: "Payment") -> Self:
        """The receipt, and each entry that has moved some of it."""
        return self.filter(Q(pk=receipt.pk) | Q(part_of=receipt))


class Payment(models.Model):
    """A receipt; or, when negative, a refund or the reversal of a receipt. With no retailer it waits to be matched.

    An entry that is `part_of` a receipt moves some of it off an account or onto one, and keeps the receipt's date.
    """

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, related_name="+")
    matched_on = models.DateField(null=True, help_text="When a payment that had waited was given its retailer.")
    key = models.CharField(max_length=100, help_text="Makes the same bank line, or the same click, harmless.")
    received_on = models.DateField("date")
    accounted_on = models.DateField("accounting date", help_text="The bank's date, or else the first open day.")
    amount_pence = models.BigIntegerField("amount")
    reference = models.CharField(max_length=500, blank=True)
    payer = models.CharField(max_length=200, blank=True)
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    part_of = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="parts", help_text="The receipt whose money it moves."
    )
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = PaymentQuerySet.as_manager()

    class Meta:
        ordering = ["-received_on", "-id"]
        constraints = [
            models.UniqueConstraint(name="payment_is_recorded_once", fields=["wholesaler", "key"]),
            models.CheckConstraint(name="payment_is_not_nothing", condition=~Q(amount_pence=0)),
        ]

    def __str__(self) -> str:
        return f"{self.noun}: {self.reference}" if self.reference else self.noun

    def get_absolute_url(self) -> str:
        return reverse("billing:payment", args=[self.pk])

    @property
    def noun(self) -> str:
        if self.part_of_id:
            return "Transfer out" if self.amount_pence < 0 else "Transfer in"
        return "Reversal" if self.reverses_id else "Refund" if self.amount_pence < 0 else "Payment"

    @property
    def receipt(self) -> "Payment":
        """The entry that the bank knows: itself, unless it is a transfer."""
        return self.part_of or self

    @property
    def is_waiting(self) -> bool:
        """As the database now has it."""
        return Payment.objects.unmatched().filter(pk=self.pk).exists()

    @property
    def on_account_from(self) -> date:
        return self.matched_on or self.accounted_on


class Allocation(models.Model):
    """Sets part of a payment or credit note against an invoice or a refund. A negative one takes that back."""

    payment = models.ForeignKey(Payment, models.PROTECT, null=True, related_name="allocations")
    credit_note = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="applications")
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="settlements")
    refund = models.ForeignKey(Payment, models.PROTECT, null=True, related_name="+")
    amount_pence = models.BigIntegerField()
    effective_on = models.DateField(help_text="For interest, the last day on which this much was owed.")
    made_on = models.DateField(null=True, help_text="Empty if it was made as soon as both sides were on the account.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(name="allocation_has_one_source", condition=Q(payment=None) ^ Q(credit_note=None)),
            models.CheckConstraint(name="allocation_has_one_target", condition=Q(invoice=None) ^ Q(refund=None)),
        ]

    def __str__(self) -> str:
        return f"Allocation {self.pk}"
