"""Putting a request's work on meters on the register: once, again when it is amended, and back when it is undone.

`order.applied` keeps the ids of the meter `removed`, the one `fitted` and the `reads` taken, and what was `given`.
"""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from charges.supply import operations as supply
from charges.supply.models import Meter, Read, ReadStatus
from charges.supply.operations import NewMeter
from charges.supply.operations.meters import successor_of
from portal.core.errors import RefusalError
from workorders.processes.base import Completion
from workorders.processes.register import sentences

DETAILS = ("serial", "maker", "size_mm", "meter_type", "digits", "yearly_estimate_m3")


@dataclass(frozen=True, kw_only=True)
class MeterWork:
    """What was done on one day. `read` is of the `old` meter, whether or not that stayed."""

    old: Meter | None = None
    is_removed: bool = False
    read: Decimal | None = None
    new: NewMeter | None = None


def put_on_register(completion: Completion, work: MeterWork) -> bool:
    """Makes the register show this work, in place of what the request put there before. Says if anything changed.

    A meter that the request fitted stays the same meter, so that its later reads and requests stay with it.
    """
    applied, given = completion.order.applied, _as_given(work, completion.day)
    if applied.get("given", {}) == given:
        return False
    removed, fitted = _meter(completion, "removed"), _meter(completion, "fitted")
    first_read = Decimal(work.new.first_read or 0) if work.new else None
    _take_back_reads(completion, but=[(work.old, work.read), (fitted, first_read)])
    if fitted and not work.new:
        supply.withdraw_meter(meter=fitted, **completion.acting)
        del applied["fitted"]
        applied.pop("details", None)
        fitted = None
    if removed and not (work.is_removed and removed == work.old):
        supply.redate_meter(meter=removed, fitted_on=removed.fitted_on, removed_on=None, **completion.acting)
        del applied["removed"]
    # Whichever meter gives up days goes first, since the two may have the same serial.
    if fitted and fitted.fitted_on < completion.day:
        _move_fitting(completion, fitted)
    if work.old:
        _remove_and_read(completion, work.old, work)
    if work.new:
        _fit(completion, work.new, work.old, fitted)
    applied.pop("given", None)
    applied |= {"given": given} if given else {}
    return True


def take_off_register(completion: Completion) -> str:
    removed, fitted = _meter(completion, "removed"), _meter(completion, "fitted")
    had_read = "reads" in completion.order.applied and not (removed or fitted)
    put_on_register(completion, MeterWork())
    return sentences(
        f"Meter {fitted} was taken off the register." if fitted else "",
        f"Meter {removed} is back in place." if removed else "",
        "The read was taken back." if had_read else "",
    )


def held_reads_in_words(completion: Completion) -> str:
    held = Read.objects.filter(pk__in=completion.order.applied.get("reads", ()), status=ReadStatus.HELD)
    return sentences(*(f"The read of meter {read.meter} is doubtful, and is held for review." for read in held))


def _as_given(work: MeterWork, day: date) -> dict[str, Any]:
    if not (work.is_removed or work.new or work.read is not None):
        return {}
    old = [work.old.pk, work.is_removed, str(work.read)] if work.old else None
    return {"day": day.isoformat(), "old": old, "new": work.new and [str(each) for each in vars(work.new).values()]}


def _meter(completion: Completion, part: str) -> Meter | None:
    return completion.order.supply_point.meters.filter(pk=completion.order.applied.get(part)).first()


def _take_back_reads(completion: Completion, *, but: list[tuple[Meter | None, Decimal | None]]) -> None:
    """A read that is not amended stays as it is, since somebody may have corrected it."""
    applied = completion.order.applied
    for read in Read.objects.filter(pk__in=applied.pop("reads", ())).select_related("meter"):
        if read.day == completion.day and (read.meter, read.value) in but:
            applied.setdefault("reads", []).append(read.pk)
        else:
            supply.take_back_read(read=read, **completion.acting)


def _move_fitting(completion: Completion, meter: Meter) -> None:
    supply.redate_meter(meter=meter, fitted_on=completion.day, removed_on=meter.removed_on, **completion.acting)


def _remove_and_read(completion: Completion, meter: Meter, work: MeterWork) -> None:
    applied, day = completion.order.applied, completion.day
    if "removed" in applied:
        supply.redate_meter(meter=meter, fitted_on=meter.fitted_on, removed_on=day, **completion.acting)
    elif work.is_removed:
        supply.remove_meter(meter=meter, day=day, **completion.acting)
        applied["removed"] = meter.pk
    if work.read is not None:
        _read(completion, meter, work.read, "final_read")


def _fit(completion: Completion, new: NewMeter, old: Meter | None, fitted: Meter | None) -> None:
    order = completion.order
    wanted = replace(successor_of(old, new) if old else new, first_read=None)
    if fitted is None:
        fitted = supply.fit_meter(
            supply_point=order.supply_point, meter=wanted, day=completion.day, **completion.acting
        )
    else:
        _move_fitting(completion, fitted)
        # A detail that the amendment leaves alone may have been corrected since, by somebody else.
        earlier = order.applied.get("details", {})
        changed = {n: value for n in DETAILS if (value := getattr(wanted, n)) != earlier.get(n, getattr(fitted, n))}
        if changed:
            supply.correct_meter(meter=fitted, **changed, **completion.acting)
    order.applied |= {"fitted": fitted.pk, "details": {name: getattr(wanted, name) for name in DETAILS}}
    _read(completion, fitted, Decimal(new.first_read or 0), "first_read")


def _read(completion: Completion, meter: Meter, value: Decimal, field: str) -> None:
    """Keeps the read as the request's own, unless somebody had already given that very read."""
    known = set(meter.reads.filter(day=completion.day).values_list("pk", flat=True))
    if known.intersection(completion.order.applied.get("reads", ())):
        return
    try:
        read = supply.record_read(meter=meter, day=completion.day, value=value, **completion.acting)
    except RefusalError as refusal:
        raise RefusalError(refusal.message, field=field if refusal.field == "value" else refusal.field) from None
    if read.pk not in known:
        completion.order.applied.setdefault("reads", []).append(read.pk)
