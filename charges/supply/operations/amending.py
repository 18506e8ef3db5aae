"""Taking back, or moving, a fitting, a removal or a read that was recorded wrongly."""

from datetime import date, datetime

from django.db import transaction
from django.db.models import Q

from charges.supply.models import Meter, MeterPeriod, Read, ReadStatus
from charges.supply.operations.changes import check_day, finish_change, lock, snapshot
from charges.supply.operations.meters import check_no_later_read, check_serial_is_free
from charges.supply.operations.reads import reject_read
from charges.supply.operations.usage import work_out_usage
from charges.supply.queries.links import dependents_of
from charges.supply.queries.points import period_nearest
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date

STANDING = (ReadStatus.ACCEPTED, ReadStatus.HELD)


@transaction.atomic
def take_back_read(*, read: Read, actor: User | None, now: datetime) -> None:
    """Rejects a read, if it still stands, and brings back the one that it replaced."""
    lock(read.meter.supply_point)
    read.refresh_from_db()
    if read.status not in STANDING:
        # Or it would come back if the read that replaced it were taken back too.
        Read.objects.filter(pk=read.pk).update(status=ReadStatus.REJECTED)
        return
    same_day = read.meter.reads.filter(day=read.day, status=ReadStatus.REPLACED, pk__lt=read.pk)
    replaced = same_day.order_by("pk").last() if read.status == ReadStatus.ACCEPTED else None
    reject_read(read=read, actor=actor, now=now)
    if replaced:
        same_day.filter(pk=replaced.pk).update(status=ReadStatus.ACCEPTED)
        work_out_usage(read.meter)


@transaction.atomic
def redate_meter(*, meter: Meter, fitted_on: date, removed_on: date | None, actor: User | None, now: datetime) -> None:
    """Corrects the days of a meter's life. With no `removed_on`, it is still in place."""
    point = meter.supply_point
    lock(point)
    meter.refresh_from_db()
    if (meter.fitted_on, meter.removed_on) == (fitted_on, removed_on):
        return
    before, since = snapshot(point, actor), min(meter.fitted_on, fitted_on)
    _check_life(meter, fitted_on, removed_on)
    meter.fitted_on, meter.removed_on = fitted_on, removed_on
    check_serial_is_free(meter)
    meter.save(update_fields=["fitted_on", "removed_on"])
    work_out_usage(meter)
    ending = f"was removed on {long_date(removed_on)}" if removed_on else "is still in place"
    summary = f"corrected meter {meter}, which was fitted on {long_date(fitted_on)} and {ending}"
    finish_change(point, "meter_corrected", summary, since=since, before=before, actor=actor, now=now)


@transaction.atomic
def withdraw_meter(*, meter: Meter, actor: User | None, now: datetime) -> None:
    """Takes a meter that was never fitted off the register. The audit trail keeps its reads."""
    point = meter.supply_point
    lock(point)
    meter.refresh_from_db()
    if meter.removed_on:
        raise ConflictError(
            f"Meter {meter.serial} was itself removed on {long_date(meter.removed_on)}. Undo that first."
        )
    check_no_later_read(meter, meter.fitted_on)
    before, reads = snapshot(point, actor), ", ".join(map(str, meter.reads.order_by("day", "pk")))
    summary = f"withdrew meter {meter}, which was never fitted{f', and its reads: {reads}' if reads else ''}"
    dependents, links = (
        dependents_of(point, meter.fitted_on),
        MeterPeriod.objects.filter(main_supply_point=point, main_meter=meter),
    )
    if not meter.replaces and (link := links.first()):
        sub_meter = f"Meter {link.meter.serial}, at {link.supply_point},"
        raise ConflictError(f"{sub_meter} is a sub-meter of meter {meter.serial}. Change that first.")
    links.update(main_meter=meter.replaces)
    meter.reads.all().delete()
    Meter.objects.filter(pk=meter.pk).delete()
    finish_change(
        point,
        "meter_withdrawn",
        summary,
        since=meter.fitted_on,
        before=before,
        former_dependents=dependents,
        actor=actor,
        now=now,
    )


def _check_life(meter: Meter, fitted_on: date, removed_on: date | None) -> None:
    check_day(fitted_on)
    if fitted_on < (registered := period_nearest(meter.supply_point, fitted_on).starts):
        raise RefusalError(f"{meter.supply_point} was not registered until {long_date(registered)}.", field="day")
    if removed_on and removed_on < fitted_on:
        life = f"fitted on {long_date(fitted_on)}, after it was removed on {long_date(removed_on)}"
        raise RefusalError(f"Meter {meter.serial} would be {life}.", field="day")
    outside = Q(day__lt=fitted_on) | Q(day__gt=removed_on or date.max)
    if read := meter.reads.filter(outside, status__in=STANDING).order_by("day").first():
        message = f"Meter {meter.serial} has a read on {long_date(read.day)}, when it would not have been in place."
        raise RefusalError(f"{message} Reject that read first.", field="day")
