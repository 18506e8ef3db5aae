"""Which meter a read is for, and who may give it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from charges.supply.models import Meter, Period
from charges.supply.queries.own_days import doubt_for, spells_of
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.wording import long_date


def choose_meter(meters: Sequence[Meter], serial: str | None, day: date) -> Meter:
    """The one of a supply point's meters that a read is for. A spreadsheet may have dropped the serial's zeros."""
    if not meters:
        raise RefusalError("The supply point has no meter.", field="spid")
    named = list(meters)
    if serial:
        named = [m for m in meters if m.serial == serial] or [m for m in meters if _bare(m.serial) == _bare(serial)]
    if not named:
        known = ", ".join(sorted({meter.serial for meter in meters}))
        raise RefusalError(f"The supply point has no meter {serial}. It has: {known}.", field="meter_serial")
    in_place = [meter for meter in named if meter.can_be_read_on(day)] or named[-1:]
    if len({meter.serial for meter in in_place}) > 1:
        raise RefusalError(f"It had more than one meter on {long_date(day)}. Give the serial.", field="meter_serial")
    return max(in_place, key=lambda meter: meter.fitted_on)


def choose_main_meter(sub_meter: Meter, meters: Sequence[Meter], serial: str | None, day: date) -> Meter:
    """The one of a supply point's meters that a sub-meter's volume comes off."""
    others = [meter for meter in meters if meter != sub_meter and (serial or not meter.service)]
    others = [meter for meter in others if serial or meter.removed_on != day] or others
    try:
        return choose_meter(others, serial, day)
    except RefusalError as refusal:
        message = refusal.message.replace("The supply point", "The main supply point").replace("It had", "That one had")
        raise RefusalError(message, field="main_meter_serial" if others else "main_spid") from None


def _bare(serial: str) -> str:
    return serial.upper().lstrip("0")


class ReadingRights:
    """A retailer gives reads for its own days, and the one that closes them. Staff give any."""

    def __init__(self, user: User | None, supply_point_ids: Iterable[int]) -> None:
        self.retailer_id = user.retailer_id if user else None
        self.periods: dict[int, list[Period]] = defaultdict(list)
        for ids in batched(supply_point_ids if self.retailer_id else ()):
            for period in Period.objects.filter(supply_point__in=ids).defer("services", "reason"):
                self.periods[period.supply_point_id].append(period)

    def check(self, meter: Meter, day: date) -> None:
        if not self.retailer_id:
            return
        spells = spells_of(self.periods[meter.supply_point_id], self.retailer_id)
        if not any(starts <= day <= until for starts, until in spells):
            raise RefusalError(f"The supply point was not yours on {long_date(day)}.", field="day")

    def shown(self, doubt: str, meter: Meter, day: date) -> str:
        return doubt_for(doubt, day, self.periods[meter.supply_point_id], self.retailer_id)
