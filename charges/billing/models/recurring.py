from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from charges.billing.models.ledger import Charge, ChargeBatch
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import SharedQuerySet
from portal.core.decimals import ExactField

# The source of a recurring item's batches.
RECURRING = "recurring"


def item_id(reference: str) -> int:
    return int(reference.removeprefix("RI-"))


class RecurringItem(models.Model):
    """A service or a hire, charged for each period that starts until it is ended.

    Its `retailer` is the one charged for its latest period, and moves when its supply point switches.
    """

    class Period(models.TextChoices):
        WEEKLY = "weekly", "Weekly"
        MONTHLY = "monthly", "Monthly"
        HALF_YEARLY = "half_yearly", "Half-yearly"
        YEARLY = "yearly", "Yearly"

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+")
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+")
    key = models.CharField(max_length=100, help_text="Makes a second click harmless.")
    spid = models.CharField("SPID", max_length=13, blank=True)
    their_reference = models.CharField("retailer's reference", max_length=200, blank=True)
    ref = models.CharField("rate", max_length=60)
    description = models.TextField()
    period = models.CharField("charged", max_length=20, choices=Period)
    quantity = ExactField()
    starts_on = models.DateField("from")
    ends_on = models.DateField("to", null=True)
    periods_charged = models.PositiveIntegerField(default=0)
    opened_by = models.ForeignKey(
        ChargeBatch,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The work order's charges, which covered the first period.",
    )
    deposit = models.OneToOneField(Charge, models.DO_NOTHING, null=True, related_name="held_for", db_constraint=False)
    held_because = models.TextField(blank=True)

    objects = SharedQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(name="item_is_started_once", fields=["wholesaler", "key"]),
            models.CheckConstraint(
                name="item_ends_after_it_starts", condition=Q(ends_on=None) | Q(ends_on__gte=F("starts_on"))
            ),
        ]

    def __str__(self) -> str:
        return self.description

    def get_absolute_url(self) -> str:
        return reverse("billing:recurring-item", args=[self.pk])

    def shows_opening_to(self, user: User) -> bool:
        """After a switch, the request and the deposit are still the earlier retailer's affair."""
        opening = self.opened_by or (self.deposit.batch if self.deposit else None)
        return opening is not None and user.retailer_id in (None, opening.retailer_id)

    @property
    def deposit_pence(self) -> int:
        if self.deposit and self.opened_by_id:
            rows = Charge.objects.filter(batch__in=self.job_batches, explanation=self.deposit.explanation_id)
            return sum(rows.values_list("amount_pence", flat=True))
        return self.deposit.amount_pence if self.deposit else 0

    @property
    def is_withdrawn(self) -> bool:
        """Whether the job that opened it has been corrected, and no longer has it."""
        return not self.quantity

    @property
    def job_batches(self) -> list[int]:
        """The ids of the batch that opened it, and of those that correct that one."""
        if self.opened_by_id is None:
            return []
        return [self.opened_by_id, *ChargeBatch.objects.filter(corrects=self.opened_by_id).values_list("pk", flat=True)]

    @property
    def reference(self) -> str:
        return f"RI-{self.pk:05}"
