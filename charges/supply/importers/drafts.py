"""A supply point as a file would leave it: worked out in memory, and saved in sets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple, Self

from charges.engine import Occupancy, Tariff
from charges.supply.models import Connection, Meter, Period, Premises, SupplyPoint, Tranche
from charges.supply.models.bulk import Among
from charges.supply.models.services import Services, by_portal_code
from charges.supply.operations import NewMeter
from charges.supply.operations.changes import (
    check_day,
    finish_change,
    recharge_dependents,
    recharge_sites,
    snapshot,
    snapshot_of_nothing,
)
from charges.supply.operations.meter_terms import store_terms, terms_changes
from charges.supply.operations.meters import check_digits, check_meter, check_no_later_read
from charges.supply.operations.names import replace_former_names
from charges.supply.operations.points import period_changes, replace_periods
from charges.supply.operations.runs import queue_missed_months
from charges.supply.operations.usage import Metered, store_usage, work_out_usage
from charges.supply.queries.links import charges_by_site, dependents_of, timeline_for
from charges.supply.queries.tariffs import check_bulk_supply
from charges.supply.queries.usage import yearly_use_of
from charges.supply.register import history, meter_terms
from charges.supply.register.meter_terms import Timeline
from charges.supply.register.naming import Name
from charges.supply.watchers import tell_watchers
from portal.accounts.audit import Change
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.months import month_of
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


class _Before(NamedTuple):
    snapshot: str
    dependents: list[SupplyPoint]
    premises_id: int


def save_drafts(drafts: Sequence[Draft], *, actor: User | None, now: datetime) -> None:
    """Terms are saved after every meter, and nothing is charged again until then, since rows may name each other."""
    new: dict[int, list[Draft]] = defaultdict(list)
    changed: list[tuple[Draft, _Before]] = []
    for draft in drafts:
        if (point := draft.point).pk:
            dependents = dependents_of(point, draft.changed_since) if draft.changed_since else []
            changed.append((draft, _Before(snapshot(point, actor), dependents, point.premises_id)))
        else:
            new[draft.point.wholesaler_id].append(draft)
    for some in batched(drafts):
        premises = _premises_for(some)
        for draft in some:
            draft.point.premises = premises[draft.site]
        registered = [draft for draft in some if draft.point.pk]
        _save_new([draft for draft in some if not draft.point.pk])
        replace_former_names({draft.point: draft.names for draft in some})
        for draft in registered:
            _save_changed(draft)
    for some in batched(drafts):
        store_terms(each for draft in some for each in draft.terms)
    for draft, before in changed:
        _finish_change(draft, before, actor, now)
    for its_drafts in new.values():
        _finish_registering(its_drafts, actor)


def _finish_registering(drafts: Sequence[Draft], actor: User | None) -> None:
    """For one wholesaler's new supply points. An older one is recharged if they are its sub-meters or neighbours."""
    since, ids = min(draft.periods[0].starts for draft in drafts), {draft.point.pk for draft in drafts}
    queue_missed_months([draft.point for draft in drafts], since=since, actor=actor)
    if not Tranche.objects.filter(month__gte=month_of(since)).exists():
        return
    older_sites: set[int] = set()
    if charges_by_site(drafts[0].point.wholesaler_id, since):
        at_sites = SupplyPoint.objects.filter(Among("premises", {draft.point.premises_id for draft in drafts}))
        older_sites = {site for pk, site in at_sites.values_list("pk", "premises") if pk not in ids}
    for draft in drafts:
        point, day = draft.point, draft.periods[0].starts
        mains = (terms.main_meter for _, timeline in draft.terms for _, terms in timeline)
        if point.premises_id in older_sites or any(main and main.supply_point_id not in ids for main in mains):
            summary = f"registered by a file from {long_date(day)}"
            recharge_dependents(point, summary, since=day, before=snapshot_of_nothing(actor), actor=actor)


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
    meters = [meter for draft in drafts for meter in draft.meters]
    successors = [meter for meter in meters if meter.replaces]
    Meter.objects.bulk_create([meter for meter in meters if not meter.replaces])
    for meter in successors:  # One by one, as each needs the id of the one before.
        meter.save()
    store_usage(map(Metered, meters))


def _save_changed(draft: Draft) -> None:
    draft.point.save(update_fields=["premises"])
    _own(draft)
    replace_periods(draft.point, draft.periods)
    for meter in draft.meters:
        meter.save()
        work_out_usage(meter)


def _finish_change(draft: Draft, before: _Before, actor: User | None, now: datetime) -> None:
    point, summary = draft.point, ". ".join(["changed by a file", *draft.notes])
    finish_change(
        point,
        "changed",
        summary,
        since=draft.changed_since,
        changes=draft.changes,
        before=before.snapshot,
        former_dependents=before.dependents,
        actor=actor,
        now=now,
    )
    recharge_sites(point.wholesaler_id, {before.premises_id, point.premises_id}, actor=actor)


def _own(draft: Draft) -> None:
    for period in draft.periods:
        period.supply_point = draft.point
    for meter in draft.meters:
        meter.supply_point = draft.point
