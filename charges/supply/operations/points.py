"""Registering a supply point, and the dated changes to it."""

from collections.abc import Sequence
from copy import copy
from datetime import date, datetime

from django.db import IntegrityError, transaction
from django.utils import timezone

from charges import engine
from charges.billing.operations.recurring import queue_item_corrections
from charges.engine import family_of
from charges.supply.models import Connection, Period, Premises, SupplyPoint
from charges.supply.models.services import GivenServices, Services, Stored, portal_code, service_name, stored_facts
from charges.supply.operations.changes import (
    check_day,
    finish_change,
    lock,
    lock_all,
    recharge_dependents,
    recharge_sites,
    snapshot,
    snapshot_of_nothing,
)
from charges.supply.operations.meters import NewMeter, fit_meter
from charges.supply.operations.names import replace_former_names
from charges.supply.operations.runs import queue_missed_months
from charges.supply.queries.links import check_measured_once, check_pair
from charges.supply.queries.names import all_names
from charges.supply.queries.points import period_nearest
from charges.supply.queries.tariffs import check_bulk_supply, faults_of, read_facts, tariff_for
from charges.supply.register import history, spids
from charges.supply.register.naming import name_on, renamed
from portal.accounts.audit import Change, field_changes
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import RefusalError
from portal.core.readers.words import tidy_postcode
from portal.core.wording import long_date


@transaction.atomic
def register_supply_point(
    *,
    spid: str,
    wholesaler: Wholesaler,
    retailer: Retailer,
    day: date,
    name: str,
    address: str,
    postcode: str,
    services: GivenServices,
    meters: Sequence[NewMeter] = (),
    is_protected: bool = False,
    is_vacant: bool = False,
    paired_spid: str = "",
    actor: User | None,
    now: datetime,
) -> SupplyPoint:
    """Supply points with the same name, address and postcode share their premises."""
    spid = spids.clean(spid)
    check_day(day)
    stored = _checked_services(wholesaler, services, day)
    premises, _ = Premises.objects.get_or_create(
        wholesaler=wholesaler, name=name, address=address, postcode=tidy_postcode(postcode)
    )
    if is_protected and not premises.is_protected:
        premises.is_protected = True
        premises.save(update_fields=["is_protected"])
    try:
        with transaction.atomic():
            point = SupplyPoint.objects.create(spid=spid, wholesaler=wholesaler, premises=premises)
    except IntegrityError:
        raise RefusalError(f"{spid} is already registered.", field="spid") from None
    paired = _checked_pair(point, paired_spid, stored, actor)
    period = point.periods.create(
        starts=day, retailer=retailer, is_vacant=is_vacant, services=stored, paired_with_id=paired, reason="Registered"
    )
    check_bulk_supply([period])
    check_measured_once(point, [period])
    summary = f"registered from {long_date(day)}{f', paired with {paired}' if paired else ''}"
    finish_change(point, "registered", summary, since=None, actor=actor, now=now)
    recharge_dependents(point, summary, since=day, before=snapshot_of_nothing(actor), actor=actor)
    for meter in meters:
        fit_meter(supply_point=point, meter=meter, day=day, actor=actor, now=now)
    queue_missed_months([point], since=day, actor=actor)
    return point


@transaction.atomic
def change_supply_point(
    *,
    supply_point: SupplyPoint,
    day: date,
    retailer: Retailer | None = None,
    is_vacant: bool | None = None,
    connection: Connection | None = None,
    services: GivenServices | None = None,
    paired_spid: str | None = None,
    reason: str = "",
    actor: User | None,
    now: datetime,
) -> bool:
    """Changes whatever is given from `day`, until that same thing was next changed. Says whether anything changed.

    A blank `paired_spid` ends a pairing.
    """
    lock(supply_point)
    periods = list(supply_point.periods.all())
    if day < periods[0].starts:
        raise RefusalError(f"{supply_point} was not registered until {long_date(periods[0].starts)}.", field="day")
    check_day(day)
    stored = None if services is None else _checked_services(supply_point.wholesaler, services, day)
    given = {"retailer_id": retailer and retailer.pk, "is_vacant": is_vacant, "connection": connection}
    changes: dict[str, object] = {
        name: value for name, value in {**given, "services": stored}.items() if value is not None
    }
    before = period_nearest(supply_point, day)
    if paired_spid is not None:
        changes["paired_with_id"] = _checked_pair(supply_point, paired_spid, stored or before.services, actor)
    after = history.changed(periods, day, changes, reason)
    if history.same_history(periods, after):
        return False
    check_bulk_supply(after)
    check_measured_once(supply_point, after)
    former = snapshot(supply_point, actor)
    replace_periods(supply_point, after)
    period = period_nearest(supply_point, day)
    summary = f"{_in_words(before, period)} from {long_date(day)}{f' ({reason})' if reason else ''}"
    changed = period_changes(before, period)
    finish_change(supply_point, "changed", summary, since=day, changes=changed, before=former, actor=actor, now=now)
    return True


@transaction.atomic
def change_premises(
    *,
    supply_point: SupplyPoint,
    name: str,
    address: str,
    postcode: str,
    is_protected: bool | None = None,
    only_this: bool = False,
    day: date | None = None,
    actor: User | None,
    now: datetime,
) -> None:
    """Changes them for all their supply points, or moves only this one. Details that other premises have join those.

    The name holds from `day` until it was next changed. With no day, it is the latest name, and a new one starts today.
    """
    together = SupplyPoint.objects.filter(premises__supply_points=supply_point)
    lock_all([supply_point.pk] if only_this else together.values_list("pk", flat=True))
    supply_point.refresh_from_db()
    old = supply_point.premises
    is_protected = old.is_protected if is_protected is None else is_protected
    moving = old.supply_points.filter(pk=supply_point.pk) if only_this else old.supply_points.all()
    names = {point: all_names(point) for point in moving.prefetch_related("former_names", "periods")}
    changes = {}
    if day and (was := name_on(names[supply_point], day)) != name:
        changes[f"name on {long_date(day)}"] = Change(was, name)
    if day or name != old.name:
        check_day(day := day or max(timezone.localdate(now), names[supply_point][-1].starts))
        names = {point: renamed(its_names, day, name) for point, its_names in names.items()}
    name, postcode = names[supply_point][-1].name, tidy_postcode(postcode)
    details = {"name": name, "address": address, "postcode": postcode, "is_protected": is_protected}
    changes = field_changes(copy(old), details) | changes
    premises, _ = Premises.objects.update_or_create(
        wholesaler=old.wholesaler,
        name=name,
        address=address,
        postcode=postcode,
        defaults={"is_protected": is_protected},
    )
    moving.update(premises=premises)
    recharge_sites(old.wholesaler_id, {old.pk, premises.pk}, actor=actor)
    for point in (supply_point, *names):
        point.premises = premises
    replace_former_names(names)
    Premises.objects.filter(pk=old.pk, supply_points=None).delete()
    finish_change(
        supply_point, "premises_changed", "changed the premises", changes=changes, since=None, actor=actor, now=now
    )


def _checked_pair(point: SupplyPoint, text: str, services: Services, actor: User | None) -> str | None:
    if not (spid := spids.normalise(text)):
        return None
    water = SupplyPoint.objects.filter(spid=spid).values_list("wholesaler", "premises__postcode").first()
    check_pair(point.spid, spid, (point.wholesaler_id, point.premises.postcode), water, services, actor)
    return spid


def _checked_services(wholesaler: Wholesaler, services: GivenServices, day: date) -> Services:
    """The services as the register keeps them, however their facts were spelt."""
    if not services:
        raise RefusalError("A supply point needs at least one service.", field="service")
    tariff = tariff_for(wholesaler, day, services)
    if len({family_of(portal_code(service, tariff)) for service in services}) < len(services):
        raise RefusalError("The same supply cannot be charged in two ways at once.", field="service")
    vocabulary, stored = tariff.facts if tariff else engine.VOCABULARY, {}
    for service, given in services.items():
        for fault in faults_of(tariff, service, facts := read_facts(tariff, given)):
            raise RefusalError(fault.message, field=fault.fact)
        stored[portal_code(service, tariff)] = stored_facts(engine.read_answers(vocabulary, facts)[0])
    return stored


def replace_periods(point: SupplyPoint, periods: Sequence[Period]) -> None:
    Period.objects.filter(supply_point=point).delete()
    for period in periods:
        period.pk = None
    Period.objects.bulk_create(periods)
    queue_item_corrections(point.wholesaler_id, point.spid)


def period_changes(before: Period, after: Period) -> dict[str, Change]:
    """The old and new values, for the audit trail."""
    changes = {"occupancy": Change(before.status_label, after.status_label)}
    if before.retailer_id != after.retailer_id:
        changes["retailer"] = Change(before.retailer, after.retailer)
    changes["paired with"] = Change(before.paired_with_id, after.paired_with_id)
    for service in sorted(before.services.keys() | after.services.keys()):
        was, now = before.services.get(service, {}), after.services.get(service, {})
        for fact in sorted(was.keys() | now.keys()):
            label = engine.VOCABULARY[fact].label if fact in engine.VOCABULARY else fact.replace("_", " ")
            changes[f"{label} of {service_name(service)}".lower()] = Change(
                _shown(was.get(fact)), _shown(now.get(fact))
            )
    return {name: change for name, change in changes.items() if change.old != change.new}


def _shown(value: Stored | None) -> str | bool | None:
    if isinstance(value, list):
        return "; ".join(
            ", ".join(f"{name.replace('_', ' ')} {each}" for name, each in entry.items()) for entry in value
        )
    return value


def _in_words(before: Period, after: Period) -> str:
    changes = []
    if before.retailer_id != after.retailer_id:
        changes.append(f"switched to {after.retailer}")
    if (before.is_vacant, before.connection) != (after.is_vacant, after.connection):
        changes.append(after.status_label.lower())
    if before.paired_with_id != after.paired_with_id:
        changes.append(f"paired with {after.paired_with_id}" if after.paired_with_id else "no longer paired")
    for service in sorted(before.services.keys() | after.services.keys()):
        was, now = before.services.get(service), after.services.get(service)
        if was != now:
            verb = "began" if was is None else "ended" if now is None else "changed tariff"
            changes.append(f"{service_name(service).lower()} {verb}")
    return ", ".join(changes)
