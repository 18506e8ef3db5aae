"""Binds released requests to their meters, and works out what their completions changed, so that it can be undone."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.db.models import Q
from django.utils import timezone

ENDED = ("completed", "closed", "cancelled", "rejected")
EXCHANGES, SIZED_BY_REGISTER = ("B3", "B5", "B7", "B10"), ("B3", "B5", "B10")
CONNECTIONS = ("I1", "I5", "I7", "I8", "I10", "I11")
WENT_NO_FURTHER = ("not_upheld", "impractical", "data_correct")


def upgrade_requests(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    database = schema_editor.connection.alias
    orders = apps.get_model("workorders", "WorkOrder").objects.using(database).exclude(channel="field_system")
    for order in _each(orders.filter(took_effect=True, applied={}, process__in=("B1", *EXCHANGES, *CONNECTIONS))):
        (_record_connection if order.process in CONNECTIONS else _record_meters)(order)
        order.leaves_register = not order.applied
        order.save(update_fields=["applied", "meter", "worked_on", "leaves_register"])
    for order in _each(orders.filter(process__in=("C1", *EXCHANGES), meter=None).exclude(state__in=ENDED)):
        _bind(order)
    had_nothing_to_change = Q(outcome__finding__in=WENT_NO_FURTHER) | (
        Q(process__in=("B3", "B5")) & ~Q(outcome__has_key="new_meter_serial")
    )
    unchanged = orders.filter(state__in=("completed", "closed"), took_effect=False)
    unchanged.exclude(pk__in=unchanged.filter(had_nothing_to_change).values("pk")).update(leaves_register=True)


def _each(orders: Any) -> Iterator[Any]:
    ids = list(orders.values_list("pk", flat=True))
    for start in range(0, len(ids), 500):
        some = orders.filter(pk__in=ids[start : start + 500])
        yield from some.prefetch_related("supply_point__meters", "supply_point__periods")


def _bind(order: Any) -> None:
    day, serial = timezone.localdate(order.submitted_at), order.facts.get("meter_serial", "").upper()
    meters = [
        meter
        for meter in order.supply_point.meters.all()
        if meter.fitted_on <= day and (not meter.removed_on or day < meter.removed_on)
        if serial in ("", meter.serial.upper())
    ]
    if len(meters) != 1:
        return
    order.meter, order.was_bound = meters[0], True
    typed, size = order.facts.get("meter_size_mm"), meters[0].size_mm
    if order.process in SIZED_BY_REGISTER and not order.was_reopened and typed and size and Decimal(typed) != size:
        order.facts |= {"meter_size_mm": str(size), "stated_meter_size_mm": typed}
    order.save(update_fields=["meter", "was_bound", "facts"])


def _record_meters(order: Any) -> None:
    facts, meters = order.facts | order.outcome, list(order.supply_point.meters.all())
    since = (meter for meter in meters if meter.fitted_on >= timezone.localdate(order.submitted_at))
    new = [meter for meter in since if meter.serial == facts.get("new_meter_serial")]
    if len(new) != 1:
        return
    day = new[0].fitted_on
    details = {"maker": facts.get("new_meter_maker", ""), "meter_type": facts.get("meter_type", "")}
    for detail, fact in (("size_mm", "meter_size_mm"), ("digits", "new_meter_digits")):
        details |= {detail: int(Decimal(facts[fact]))} if fact in facts else {}
    applied = {"fitted": new[0].pk, "details": details, "given": {"day": day.isoformat()}}
    taken = [(new[0], facts.get("opening_read", "0"))]
    if order.process == "B1":
        if not (change := _change_on(order, lambda period: period.starts == day)):
            return
        applied["services"] = {"day": day.isoformat(), "before": change[0].services, "after": change[1].services}
    else:
        old = [meter for meter in meters if meter.removed_on == day and meter != new[0]]
        old = [meter for meter in old if meter.serial == facts.get("meter_serial")] or old
        if len(old) != 1:
            return
        order.meter, applied["removed"] = old[0], old[0].pk
        taken += [(old[0], facts["closing_read"])] if "closing_read" in facts else []
    applied["reads"] = [read.pk for meter, value in taken for read in meter.reads.filter(day=day, value=Decimal(value))]
    order.applied, order.worked_on = applied, day


def _record_connection(order: Any) -> None:
    if change := _change_on(order, lambda period: period.reason.startswith(f"{order.reference}:")):
        before, after = change
        order.worked_on = after.starts
        made = {"day": after.starts.isoformat(), "before": before.connection, "after": after.connection}
        order.applied = {"connection": made}


def _change_on(order: Any, begins: Any) -> tuple[Any, Any] | None:
    """The period that the request began, after the one before it."""
    periods = sorted(order.supply_point.periods.all(), key=lambda period: period.starts)
    return next((pair for pair in pairwise(periods) if begins(pair[1])), None)


class Migration(migrations.Migration):
    dependencies = [("workorders", "0005_field_work")]

    operations = [migrations.RunPython(upgrade_requests, migrations.RunPython.noop)]
