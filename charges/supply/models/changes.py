from django.db import models

from charges.approvals.models import Approval
from charges.supply.models.meters import VolumeAdjustment
from charges.supply.models.points import SupplyPoint
from portal.accounts.models import User


class UnapprovedChange(models.Model):
    """A person's change that has not passed the second-person rule. No month from `since` falls while it is here."""

    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="unapproved_changes")
    since = models.DateField()
    summary = models.TextField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    allowance = models.ForeignKey(
        VolumeAdjustment, models.SET_NULL, null=True, related_name="+", help_text="A month's first run leaves it out."
    )
    approval = models.ForeignKey(
        Approval, models.PROTECT, null=True, related_name="+", help_text="Empty until its effect has been measured."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.summary
