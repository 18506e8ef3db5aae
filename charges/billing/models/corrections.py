"""Asking for an invoice to be put right: a retailer's dispute, and finance's request for a credit."""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from charges.billing.models.invoices import Invoice, InvoiceLine
from charges.billing.models.ledger import Charge, ChargeBatch
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import SharedQuerySet, WholesalerQuerySet

DISPUTE_TONES = {"open": "amber", "upheld": "green"}


class CreditKind(models.TextChoices):
    OVERCHARGE = "overcharge", "Overcharge"
    GOODWILL = "goodwill", "Goodwill"
    CANCELLED = "cancelled", "Cancelled"


class Dispute(models.Model):
    class State(models.TextChoices):
        OPEN = "open", "Open"
        UPHELD = "upheld", "Upheld"
        DECLINED = "declined", "Declined"
        WITHDRAWN = "withdrawn", "Withdrawn"

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="disputes")
    line = models.ForeignKey(InvoiceLine, models.PROTECT, related_name="disputes")
    charge = models.ForeignKey(
        Charge,
        models.DO_NOTHING,
        null=True,
        related_name="+",
        db_constraint=False,
        help_text="Within a summarised line, the one charge that is queried.",
    )
    net_pence = models.PositiveBigIntegerField("net")
    gross_pence = models.PositiveBigIntegerField("with VAT")
    query = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    raised_at = models.DateTimeField("raised")
    raised_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    last_invoice_id = models.BigIntegerField(default=0, help_text="The newest document when it was raised.")
    was_corrected = models.BooleanField(default=False, help_text="A correction had met some or all of it when upheld.")
    answer = models.TextField(blank=True)
    decided_at = models.DateTimeField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    credit_note = models.OneToOneField(Invoice, models.PROTECT, null=True, related_name="+")

    objects = SharedQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Dispute {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("billing:dispute", args=[self.pk])

    @property
    def outcome(self) -> str:
        return "Upheld: put right by a correction" if self.was_corrected else self.get_state_display()

    @property
    def tone(self) -> str:
        return DISPUTE_TONES.get(self.state, "grey")

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN


class CreditRequest(models.Model):
    """A credit, from being asked for to being given. A small one is given at once; a large one waits for approval."""

    class State(models.TextChoices):
        PENDING = "pending", "Awaiting approval"
        GIVEN = "given", "Given"
        REJECTED = "rejected", "Rejected"

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    key = models.CharField(max_length=100, help_text="Makes a second click harmless.")
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="credit_requests")
    kind = models.CharField(max_length=12, choices=CreditKind, default=CreditKind.OVERCHARGE)
    amounts = models.JSONField(default=dict, help_text="The net pence to credit, by the line's id or by “id:SPID”.")
    last_invoice_id = models.BigIntegerField(default=0, help_text="The newest document when it was raised.")
    gross_pence = models.BigIntegerField("with VAT")
    reason = models.TextField()
    dispute = models.ForeignKey(Dispute, models.PROTECT, null=True, related_name="credit_requests")
    rebills = models.ForeignKey(ChargeBatch, models.PROTECT, null=True, related_name="+")
    replacement = models.JSONField(default=dict, help_text="For a rebill, the charges to post instead.")
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    requested_at = models.DateTimeField("asked")
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name="asked by")
    decided_at = models.DateTimeField(null=True)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    rejection = models.TextField(blank=True)
    credit_note = models.OneToOneField(Invoice, models.PROTECT, null=True, related_name="request")

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(name="credit_is_requested_once", fields=["wholesaler", "key"]),
            models.CheckConstraint(
                name="credit_approver_is_a_second_person",
                condition=Q(approved_by=None) | ~Q(approved_by=F("requested_by")),
            ),
        ]

    def __str__(self) -> str:
        return f"Credit request {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("billing:credit-request", args=[self.pk])

    @property
    def kind_label(self) -> str:
        return "New price" if self.rebills_id else self.get_kind_display()

    @property
    def is_pending(self) -> bool:
        return self.state == self.State.PENDING
