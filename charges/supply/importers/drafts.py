"""A supply point as a file would leave it, worked out in memory."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, Self

from charges.engine import Occupancy, Tariff
from charges.supply.models import Connection, Meter, Period, Premises, SupplyPoint
from charges.supply.models.services import Services, by_portal_code
from charges.supply.operations import NewMeter
from charges.supply.operations.changes import (
    check_day,
)
from charges.supply.operations.meter_terms import terms_changes
from charges.supply.operations.meters import check_digits, check_meter, check_no_later_read
from charges.supply.operations.points import period_changes
from charges.supply.queries.links import timeline_for
from charges.supply.queries.tariffs import check_bulk_supply
from charges.supply.queries.usage import yearly_use_of
from charges.supply.register import history, meter_terms
from charges.supply.register.meter_terms import Timeline
from charges.supply.register.naming import Name
from portal.accounts.audit import Change
from portal.core.errors import RefusalError
from portal.core.wording import long_date

STATUSES: dict[str | None, dict[str, object]] = {
    None: {},
    Occupancy.OCCUPIED: {"is_vacant": False, "connection": Connection.CONNECTED},
    Occupancy.VACANT: {"is_vacant": True, "connection": Connection.CONNECTED},
    Occupancy.DISCONNECTED: {"connection": Connection.DISCONNECTED},
}


class Site(NamedTuple):
    wholesaler_id: int
    name: str
    address: str
    postcode: str

    @classmethod
    def of(cls, premises: Premises) -> Self:
        return cls(premises.wholesaler_id, premises.name, premises.address, premises.postcode)


class Statement(NamedTuple):
    """All that a file says about one supply point from one day."""

    day: date
    retailer_id: int
    status: str | None
    services: Services
    meters: list[NewMeter]
    tariff: Tariff | None
    # None leaves the pairing as it is, and a blank ends it.
    paired_spid: str | None = None


@dataclass
class Draft:
    point: SupplyPoint
    site: Site
    is_protected: bool | None = None
    periods: list[Period] = field(default_factory=list)
    meters: list[Meter] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    changed_since: date | None = None
    notes: list[str] = field(default_factory=list)
    changes: dict[str, Change] = field(default_factory=dict)
    # The meters whose terms the file changes, each with its new timeline.
    terms: list[tuple[Meter, Timeline]] = field(default_factory=list)

    def apply(self, statement: Statement) -> list[str]:
        """Says what the statement changed. If it is refused, it has changed nothing."""
        check_day(statement.day)
        if self.periods and statement.day < self.periods[0].starts:
            raise RefusalError(f"It is registered from {long_date(self.periods[0].starts)}, not before.", field="from")
        meters = list(map(copy, self.meters))
        notes = self._apply_meters(meters, statement) if statement.meters else []
        periods = self._periods_after(statement)
        check_bulk_supply(periods)
        if not history.same_history(self.periods, periods):
            notes.insert(0, f"{'Changes' if self.periods else 'Registers'} it from {long_date(statement.day)}")
            if self.periods:
                old, new = (next(p for p in each if statement.day < p.until) for each in (self.periods, periods))
                since = f"on {long_date(statement.day)}"
                self.changes |= {f"{name} {since}": change for name, change in period_changes(old, new).items()}
        if notes:
            self.periods, self.meters = periods, meters
            self.note(notes, statement.day)
        return notes

    def note(self, notes: list[str], day: date) -> None:
        self.notes, self.changed_since = self.notes + notes, min(self.changed_since or date.max, day)

    def hand_on_terms(self) -> None:
        """Once every statement is applied, each new meter takes the place, terms and use of any that it replaces."""
        for new in (meter for meter in self.meters if not meter.pk and len(self.meters) > 1):
            if old := meter_terms.predecessor_of(new, self.meters):
                new.replaces = old
                if new.yearly_estimate_m3 is None:
                    new.yearly_estimate_m3 = yearly_use_of(old) if old.pk else old.yearly_estimate_m3
                self._set_timeline(new, meter_terms.inherited(old, self._timeline_of(old), new))

    def meter_on(self, serial: str, day: date) -> Meter:
        named = (meter for meter in self.meters if meter.serial == serial and day < (meter.removed_on or date.max))
        return min(named, key=lambda meter: meter.fitted_on)

    def change_terms(self, meter: Meter, day: date, changes: Mapping[str, object]) -> bool:
        timelines = list(meter_terms.carried_on(meter, self.meters, self._timeline_of, day, changes))
        if meter.pk:
            was, now = (meter_terms.terms_on(each, day) for each in (self._timeline_of(meter), timelines[0][1]))
            self.changes |= {f"{name} of {meter} on {long_date(day)}": c for name, c in terms_changes(was, now).items()}
        return True in [self._set_timeline(*each) for each in timelines]

    def mains_of(self, meter: Meter, since: date) -> list[Meter]:
        return meter_terms.mains_in(meter, self.meters, self._timeline_of, since)

    def _timeline_of(self, meter: Meter) -> Timeline:
        stored = timeline_for(meter) if meter.pk else meter_terms.USUAL
        return next((timeline for each, timeline in self.terms if each == meter), stored)

    def _set_timeline(self, meter: Meter, timeline: Timeline) -> bool:
        if is_different := timeline != self._timeline_of(meter):
            self.terms = [*(each for each in self.terms if each[0] != meter), (meter, timeline)]
        return is_different

    def _periods_after(self, statement: Statement) -> list[Period]:
        day, changes = statement.day, {"retailer_id": statement.retailer_id, **STATUSES[statement.status]}
        if statement.paired_spid is not None:
            changes["paired_with_id"] = statement.paired_spid or None
        if not self.periods:
            return [Period(starts=day, services=statement.services, reason="Registered", **changes)]
        services = by_portal_code(next(each.services for each in self.periods if day < each.until), statement.tariff)
        for service, facts in statement.services.items():
            services = history.with_service(services, service, facts)
        return history.changed(self.periods, day, {**changes, "services": services}, "Imported from a file")

    def _apply_meters(self, meters: list[Meter], statement: Statement) -> list[str]:
        """A new serial replaces any earlier meter that the day's rows do not list beside it."""
        day, notes = statement.day, []
        known = {meter.serial: meter for meter in meters if day < (meter.removed_on or date.max)}
        new = [given for given in statement.meters if given.serial not in known]
        for given in statement.meters:
            if given.serial in known and _correct(known[given.serial], given, day):
                notes.append(f"Corrects meter {given.serial}")
        listed, replacing = {given.serial for given in statement.meters}, {given.service for given in new}
        for serial, meter in known.items():
            if serial not in listed and meter.service in replacing and meter.fitted_on < day and not meter.removed_on:
                if meter.pk:
                    check_no_later_read(meter, day)
                meter.removed_on = day
                notes.append(f"Removes meter {serial}")
        meters += [given.unsaved(self.point, day) for given in new]
        return notes + [f"Fits meter {given.serial}" for given in new]


def _correct(meter: Meter, given: NewMeter, day: date) -> bool:
    details = {name: getattr(given, name) for name in ("maker", "meter_type", "digits", "yearly_estimate_m3")}
    details = {name: value for name, value in details.items() if value not in (None, "", getattr(meter, name))}
    is_resized = given.size_mm not in (None, meter.size_on(day))
    if is_resized:
        meter.resize(given.size_mm, day)
    for name, value in details.items():
        setattr(meter, name, value)
    check_meter(meter)
    if meter.pk and "digits" in details:
        check_digits(meter)
    return is_resized or bool(details)
