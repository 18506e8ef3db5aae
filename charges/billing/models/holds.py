from django.db import models

from charges.billing.models.ledger import Kind
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import WholesalerQuerySet


class DraftHold(models.Model):
    """Keeps a draft from going out unapproved. It lasts into later months, whose drafts include its charges."""

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=12, choices=Kind)
    month = models.DateField(help_text="The month whose draft was held.")
    reason = models.TextField()
    held_at = models.DateTimeField()
    held_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = WholesalerQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(name="one_hold_a_draft", fields=["wholesaler", "retailer", "kind"])]

    def __str__(self) -> str:
        return f"The {self.kind} draft for {self.retailer} is held: {self.reason}"
