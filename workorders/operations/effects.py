"""Putting a completed request's outcome on the register, or taking it off, through its process."""

from collections.abc import Callable
from datetime import datetime

from django.utils import timezone

from charges.engine import KnownFact
from portal.accounts.models import User
from portal.core.errors import RefusalError
from workorders.models import WorkOrder
from workorders.moves import Move
from workorders.operations.rechecking import queue_recheck, update_stop
from workorders.operations.timeline import record
from workorders.processes import Case, Completion
from workorders.queries.progress import day_of_work
from workorders.queries.switches import is_in_own_days


def take_effect(order: WorkOrder, case: Case, *, actor: User | None, now: datetime) -> str:
    """Makes the register match the outcome, from the day of the work. Says what it did."""
    process = case.process
    if not process.can_apply(order):
        return ""
    if case.is_finding_unclear:
        raise RefusalError(
            f"The tariff does not say whether “{case.finding_label}” lets this request "
            "go ahead. Complete it leaving the supply point as it is, and make any change on the supply point's page.",
            field=KnownFact.FINDING,
        )
    return _change_register(process.apply if process.proceeds(case) else process.undo, order, case, actor, now)


def undo_effect(order: WorkOrder, case: Case, *, actor: User | None, now: datetime) -> str:
    return _change_register(case.process.undo, order, case, actor, now)


def report_effect(order: WorkOrder, effect: str, now: datetime, *, is_own: bool | None = None) -> None:
    """Follows the move's own event. The other requests at the premises are then checked again."""
    if effect:
        is_own = is_in_own_days(order) if is_own is None else is_own
        record(order, Move.TAKE_EFFECT, actor=None, now=now, summary=effect, internal=not is_own)
    update_stop(order, now)
    queue_recheck(order.supply_point.premises_id)


def _change_register(
    change: Callable[[Completion], str], order: WorkOrder, case: Case, actor: User | None, now: datetime
) -> str:
    completion = Completion(order, case, day_of_work(order) or timezone.localdate(now), actor, now)
    try:
        effect = change(completion)
    except RefusalError as refusal:
        refusal.field = case.process.register_fields.get(refusal.field or "", refusal.field)
        raise
    order.took_effect = bool(order.applied)
    return effect
