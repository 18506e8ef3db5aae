from collections.abc import Mapping
from datetime import datetime
from types import EllipsisType
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from workorders.models import Visit, WorkOrder
from workorders.operations.handling import accept_request, assign_request
from workorders.operations.visits import book_visit


@transaction.atomic
def triage_request(
    *,
    order: WorkOrder,
    assignee: User | EllipsisType | None = ...,
    booking: Mapping[str, Any] | None = None,
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Visit | None:
    """Accepts, assigns and books, or does none of them. `booking` holds the keywords of `book_visit`.

    With no `assignee` given, the request goes to whoever acceptance gives it to.
    """
    accept_request(order=order, text=text, actor=actor, now=now, seen=seen)
    if not isinstance(assignee, EllipsisType):
        assign_request(order=order, assignee=assignee, actor=actor, now=now)
    return book_visit(order=order, **booking, actor=actor, now=now) if booking else None
