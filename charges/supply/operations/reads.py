"""Taking in meter reads, and reviewing the doubtful."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from charges.supply.models import Meter, Read, ReadStatus
from charges.supply.operations.changes import finish_change, lock, lock_all
from charges.supply.operations.read_book import NewRead, ReadBook, Verdict, check_read
from charges.supply.operations.usage import work_out_usage
from charges.supply.queries.usage import readings_of
from charges.supply.register.metering import Reading, first_day_affected, fits_between
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import figure, long_date


@transaction.atomic
def record_reads(*, reads: Sequence[NewRead], actor: User | None, now: datetime, again: bool = False) -> list[Verdict]:
    """Accepts or holds each read, and gives the verdicts in date order. One that was seen before changes nothing."""
    if len({(read.meter.pk, read.day) for read in reads}) < len(reads):
        raise RefusalError("A meter has two reads for one day.", field="day")
    lock_all({read.meter.supply_point_id for read in reads})
    # Fetched again under the lock, in case one has just been exchanged or corrected.
    meters = Meter.objects.in_bulk({read.meter.pk for read in reads})
    book, verdicts = ReadBook(meters.values(), actor=actor, now=now), []
    for given in sorted(reads, key=lambda read: read.day):
        book.check(read := given._replace(meter=meters[given.meter.pk], value=Decimal(given.value)))
        verdicts.append(book.enter(read, again=again))
    book.save()
    return verdicts


@transaction.atomic
def record_read(
    *,
    meter: Meter,
    day: date,
    value: Decimal | int,
    read_type: str = "",
    method: str = "",
    rollover: bool | None = None,
    is_reread: bool = False,
    actor: User | None,
    now: datetime,
) -> Read:
    """One read, accepted or held. Another read for the same day is a correction."""
    read = NewRead(meter, day, Decimal(value), read_type, method, rollover, is_reread)
    record_reads(reads=[read], actor=actor, now=now, again=True)
    return meter.reads.filter(day=day, value=value, status__in=[ReadStatus.ACCEPTED, ReadStatus.HELD]).latest("pk")


@transaction.atomic
def accept_read(*, read: Read, actor: User | None, now: datetime) -> None:
    """Vouches for a held read. If it is lower than the one before, the register is taken to have passed zero."""
    _lock_read(read, ReadStatus.HELD)
    meter, reading = read.meter, Reading(read.day, read.value)
    check_read(NewRead(meter, *reading), today=timezone.localdate(now))
    readings = readings_of(meter)
    before = [other for other in readings if other.day < read.day][-1:]
    after = [other for other in readings if other.day > read.day][:1]
    if before and after and not fits_between(before[0], reading, after[0]):
        raise RefusalError("It does not fit between the reads on either side. Reject whichever is wrong first.")
    values = [other.value for other in (*before, reading, *after)]
    if not meter.digits and values != sorted(values):
        raise RefusalError("It can only be a rollover, so first record how many digits the meter has.")
    meter.reads.accepted().filter(day=read.day).update(status=ReadStatus.REPLACED)
    _set_status(read, ReadStatus.ACCEPTED, actor=actor, now=now)


@transaction.atomic
def reject_read(*, read: Read, actor: User | None, now: datetime) -> None:
    """Sets aside a held read, or an accepted one that has turned out to be wrong."""
    _lock_read(read, ReadStatus.HELD, ReadStatus.ACCEPTED)
    _set_status(read, ReadStatus.REJECTED, actor=actor, now=now)


def _lock_read(read: Read, *statuses: ReadStatus) -> None:
    lock(read.meter.supply_point)
    read.refresh_from_db(fields=["status"])
    read.meter.refresh_from_db()
    if read.status not in statuses:
        raise ConflictError(f"This read has already been {read.get_status_display().lower()}.")


def _set_status(read: Read, status: ReadStatus, *, actor: User | None, now: datetime) -> None:
    counted = ReadStatus.ACCEPTED in (read.status, status)
    read.status = status
    read.save(update_fields=["status"])
    work_out_usage(read.meter)
    summary = f"{status.label.lower()} the read of {figure(read.value)} on {long_date(read.day)}"
    since = first_day_affected(readings_of(read.meter), read.day) if counted else None
    finish_change(read.meter.supply_point, f"read_{status.value}", summary, since=since, actor=actor, now=now)
