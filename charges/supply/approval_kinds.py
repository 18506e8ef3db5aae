"""What a second person's answer does to a change in the register."""

from datetime import date, datetime

from charges.approvals.models import ApprovalKind
from charges.approvals.registry import Handler, register
from charges.supply.models import SupplyPoint
from charges.supply.operations import recharge
from charges.supply.operations.changes import lock
from charges.supply.operations.recharging import follow_items
from charges.supply.roles import REGISTRARS
from portal.accounts.models import User
from portal.core.errors import ConflictError


@register
class RegisterChange(Handler):
    kind = ApprovalKind.REGISTER
    askers = REGISTRARS
    if_approved = "The next invoice gives the difference back. The supply point itself has already been changed."
    if_rejected = "Those months stay charged as they were before the change. Undo it, so that the two agree."

    def lock(self) -> None:
        self.point = SupplyPoint.objects.get(pk=self.approval.key)
        lock(self.point)

    def carry_out(self, *, actor: User, now: datetime) -> None:
        changes = self.point.unapproved_changes.all()
        if changes.exclude(approval=self.approval).exists():
            raise ConflictError(f"{self.point.spid} has changed again, and its new figure has not been worked out yet.")
        since = min(changes.values_list("since", flat=True), default=date.max)
        changes.delete()
        recharge(supply_point=self.point, since=since, now=now)
        follow_items(self.point, now)
