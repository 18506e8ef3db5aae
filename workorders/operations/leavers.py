"""What becomes of the work of somebody who leaves, or loses their role."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.wording import count_of
from workorders.models import WorkOrder
from workorders.moves import Move
from workorders.operations.timeline import lock_order, record
from workorders.queries.unbooked import uncovered_visits
from workorders.states import OPEN, State

# A rejected or completed request can still come back to the desk.
UNFINISHED = (*OPEN, State.REJECTED, State.COMPLETED)


@transaction.atomic
def return_work_to_pool(*, wholesaler_id: int, actor: User | None, now: datetime) -> int:
    """Unassigns each unfinished request whose assignee is no longer on this desk, and counts the open ones."""
    desk = User.objects.filter(wholesaler=wholesaler_id).with_role(Role.DESK)
    assigned = WorkOrder.objects.filter(wholesaler=wholesaler_id, state__in=UNFINISHED, assignee__isnull=False)
    stranded, count = assigned.exclude(assignee__in=desk), 0
    for order_id in list(stranded.order_by("id").values_list("pk", flat=True)):
        lock_order(order := WorkOrder(pk=order_id))
        if stranded.filter(pk=order.pk).exists():
            summary, order.assignee = f"To nobody: {order.assignee} is no longer on the desk.", None
            record(order, Move.ASSIGN, actor=actor, now=now, summary=summary)
            count += order.is_open
    return count


def hand_back_work(before: User, after: User, actor: User | None, now: datetime) -> str:
    """Follows a change to a person, and says what it did to their work."""
    if before.wholesaler_id is None:
        return ""
    has_moved, told = after.wholesaler_id != before.wholesaler_id, []
    if before.is_desk and (has_moved or not after.is_desk):
        count = return_work_to_pool(wholesaler_id=before.wholesaler_id, actor=actor, now=now)
        told += [f"The desk has {count_of(count, 'open request')} of theirs to assign again."] if count else []
    if before.is_technician and (has_moved or not after.is_technician):
        count = len(uncovered_visits(before.wholesaler_id, timezone.localdate(now), after))
        told += [f"The diary has {count_of(count, 'visit')} of theirs to give to somebody else."] if count else []
    return " ".join(told)
