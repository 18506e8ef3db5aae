"""How a meter is charged: its chargeable sizes, its return to sewer, and the main meter that it is a sub-meter of."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypedDict, Unpack

from django.db import transaction

from charges.supply.models import Meter, MeterPeriod
from charges.supply.operations.changes import check_day, finish_change, lock, snapshot
from charges.supply.queries.links import dependents_of, mains_of, timeline_for
from charges.supply.queries.points import look_up_for
from charges.supply.queries.reads import choose_main_meter
from charges.supply.register import meter_terms
from charges.supply.register.meter_terms import MeterTerms, Timeline, terms_on
from portal.accounts.audit import Change
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.wording import long_date


class GivenTerms(TypedDict, total=False):
    """None, or a blank SPID, goes back to the usual."""

    water_size_mm: int | None
    sewerage_size_mm: int | None
    return_percent: Decimal | None
    main_spid: str | None
    main_meter_serial: str | None


@transaction.atomic
def change_meter_terms(
    *, meter: Meter, day: date | None = None, actor: User | None, now: datetime, **given: Unpack[GivenTerms]
) -> bool:
    """Changes whatever is given from `day`, or for the meter's whole life. Says whether anything changed.

    Each holds until that same thing was next changed, and passes on to the meters that replace this one.
    """
    point = meter.supply_point
    lock(point)
    meter.refresh_from_db()
    check_day(day := day or meter.fitted_on)
    if meter.removed_on and day >= meter.removed_on and day > meter.fitted_on:
        raise RefusalError(f"Meter {meter.serial} was removed on {long_date(meter.removed_on)}.", field="day")
    day = max(day, meter.fitted_on)
    before, dependents, was = snapshot(point, actor), dependents_of(point, day), terms_on(timeline_for(meter), day)
    if not apply_terms(meter, day, given, actor):
        return False
    finish_change(
        point,
        "meter_terms_changed",
        f"changed how meter {meter} is charged from {long_date(day)}",
        since=day,
        changes=terms_changes(was, terms_on(timeline_for(meter), day)),
        before=before,
        former_dependents=dependents,
        actor=actor,
        now=now,
    )
    return True


def apply_terms(meter: Meter, day: date, given: Mapping[str, Any], actor: User | None) -> bool:
    """Checks and saves the terms of a meter whose supply point is locked. Says whether any were different."""
    changes = {name: given[name] for name in MeterTerms._fields if name in given}
    if given.get("main_spid"):
        main = look_up_for(actor, given["main_spid"], field="main_spid")
        changes["main_meter"] = choose_main_meter(meter, list(main.meters.all()), given.get("main_meter_serial"), day)
    elif given.get("main_meter_serial"):
        raise RefusalError("Give the SPID of the main meter too.", field="main_spid")
    elif "main_spid" in given:
        changes["main_meter"] = None
    meter_terms.check_terms(meter, changes, lambda each: mains_of(each, day))
    meters = list(Meter.objects.filter(supply_point=meter.supply_point_id))
    timelines = meter_terms.carried_on(meter, meters, timeline_for, day, changes)
    different = [(each, timeline) for each, timeline in timelines if timeline != timeline_for(each)]
    store_terms(different)
    return bool(different)


def take_place(new: Meter) -> None:
    """Lets a meter succeed one that was removed on the day of its fitting, and take on its terms."""
    if old := meter_terms.predecessor_of(new, list(Meter.objects.filter(supply_point=new.supply_point_id))):
        new.replaces = old
        new.save(update_fields=["replaces"])
        if not new.periods.exists():
            store_terms([(new, meter_terms.inherited(old, timeline_for(old), new))])


def store_terms(timelines: Iterable[tuple[Meter, Timeline]]) -> None:
    if timelines := list(timelines):
        MeterPeriod.objects.filter(meter__in=[meter.pk for meter, _ in timelines]).delete()
        MeterPeriod.objects.bulk_create(row for each in timelines for row in meter_terms.periods_of(*each))


def terms_changes(before: MeterTerms, after: MeterTerms) -> dict[str, Change]:
    """The old and new values, for the audit trail."""
    names = {field.name: str(field.verbose_name) for field in MeterPeriod._meta.fields}
    labels = (names[name] for name in MeterTerms._fields)
    return {label: Change(old, new) for label, old, new in zip(labels, before, after, strict=True) if old != new}
