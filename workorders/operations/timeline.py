"""What every move has in common: the lock, the checks against the table, and the event that records it."""

from collections.abc import Sequence
from datetime import datetime

from django.core.files import File
from django.db.models import QuerySet

from charges.billing.ledger.locks import lock_account
from charges.supply.operations.changes import lock_all as lock_points
from portal.accounts import audit
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_datetime
from portal.files.attachments import check_attachment
from workorders.models import Attachment, Event, WorkOrder
from workorders.moves import INTERNAL, ON_REGISTER, REMARKS, REPRICING, Move, roles_for, transition_for
from workorders.operations.estimating import refresh_after
from workorders.operations.notices import announce
from workorders.operations.text import plain_text
from workorders.states import State

MAX_FILES = 10
RESULTS_OF_A_VISIT = (Move.MAKE_VISIT, Move.FAIL_VISIT)


class StaleError(ConflictError):
    """The request changed after the person loaded it."""


class AlreadyDoneError(StaleError):
    """The only change is this same move by this same person: a second click."""


def lock_order(order: WorkOrder) -> None:
    """Locks the order's row until the transaction ends, and brings `order` up to date."""
    rows = WorkOrder.objects.select_related("wholesaler", "retailer", "supply_point")
    order.refresh_from_db(from_queryset=rows.select_for_update(of=("self",), no_key=True))


def lock_accounts(orders: QuerySet[WorkOrder]) -> None:
    """Locks the accounts of orders that may be rebilled. It comes before their own locks, as it does in billing."""
    accounts = orders.filter(batch__isnull=False).order_by("wholesaler_id", "retailer_id")
    for wholesaler_id, retailer_id in accounts.values_list("wholesaler_id", "retailer_id").distinct():
        lock_account(wholesaler_id, retailer_id)


def begin_move(order: WorkOrder, move: Move, *, actor: User | None, seen: int | None = None) -> None:
    """Locks the order, and refuses a move that the table does not allow. `seen` is the version that the person saw."""
    if move in ON_REGISTER:
        lock_points([order.supply_point_id])  # First, as it is when its months are charged again.
    if move in REPRICING:
        lock_accounts(WorkOrder.objects.filter(pk=order.pk))
    lock_order(order)
    if actor and not (_is_party(order, actor) and actor.has_role(*roles_for(move))):
        raise RefusalError("You cannot do that to this request.")
    if seen is not None and seen < order.version and move not in REMARKS:
        refuse_if_changed(order, move, actor, seen)
    if transition_for(move, order.state) is None:
        raise ConflictError(f"That cannot be done while {order} is at “{order.get_state_display()}”.")


def record(
    order: WorkOrder,
    move: Move,
    *,
    actor: User | None,
    now: datetime,
    summary: str = "",
    text: str = "",
    reason: str = "",
    files: Sequence[File] = (),
    internal: bool = False,
    to: State | None = None,
) -> Event:
    """Makes the move, saves the request, and tells whoever should know.

    `internal` keeps it from the retailer, and `to` takes the place of the table's state.
    """
    if (transition := transition_for(move, order.state)) and transition.to:
        order.state = to or transition.to
    order.version += move not in REMARKS
    if move not in INTERNAL:
        order.updated_at = now
    refresh_after(move, order)
    order.save()
    event = new_event(order, move, actor=actor, now=now, summary=summary, text=plain_text(text), reason=reason)
    event.internal |= internal
    event.save()
    _attach(event, files)
    if move not in REMARKS:
        words = " ".join(filter(None, [f"{order}: {event}.", event.summary, event.text]))
        audit.record(f"request.{move}", words, about=order, actor=actor, now=now)
    announce(event)
    return event


def new_event(order: WorkOrder, move: Move, *, actor: User | None, now: datetime, **words: str) -> Event:
    internal = move in INTERNAL
    return Event(
        order=order,
        move=move,
        at=now,
        actor=actor,
        state=order.state,
        version=order.version,
        internal=internal,
        **words,
    )


def _is_party(order: WorkOrder, user: User) -> bool:
    return user.wholesaler_id == order.wholesaler_id or user.retailer_id == order.retailer_id


def refuse_if_changed(order: WorkOrder, move: Move, actor: User | None, seen: int) -> None:
    events = order.events.for_actor(actor)
    changes = list(events.filter(version__gt=seen).exclude(move__in=REMARKS).select_related("actor"))
    alike = RESULTS_OF_A_VISIT if move in RESULTS_OF_A_VISIT else (move,)
    if all(change.actor == actor for change in changes) and any(change.move in alike for change in changes):
        raise AlreadyDoneError(f"You have already done that ({changes[-1]}), so nothing more was saved.")
    if changes:
        told = "; ".join(f"{each} ({each.actor or 'Sluice'}, {long_datetime(each.at)})" for each in changes[-3:])
        raise StaleError(
            f"{order} has changed since you opened it, so nothing of yours was saved. What changed: {told}."
        )


def _attach(event: Event, files: Sequence[File]) -> None:
    if len(files) > MAX_FILES:
        raise RefusalError(f"Attach at most {MAX_FILES} files at a time.", field="files")
    for file, checked in [(file, check_attachment(file)) for file in files]:
        attachment = Attachment(order=event.order, event=event, internal=event.internal, **vars(checked))
        attachment.file.save(checked.name, file)
