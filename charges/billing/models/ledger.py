"""The ledger. Triggers keep it growing only: the one change allowed is that a batch joins an invoice, once."""

from datetime import date
from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models import F, Q

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import ScopedQuerySet, SharedQuerySet
from portal.core.decimals import ExactField


class Kind(models.TextChoices):
    PRIMARY = "primary", "Primary"
    NON_PRIMARY = "non-primary", "Non-primary"


class VatTreatment(models.TextChoices):
    STANDARD = "standard", "Standard-rated"
    ZERO = "zero", "Zero-rated"
    OUTSIDE_SCOPE = "outside_scope", "Outside VAT"


BATCH_NET = F("standard_pence") + F("zero_pence") + F("outside_scope_pence")
# The description of a line that waives some of a job's price.
WAIVER = "Waiver"
# The source, and the service, of interest on late payment.
INTEREST = "interest"
UNBILLED = Q(invoice=None, line_count__gt=0)


class Explanation(models.Model):
    """Why a charge is what it is. Stored once, however many charges share it."""

    digest = models.CharField(max_length=64, unique=True)
    tariff_year = models.ForeignKey("tariffs.TariffYear", models.PROTECT, null=True, related_name="+")
    service = models.CharField(max_length=60)
    ref = models.CharField(max_length=60, blank=True)
    description = models.TextField()
    unit = models.TextField(blank=True)
    unit_price = ExactField()
    vat = models.CharField(max_length=15, choices=VatTreatment)
    clause = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    rule = models.TextField(blank=True)
    waived = models.BooleanField(default=False)
    recurrence = models.CharField(max_length=20, default="once")
    deposit = models.BooleanField(default=False)
    concedes = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="For a row that is no price, but a change in what credits concede on this other charge.",
    )

    def __str__(self) -> str:
        return self.description

    @property
    def is_waiver(self) -> bool:
        return self.description == WAIVER and not self.ref


class ChargeBatchQuerySet(SharedQuerySet["ChargeBatch"]):
    def unbilled(self) -> Self:
        """What waits for an invoice. A withdrawn manual charge and its correction cancel out, and never join one."""
        return self.filter(UNBILLED, manual_charge__withdrawn_at=None, corrects__manual_charge__withdrawn_at=None)

    def unbilled_on(self, day: date) -> Self:
        """Those that had been posted by the end of `day`, and were on no document by then."""
        return self.filter(UNBILLED | Q(invoice__accounted_on__gt=day), posted_at__date__lte=day)

    def about(self, source: str, subject: str) -> Self:
        return self.filter(source=source, subject=subject)


class ChargeBatch(models.Model):
    """Charges written together and invoiced together: a work order's price, or a retailer's share of a chunk."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=12, choices=Kind)
    source = models.CharField(max_length=30, help_text="The charge source that posted it.")
    key = models.CharField(max_length=200, help_text="Unique within the source, so that a repeat posts nothing.")
    subject = models.CharField(max_length=100, help_text="What the source charged for, in the source's own terms.")
    reference = models.CharField(max_length=100, blank=True)
    their_reference = models.CharField("retailer's reference", max_length=200, blank=True)
    description = models.TextField()
    month = models.DateField(help_text="The month of supply. No earlier month's invoice takes the batch.")
    vat_percent = ExactField(help_text="The standard rate of VAT, which is provisional until it is invoiced.")
    standard_pence = models.BigIntegerField(default=0)
    zero_pence = models.BigIntegerField(default=0)
    outside_scope_pence = models.BigIntegerField(default=0)
    line_count = models.PositiveIntegerField()
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    corrects = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", help_text="The batch that first charged the same subjects."
    )
    posted_at = models.DateTimeField()
    posted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    invoice = models.ForeignKey("billing.Invoice", models.PROTECT, null=True, related_name="batches")

    objects = ChargeBatchQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "charge batches"
        constraints = [models.UniqueConstraint(name="batch_is_posted_once", fields=["source", "key"])]
        indexes = [
            models.Index(name="batch_by_subject", fields=["source", "subject"]),
            models.Index(name="batch_unbilled", fields=["wholesaler", "retailer", "month"], condition=UNBILLED),
        ]

    def __str__(self) -> str:
        return self.description

    @property
    def net_pence(self) -> int:
        return self.standard_pence + self.zero_pence + self.outside_scope_pence


class ChargeQuerySet(ScopedQuerySet["Charge"]):
    wholesaler_path = "batch__wholesaler"
    retailer_path = "batch__retailer"


class Charge(models.Model):
    """One priced line. Millions arrive each month, so the row is narrow.

    Its keys have no database constraint, which would be checked row by row. What they point to cannot be deleted.
    """

    batch = models.ForeignKey(ChargeBatch, models.DO_NOTHING, related_name="charges", db_constraint=False)
    explanation = models.ForeignKey(
        Explanation, models.DO_NOTHING, related_name="+", db_constraint=False, db_index=False
    )
    amount_pence = models.BigIntegerField()
    starts_on = models.DateField()
    ends_on = models.DateField()
    days = models.SmallIntegerField(null=True, help_text="For a yearly price, the days charged.")
    days_in_year = models.SmallIntegerField(null=True)
    spid = models.CharField("SPID", max_length=13, blank=True)
    quantity = ExactField()

    objects = ChargeQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(name="charge_by_supply_point", fields=["spid", "starts_on"])]

    def __str__(self) -> str:
        return f"Charge {self.pk}"

    @property
    def amount(self) -> Decimal:
        return Decimal(self.amount_pence).scaleb(-2)
