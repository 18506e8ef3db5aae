"""What completed work does to a supply point, from the day that it takes effect."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from charges.engine import KnownFact, is_metered, metered_form_of
from charges.supply.models import Connection, Meter, SupplyPoint, VolumeAdjustment
from charges.supply.models.services import GivenFacts, service_name
from charges.supply.operations.changes import check_day, finish_change, lock, snapshot
from charges.supply.operations.meters import NewMeter, fit_meter
from charges.supply.operations.points import change_supply_point
from charges.supply.queries.points import is_measured
from charges.supply.queries.tariffs import service_code_at, services_after, services_on
from charges.supply.register.history import with_service
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.wording import figure, long_date


@transaction.atomic
def install_meter(
    *, supply_point: SupplyPoint, meter: NewMeter, day: date, reason: str = "", actor: User | None, now: datetime
) -> Meter:
    """Fits a meter, and moves every unmeasured or assessed service to its metered tariff."""
    fitted = fit_meter(supply_point=supply_point, meter=meter, day=day, actor=actor, now=now)
    start_metering(supply_point=supply_point, day=day, reason=reason, actor=actor, now=now)
    return fitted


@transaction.atomic
def start_metering(
    *, supply_point: SupplyPoint, day: date, reason: str = "", actor: User | None, now: datetime
) -> None:
    """Moves every unmeasured or assessed service to its metered tariff."""
    lock(supply_point)
    services = services_on(supply_point, day)
    for service in {metered_form_of(service) for service in services} - services.keys():
        facts = services_after(supply_point, day, service, {KnownFact.METER_SIZE: None})[service]
        services = with_service(services, service, facts)
    reason = reason or "A meter was installed"
    change_supply_point(supply_point=supply_point, day=day, services=services, reason=reason, actor=actor, now=now)


def disconnect(
    *,
    supply_point: SupplyPoint,
    day: date,
    permanent: bool = False,
    reason: str = "",
    actor: User | None,
    now: datetime,
) -> None:
    """A permanent disconnection ends every charge. The tariff says what a temporary one pays."""
    connection = Connection.REMOVED if permanent else Connection.DISCONNECTED
    change_supply_point(supply_point=supply_point, day=day, connection=connection, reason=reason, actor=actor, now=now)


def reconnect(*, supply_point: SupplyPoint, day: date, reason: str = "", actor: User | None, now: datetime) -> None:
    connection = Connection.CONNECTED
    change_supply_point(supply_point=supply_point, day=day, connection=connection, reason=reason, actor=actor, now=now)


@transaction.atomic
def change_tariff(
    *,
    supply_point: SupplyPoint,
    day: date,
    service: str | None = None,
    facts: GivenFacts,
    reason: str = "",
    actor: User | None,
    now: datetime,
) -> None:
    """Changes the facts that are given, and keeps the rest. None or False clears one.

    `service` may be another way of charging the same supply, or a further service. With none, the facts are changed for
    every service that they concern. A retailer's application is first put to `check_backdating`.
    """
    lock(supply_point)
    check_day(day)
    needs_meter = service and is_metered(service_code_at(supply_point, service, day))
    if needs_meter and not (facts.get(KnownFact.CALCULATED_DISCHARGE) or is_measured(supply_point, day)):
        raise RefusalError(f"{supply_point} has no meter on {long_date(day)}.", field="service")
    services = services_after(supply_point, day, service, facts)
    change_supply_point(supply_point=supply_point, day=day, services=services, reason=reason, actor=actor, now=now)


@transaction.atomic
def grant_allowance(
    *,
    supply_point: SupplyPoint,
    first_day: date,
    last_day: date,
    volume_m3: Decimal,
    reason: str,
    service: str = "",
    services: Sequence[str] = (),
    reference: str = "",
    actor: User | None,
    now: datetime,
) -> VolumeAdjustment:
    """Takes a volume off those days, or adds it if it is negative. It replaces any earlier one with its `reference`.

    It is for `service`, or for each of `services`, or else for every metered service. The first's is returned.
    """
    lock(supply_point)
    if last_day < first_day:
        raise RefusalError("The period ends before it starts.", field="last_day")
    if abs(volume_m3) >= 10**9:
        raise RefusalError("The volume is too large.", field="volume_m3")
    for field, day in (("first_day", first_day), ("last_day", last_day)):
        check_day(day, field)
        if not is_measured(supply_point, day):
            raise RefusalError(f"{supply_point} had no meter on {long_date(day)}.", field=field)
    since, before = first_day, snapshot(supply_point, actor)
    if reference:
        earlier = supply_point.adjustments.filter(reference=reference)
        since = min([since, *earlier.values_list("first_day", flat=True)])
        earlier.delete()
    codes = dict.fromkeys(service_code_at(supply_point, each, first_day) for each in services or [service])
    litres = -round(volume_m3 * 1000)
    granted = [
        supply_point.adjustments.get_or_create(
            service=code,
            first_day=first_day,
            last_day=last_day,
            litres=litres,
            reason=reason[:200],
            reference=reference,
        )
        for code in codes
    ]
    of_what = f" of {' and '.join(service_name(code).lower() for code in codes)}" if all(codes) else ""
    summary = f"allowed {figure(volume_m3)} m³{of_what} from {long_date(first_day)} to {long_date(last_day)} ({reason})"
    if any(is_new for _, is_new in granted):
        finish_change(supply_point, "allowance", summary, since=since, before=before, actor=actor, now=now)
    return granted[0][0]


@transaction.atomic
def end_service(
    *, supply_point: SupplyPoint, service: str, day: date, reason: str = "", actor: User | None, now: datetime
) -> bool:
    lock(supply_point)
    services = services_on(supply_point, day)
    services.pop(service_code_at(supply_point, service, day), None)
    return change_supply_point(
        supply_point=supply_point, day=day, services=services, reason=reason, actor=actor, now=now
    )
