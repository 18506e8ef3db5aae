"""Taking in meter reads, and reviewing the doubtful."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from charges.supply.bulk import batched, insert_rows
from charges.supply.metering import Reading, doubt_about, fits_between
from charges.supply.models import Meter, Read, ReadStatus
from charges.supply.operations.changes import lock, lock_all, note_change
from charges.supply.operations.usage import store_usage, work_out_usage
from charges.supply.queries.reads import ReadingRights
from charges.supply.queries.usage import readings_of
from charges.supply.wording import figure, long_date
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError

COLUMNS = ("meter_id", "day", "value", "status", "doubt", "recorded_at", "recorded_by_id")
MOST_DIGITS = 10
LITRE = Decimal("0.001")


class NewRead(NamedTuple):
    meter: Meter
    day: date
    value: Decimal


class Verdict(NamedTuple):
    """What becomes of a new read. `earlier_status` is that of the very same read, if it has been seen before."""

    doubt: str = ""
    replaces: Reading | None = None
    earlier_status: str = ""


class ReadBook:
    """Some meters' reads, in memory, against which new ones are judged in date order."""

    def __init__(self, meters: Collection[Meter], *, actor: User | None) -> None:
        self.actor = actor
        self.accepted: dict[int, list[Reading]] = defaultdict(list)
        self.seen: dict[tuple[int, date, Decimal], str] = {}
        for ids in batched({meter.pk for meter in meters}):
            reads = Read.objects.filter(meter__in=ids).order_by("day", "pk")
            for meter_id, day, value, status in reads.values_list("meter", "day", "value", "status"):
                self.seen[meter_id, day, value] = status
                if status == ReadStatus.ACCEPTED:
                    self.accepted[meter_id].append(Reading(day, value))

    def enter(self, read: NewRead, *, again: bool = False) -> Verdict:
        """With `again`, a read that was once rejected or replaced is judged afresh."""
        meter, reading = read.meter, Reading(read.day, read.value)
        earlier = self.seen.get((meter.pk, *reading), "")
        if earlier and not (again and earlier in (ReadStatus.REJECTED, ReadStatus.REPLACED)):
            return Verdict(earlier_status=earlier)
        readings = self.accepted[meter.pk]
        position = bisect_left(readings, (read.day,))
        same_day = readings.pop(position) if position < len(readings) and readings[position].day == read.day else None
        doubt = doubt_about(meter, readings, reading)
        if same_day and self.actor and self.actor.retailer_id:
            doubt = doubt or f"It would replace the read of {figure(same_day.value)} for the same day."
        if kept := same_day if doubt else reading:
            insort(readings, kept)
        self.seen[(meter.pk, *reading)] = ReadStatus.HELD if doubt else ReadStatus.ACCEPTED
        return Verdict(doubt, None if doubt else same_day)


def check_read(read: NewRead, *, today: date) -> None:
    """Refuses a read that cannot be right, as against one that is only doubtful."""
    meter, day, value = read
    if day > today:
        raise RefusalError(f"{long_date(day)} is in the future.", field="day")
    if day < meter.fitted_on:
        raise RefusalError(f"Meter {meter.serial} was not fitted until {long_date(meter.fitted_on)}.", field="day")
    if meter.removed_on and day > meter.removed_on:
        raise RefusalError(f"Meter {meter.serial} was removed on {long_date(meter.removed_on)}.", field="day")
    if value < 0:
        raise RefusalError("A read cannot be negative.", field="value")
    if value >= 10 ** (digits := meter.digits or MOST_DIGITS):
        raise RefusalError(f"The read has more than the {digits} digits of meter {meter.serial}.", field="value")
    if value % LITRE:
        raise RefusalError("A read has at most three decimal places.", field="value")


@transaction.atomic
def record_reads(*, reads: Sequence[NewRead], actor: User | None, now: datetime, again: bool = False) -> list[Verdict]:
    """Accepts or holds each read, and gives the verdicts in date order. One that was seen before changes nothing."""
    lock_all({read.meter.supply_point_id for read in reads})
    # Fetched again under the lock, in case one has just been exchanged or corrected.
    meters = Meter.objects.in_bulk({read.meter.pk for read in reads})
    book, today = ReadBook(meters.values(), actor=actor), timezone.localdate(now)
    rights = ReadingRights(actor, {meter.supply_point_id for meter in meters.values()})
    rows, verdicts, changed = [], [], {}
    for given in sorted(reads, key=lambda read: read.day):
        read = NewRead(meters[given.meter.pk], given.day, Decimal(given.value))
        rights.check(read.meter, read.day)
        check_read(read, today=today)
        verdicts.append(verdict := book.enter(read, again=again))
        if verdict.earlier_status:
            continue
        if verdict.replaces:
            _replace(read, verdict.replaces, actor=actor, now=now)
        status = ReadStatus.HELD if verdict.doubt else ReadStatus.ACCEPTED
        rows.append((read.meter.pk, read.day, read.value, status.value, verdict.doubt, now, actor and actor.pk))
        changed[read.meter] = book.accepted[read.meter.pk]
    insert_rows(Read, COLUMNS, rows)
    store_usage(changed)
    return verdicts


@transaction.atomic
def record_read(*, meter: Meter, day: date, value: Decimal | int, actor: User | None, now: datetime) -> Read:
    """One read, accepted or held. Another read for the same day is a correction."""
    record_reads(reads=[NewRead(meter, day, Decimal(value))], actor=actor, now=now, again=True)
    return meter.reads.filter(day=day, value=value).latest("pk")


@transaction.atomic
def accept_read(*, read: Read, actor: User | None, now: datetime) -> None:
    """Vouches for a held read. If it is lower than the one before, the register is taken to have passed zero."""
    _take(read, ReadStatus.HELD)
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
    _settle(read, ReadStatus.ACCEPTED, actor=actor, now=now)


@transaction.atomic
def reject_read(*, read: Read, actor: User | None, now: datetime) -> None:
    """Sets aside a held read, or an accepted one that has turned out to be wrong."""
    _take(read, ReadStatus.HELD, ReadStatus.ACCEPTED)
    _settle(read, ReadStatus.REJECTED, actor=actor, now=now)


def _take(read: Read, *statuses: ReadStatus) -> None:
    lock(read.meter.supply_point)
    read.refresh_from_db(fields=["status"])
    read.meter.refresh_from_db()
    if read.status not in statuses:
        raise ConflictError(f"This read has already been {read.get_status_display().lower()}.")


def _settle(read: Read, status: ReadStatus, *, actor: User | None, now: datetime) -> None:
    counted = ReadStatus.ACCEPTED in (read.status, status)
    read.status = status
    read.save(update_fields=["status"])
    work_out_usage(read.meter)
    summary = f"{status.label.lower()} the read of {figure(read.value)} on {long_date(read.day)}"
    since = _first_day_affected(read.meter, read.day) if counted else None
    note_change(read.meter.supply_point, f"read_{status.value}", summary, since=since, actor=actor, now=now)


def _replace(read: NewRead, old: Reading, *, actor: User | None, now: datetime) -> None:
    read.meter.reads.accepted().filter(day=read.day).update(status=ReadStatus.REPLACED)
    summary = f"corrected the read on {long_date(read.day)} from {figure(old.value)} to {figure(read.value)}"
    since = _first_day_affected(read.meter, read.day)
    note_change(read.meter.supply_point, "read_corrected", summary, since=since, actor=actor, now=now)


def _first_day_affected(meter: Meter, day: date) -> date:
    # The days before the first read are estimated from the first two.
    earlier = list(meter.reads.accepted().filter(day__lt=day).order_by("-day").values_list("day", flat=True)[:2])
    return earlier[0] if len(earlier) == 2 else meter.fitted_on
