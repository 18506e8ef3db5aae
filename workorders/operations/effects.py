"""Putting a completed request's outcome on the register, through its process."""

from datetime import datetime

from django.utils import timezone

from charges.engine import KnownFact
from portal.accounts.models import User
from portal.core.errors import RefusalError
from workorders.models import Visit, WorkOrder
from workorders.processes import Case, Completion
from workorders.queries.progress import made_visits


def take_effect(order: WorkOrder, case: Case, *, actor: User | None, now: datetime) -> str:
    """Changes the register from the day of the work, or takes back a reversed decision. Says what it did."""
    process = case.process
    if not process.can_apply(order):
        return ""
    if case.is_finding_unclear:
        raise RefusalError(
            f"The tariff does not say whether “{case.finding_label}” lets this request "
            "go ahead. Complete it leaving the supply point as it is, and make any change on the supply point's page.",
            field=KnownFact.FINDING,
        )
    worked = [timezone.localdate(visit.starts_at) for visit in made_visits(order, Visit.Purpose.WORK)]
    completion = Completion(order, case, max(worked, default=order.completed_on or timezone.localdate(now)), actor, now)
    try:
        return process.apply(completion) if process.proceeds(case) else process.undo(completion)
    except RefusalError as refusal:
        field = process.register_fields.get(refusal.field or "", refusal.field)
        raise RefusalError(refusal.message, field=field) from refusal
