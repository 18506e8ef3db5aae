"""A supply point as a file would leave it: worked out in memory, and saved in sets."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple, Self

from charges.engine import Occupancy, Tariff
from charges.supply.models import Connection, Meter, Period, Premises, SupplyPoint
from charges.supply.models.services import Services, by_portal_code
from charges.supply.operations import NewMeter
from charges.supply.operations.changes import check_day, finish_change, snapshot
from charges.supply.operations.meters import check_digits, check_meter, check_no_later_read
from charges.supply.operations.names import replace_former_names
from charges.supply.operations.points import period_changes, replace_periods
from charges.supply.operations.runs import queue_missed_months
from charges.supply.operations.usage import Metered, store_usage, work_out_usage
from charges.supply.register import history
from charges.supply.register.naming import Name
from charges.supply.watchers import tell_watchers
from portal.accounts.audit import Change
from portal.accounts.models import User
from portal.core.batching import batched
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

    def apply(self, statement: Statement) -> list[str]:
        """Says what the statement changed. If it is refused, it has changed nothing."""
        check_day(statement.day)
        if self.periods and statement.day < self.periods[0].starts:
            raise RefusalError(f"It is registered from {long_date(self.periods[0].starts)}, not before.", field="from")
        meters = list(map(copy, self.meters))
        notes = self._apply_meters(meters, statement) if statement.meters else []
        periods = self._periods_after(statement)
        if not history.same_history(self.periods, periods):
            notes.insert(0, f"{'Changes' if self.periods else 'Registers'} it from {long_date(statement.day)}")
            if self.periods:
                old, new = (next(p for p in each if statement.day < p.until) for each in (self.periods, periods))
                since = f"on {long_date(statement.day)}"
                self.changes |= {f"{name} {since}": change for name, change in period_changes(old, new).items()}
        if notes:
            self.periods, self.meters, self.notes = periods, meters, self.notes + notes
            self.changed_since = min(self.changed_since or date.max, statement.day)
        return notes

    def _periods_after(self, statement: Statement) -> list[Period]:
        day, changes = statement.day, {"retailer_id": statement.retailer_id, **STATUSES[statement.status]}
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


def save_drafts(drafts: Sequence[Draft], *, actor: User | None, now: datetime) -> None:
    new: dict[int, list[Draft]] = defaultdict(list)
    for draft in (draft for draft in drafts if not draft.point.pk):
        new[draft.point.wholesaler_id].append(draft)
    for some in batched(drafts):
        premises = _premises_for(some)
        for draft in some:
            draft.point.premises = premises[draft.site]
        registered = [draft for draft in some if draft.point.pk]
        _save_new([draft for draft in some if not draft.point.pk])
        replace_former_names({draft.point: draft.names for draft in some})
        for draft in registered:
            _save_changed(draft, actor, now)
    for its_drafts in new.values():
        since = min(draft.periods[0].starts for draft in its_drafts)
        queue_missed_months([draft.point for draft in its_drafts], since=since, actor=actor)


def _premises_for(drafts: Sequence[Draft]) -> dict[Site, Premises]:
    nearby = Premises.objects.filter(
        postcode__in={draft.site.postcode for draft in drafts}, name__in={draft.site.name for draft in drafts}
    )
    premises = {Site.of(each): each for each in nearby}
    for draft in drafts:
        if draft.site not in premises:
            was_protected = bool(draft.point.pk) and draft.point.premises.is_protected
            premises[draft.site] = Premises(**draft.site._asdict(), is_protected=was_protected)
        site = premises[draft.site]
        if draft.is_protected not in (None, site.is_protected):
            site.is_protected = bool(draft.is_protected)
            if site.pk:
                site.save(update_fields=["is_protected"])
                tell_watchers(site.pk)
    Premises.objects.bulk_create([each for each in premises.values() if not each.pk])
    return premises


def _save_new(drafts: Sequence[Draft]) -> None:
    SupplyPoint.objects.bulk_create([draft.point for draft in drafts])
    for draft in drafts:
        _own(draft)
    Period.objects.bulk_create([period for draft in drafts for period in draft.periods])
    meters = Meter.objects.bulk_create([meter for draft in drafts for meter in draft.meters])
    store_usage(map(Metered, meters))


def _save_changed(draft: Draft, actor: User | None, now: datetime) -> None:
    before = snapshot(draft.point, actor)
    draft.point.save(update_fields=["premises"])
    _own(draft)
    replace_periods(draft.point, draft.periods)
    for meter in draft.meters:
        meter.save()
        work_out_usage(meter)
    summary = ". ".join(["changed by a file", *draft.notes])
    finish_change(
        draft.point,
        "changed",
        summary,
        since=draft.changed_since,
        changes=draft.changes,
        before=before,
        actor=actor,
        now=now,
    )


def _own(draft: Draft) -> None:
    for period in draft.periods:
        period.supply_point = draft.point
    for meter in draft.meters:
        meter.supply_point = draft.point
