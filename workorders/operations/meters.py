"""Which meter a request is about, and what the register says of it."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from charges.supply import operations as supply
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from workorders.models import WorkOrder
from workorders.moves import Move
from workorders.operations.binding import follow_meter, point_at
from workorders.operations.charging import reprice_after_change
from workorders.operations.rechecking import update_stop
from workorders.operations.timeline import begin_move, record
from workorders.processes.meters import METER_SIZE, STATED
from workorders.queries.meters import discrepancies_of

REGISTER, REQUEST = "register", "request"


@transaction.atomic
def choose_meter(
    *, order: WorkOrder, serial: str, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    """Points an open request at another of the supply point's meters. It takes that meter's size and type."""
    begin_move(order, Move.CHOOSE_METER, actor=actor, seen=seen)
    if order.took_effect:
        raise ConflictError(f"{order} has changed the register. Say which meter it was when you complete it again.")
    if not point_at(order, serial, field="serial"):
        raise RefusalError(f"{order} is already about that meter.", field="serial")
    record(order, Move.CHOOSE_METER, actor=actor, now=now, text=text)
    # A backdated switch may yet make the meter another retailer's, so only the wholesaler's timeline names it.
    record(order, Move.NOTE, actor=actor, now=now, summary=f"It is now about meter {order.meter}.")
    update_stop(order, now)
    return order


@transaction.atomic
def settle_discrepancy(
    *, order: WorkOrder, right: str, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    """Says whether the `register` or the `request` is right about the meter. The other, and the price, follow it."""
    begin_move(order, Move.SETTLE, actor=actor, seen=seen)
    if right not in (REGISTER, REQUEST):
        raise RefusalError("Say whether the register or the request is right.", field="right")
    if not (found := discrepancies_of(order)) or order.meter is None:
        raise ConflictError(f"{order} agrees with the register.")
    for each in found if right == REQUEST else ():
        if each.fact == METER_SIZE:
            # The size in dispute may itself be a correction from some day on.
            changed = [
                day for day in map(date.fromisoformat, order.meter.former_sizes) if day <= (order.worked_on or day)
            ]
            since = max(changed, default=None)
            supply.correct_meter(meter=order.meter, day=since, size_mm=_whole(each.value), actor=actor, now=now)
        else:
            supply.correct_meter(meter=order.meter, meter_type=each.value, actor=actor, now=now)
    settled = {name for each in found for name in (each.fact, STATED[each.fact].name)}
    order.facts = {name: value for name, value in order.facts.items() if name not in settled}
    if "fitted" not in order.applied:
        order.outcome = {name: value for name, value in order.outcome.items() if name not in settled}
    follow_meter(order)
    said = " ".join(
        f"{each.label}: {each.stated}, and the register was corrected from {each.registered}."
        if right == REQUEST
        else f"{each.label}: {each.registered}, as on the register, and not {each.stated}."
        for each in found
    )
    record(order, Move.SETTLE, actor=actor, now=now, summary=said, text=text)
    reprice_after_change(order, reason=text or said, actor=actor, now=now)
    return order


def _whole(size: str) -> int:
    if Decimal(size) % 1:
        raise RefusalError("The register holds a size in whole millimetres. Correct the meter on its own page.")
    return int(Decimal(size))
