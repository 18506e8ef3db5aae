from collections.abc import Iterator
from typing import TypeVar

from django.core import serializers
from django.db import models

from charges.approvals.models import Approval
from charges.supply.models.points import SupplyPoint
from portal.accounts.models import User

ModelT = TypeVar("ModelT", bound=models.Model)


class UnapprovedChange(models.Model):
    """A person's change that has not passed the second-person rule. Nobody pays less than they did `before` it."""

    supply_point = models.ForeignKey(SupplyPoint, models.PROTECT, related_name="unapproved_changes")
    cause = models.ForeignKey(
        SupplyPoint,
        models.PROTECT,
        null=True,
        related_name="+",
        db_index=False,
        help_text="The supply point that was changed, if it is another on which this one depends.",
    )
    since = models.DateField()
    summary = models.TextField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    before = models.TextField(help_text="The periods, meters and volume adjustments as they were, serialised.")
    last_tranche_id = models.BigIntegerField(help_text="Its later tranches were first run after the change.")
    approval = models.ForeignKey(
        Approval, models.PROTECT, null=True, related_name="+", help_text="Empty until its effect has been measured."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.summary

    @property
    def changed_point_id(self) -> int:
        """Whose rows `before` holds."""
        return self.cause_id or self.supply_point_id

    def former(self, model: type[ModelT]) -> Iterator[ModelT]:
        rows = serializers.deserialize("json", self.before, ignorenonexistent=True)
        return (row.object for row in rows if isinstance(row.object, model))
