"""Who may see an approval, and who counts as a second person."""

from django.conf import settings

from charges.approvals.models import Approval, ApprovalQuerySet
from charges.approvals.registry import HANDLERS
from portal.accounts.models import ApiKey, User
from portal.core.money import to_pence


def is_within_limit(pence: int) -> bool:
    return pence <= to_pence(settings.SLUICE_SECOND_APPROVER_ABOVE)


def approvals_for(user: User) -> ApprovalQuerySet:
    kinds = [kind for kind, handler in HANDLERS.items() if user.has_role(*handler.approvers, *handler.askers)]
    return Approval.objects.visible_to(user).filter(kind__in=kinds)


def pending_about(user: User, subject: str) -> ApprovalQuerySet:
    return approvals_for(user).pending().about(subject)


def pending_for(wholesaler_id: int, kind: str, key: object) -> Approval | None:
    return Approval.objects.pending().filter(wholesaler=wholesaler_id, kind=kind, key=str(key)).first()


def is_asker(user: User, approval: Approval) -> bool:
    """A person and the API keys that they made count as one."""
    askers = {approval.requested_by_id, *approval.also_asked_by.values_list("pk", flat=True)}
    return user.pk in askers or ApiKey.objects.filter(user__in=askers - {None}, created_by=user).exists()


def may_reject(user: User, approval: Approval) -> bool:
    return user.has_role(*HANDLERS[approval.kind].approvers) or is_asker(user, approval)


def why_not_approver(user: User, approval: Approval) -> str:
    """Why `user` is not its second person. It is blank if they are."""
    approvers = HANDLERS[approval.kind].approvers
    if user.is_program:
        return "A person has to be the second person. An API key cannot."
    if is_asker(user, approval):
        return "You asked for this, or a key that you made did, so somebody else has to be the second person."
    if user.wholesaler_id != approval.wholesaler_id or not user.has_role(*approvers):
        return f"A second person has to approve this, in the role {' or '.join(role.label for role in approvers)}."
    return ""


def count_awaiting(user: User) -> int:
    """How many are pending of the kinds that `user` approves."""
    kinds = [kind for kind, handler in HANDLERS.items() if user.has_role(*handler.approvers)]
    return Approval.objects.visible_to(user).pending().filter(kind__in=kinds).count()
