"""Judging new reads against those before them, and saving them in sets."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import connection
from django.utils import timezone

from charges.supply.models import Meter, Read, ReadMethod, ReadStatus, ReadType
from charges.supply.models.bulk import Among, insert_rows
from charges.supply.operations.changes import finish_change
from charges.supply.operations.usage import Metered, store_usage
from charges.supply.queries.reads import ReadingRights
from charges.supply.register.metering import Reading, doubt_about, first_day_affected
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.wording import figure, long_date

READ_DETAILS = ("read_type", "method", "rollover", "is_reread")
COLUMNS = ("meter_id", "day", "value", "status", "doubt", "recorded_at", "recorded_by_id", *READ_DETAILS)
ACCEPTED, HELD = ReadStatus.ACCEPTED.value, ReadStatus.HELD.value
_TYPES, _METHODS = {"", *ReadType.values}, {"", *ReadMethod.values}
MAX_DIGITS = 10
LITRE = Decimal("0.001")


class NewRead(NamedTuple):
    meter: Meter
    day: date
    value: Decimal
    read_type: str = ""
    method: str = ""
    # None leaves it to be judged from the figures.
    rollover: bool | None = None
    is_reread: bool = False


class Verdict(NamedTuple):
    """What becomes of a new read. `earlier_status` is that of the very same read, if it has been seen before."""

    doubt: str = ""
    replaces: Reading | None = None
    earlier_status: str = ""


class ReadBook:
    """Some meters' reads, in memory. Enter new ones in date order. To save, open it with the supply points locked."""

    def __init__(self, meters: Collection[Meter], *, actor: User | None, now: datetime) -> None:
        self.actor, self.now, self._today = actor, now, timezone.localdate(now)
        self._rights = ReadingRights(actor, {meter.supply_point_id for meter in meters})
        self._accepted: dict[int, list[Reading]] = defaultdict(list)
        self._not_accepted: dict[tuple[int, Reading], str] = {}
        self._entered: list[tuple[NewRead, Verdict]] = []
        for ids in batched(sorted({meter.pk for meter in meters})):
            reads = Read.objects.filter(Among("meter", ids)).order_by("day", "pk")
            for meter_id, day, value, status in reads.values_list("meter", "day", "value", "status"):
                if status == ACCEPTED:
                    self._accepted[meter_id].append(Reading(day, value))
                else:
                    self._not_accepted[meter_id, Reading(day, value)] = status

    def check(self, read: NewRead) -> None:
        self._rights.check(read.meter, read.day)
        check_read(read, today=self._today)

    def enter(self, read: NewRead, *, again: bool = False) -> Verdict:
        """Judges a read. With `again`, one that was once rejected or replaced is judged afresh."""
        meter, reading = read.meter, Reading(read.day, read.value)
        readings = self._accepted[meter.pk]
        position = bisect_left(readings, (read.day,))
        same_day = readings[position] if position < len(readings) and readings[position].day == read.day else None
        earlier = ACCEPTED if reading == same_day else self._not_accepted.get((meter.pk, reading))
        if earlier in (ACCEPTED, HELD) or (earlier and not again):
            return Verdict(earlier_status=earlier)
        others = [other for other in readings if other is not same_day]
        doubt = doubt_about(meter, others, reading, rollover=read.rollover, is_reread=read.is_reread)
        if same_day and self.actor and self.actor.retailer_id:
            doubt = doubt or f"It would replace the read of {figure(same_day.value)} for the same day."
        if doubt:
            self._not_accepted[meter.pk, reading] = HELD
        else:
            readings[position : position + bool(same_day)] = [reading]
        self._entered.append((read, verdict := Verdict(doubt, None if doubt else same_day)))
        return verdict._replace(doubt=self._rights.shown(doubt, meter, read.day)) if doubt else verdict

    def save(self) -> None:
        recorded = (connection.ops.adapt_datetimefield_value(self.now), self.actor.pk if self.actor else None)
        rows, changed = [], {}
        for (meter, day, value, *details), (doubt, replaces, _) in self._entered:
            rows.append((meter.pk, day, value, HELD if doubt else ACCEPTED, doubt, *recorded, *details))
            readings = self._accepted[meter.pk]
            if not doubt and meter.pk not in changed:
                changed[meter.pk] = Metered(meter, readings, first_day_affected(readings, day))
            if replaces:
                meter.reads.accepted().filter(day=day).update(status=ReadStatus.REPLACED)
                summary = f"corrected the read on {long_date(day)} from {figure(replaces.value)} to {figure(value)}"
                since = first_day_affected(readings, day)
                finish_change(
                    meter.supply_point, "read_corrected", summary, since=since, actor=self.actor, now=self.now
                )
        insert_rows(Read, COLUMNS, rows)
        store_usage(changed[meter_id] for meter_id in sorted(changed))


def check_read(read: NewRead, *, today: date) -> None:
    """Refuses a read that cannot be right, as against one that is only doubtful."""
    meter, day, value = read[:3]
    if day > today:
        raise RefusalError(f"{long_date(day)} is in the future.", field="day")
    if day < meter.fitted_on:
        raise RefusalError(f"Meter {meter.serial} was not fitted until {long_date(meter.fitted_on)}.", field="day")
    if meter.removed_on and day > meter.removed_on:
        raise RefusalError(f"Meter {meter.serial} was removed on {long_date(meter.removed_on)}.", field="day")
    if value < 0:
        raise RefusalError("A read cannot be negative.", field="value")
    if value >= 10 ** (digits := meter.digits or MAX_DIGITS):
        raise RefusalError(f"The read has more than the {digits} digits of meter {meter.serial}.", field="value")
    if read.rollover and not meter.digits:
        raise RefusalError(f"A rollover needs the number of digits of meter {meter.serial}.", field="rollover")
    if read.read_type not in _TYPES or read.method not in _METHODS:
        raise RefusalError("The read's type or method is not one of the market's.")
    if value % LITRE:
        raise RefusalError("A read has at most three decimal places.", field="value")
