"""Fitting, exchanging, correcting and removing meters."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import TypedDict, Unpack

from django.db import transaction
from django.db.models import Q

from charges.supply.models import Meter, ReadStatus, SupplyPoint
from charges.supply.operations.changes import check_day, finish_change, lock, snapshot
from charges.supply.operations.meter_terms import GivenTerms, apply_terms, take_place
from charges.supply.operations.read_book import MAX_DIGITS
from charges.supply.operations.reads import record_read
from charges.supply.operations.usage import work_out_usage
from charges.supply.queries.points import period_nearest
from charges.supply.queries.tariffs import service_code_at
from charges.supply.queries.usage import readings_of, yearly_use_of
from charges.supply.register.metering import first_day_affected
from portal.accounts.audit import Change, field_changes
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date

LIMITS = {"size_mm": (1, 3000), "digits": (3, MAX_DIGITS), "yearly_estimate_m3": (0, 10**9)}

_TERMS = GivenTerms.__optional_keys__


class MeterDetails(TypedDict, total=False):
    serial: str
    maker: str
    size_mm: int | None
    meter_type: str
    digits: int | None
    yearly_estimate_m3: int | None


@dataclass(frozen=True, kw_only=True)
class NewMeter:
    serial: str
    size_mm: int | None = None
    digits: int | None = None
    maker: str = ""
    meter_type: str = ""
    yearly_estimate_m3: int | None = None
    service: str = ""
    first_read: Decimal | int | None = None
    # Its terms. Any that are left out are the usual ones, or those of the meter that it replaces.
    water_size_mm: int | None = None
    sewerage_size_mm: int | None = None
    return_percent: Decimal | None = None
    main_spid: str = ""
    main_meter_serial: str = ""

    @property
    def terms(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name in _TERMS and value not in (None, "")}

    def unsaved(self, point: SupplyPoint, day: date) -> Meter:
        check_day(day)
        details = {name: value for name, value in vars(self).items() if name not in ("first_read", *_TERMS)}
        meter = Meter(supply_point=point, fitted_on=day, **details)
        check_meter(meter)
        return meter


def check_meter(meter: Meter) -> None:
    meter.serial = meter.serial.strip()
    if not 1 <= len(meter.serial) <= 40:
        raise RefusalError("A meter needs a serial number, of up to 40 characters.", field="serial")
    for field in Meter._meta.fields:
        if (name := field.name) not in LIMITS or (value := getattr(meter, name)) is None:
            continue
        label, (least, most) = field.verbose_name, LIMITS[name]
        if not least <= Decimal(value) <= most or Decimal(value) % 1:
            raise RefusalError(f"The meter's {label} must be a whole number from {least} to {most:,}.", field=name)
        setattr(meter, name, int(Decimal(value)))


@transaction.atomic
def fit_meter(*, supply_point: SupplyPoint, meter: NewMeter, day: date, actor: User | None, now: datetime) -> Meter:
    """Adds a meter, and leaves the services as they are. `install_meter` also makes them metered."""
    lock(supply_point)
    before = snapshot(supply_point, actor)
    fitted = meter.unsaved(supply_point, day)
    fitted.service = service_code_at(supply_point, fitted.service, day)
    if day < (registered := period_nearest(supply_point, day).starts):
        raise RefusalError(f"{supply_point} was not registered until {long_date(registered)}.", field="day")
    check_serial_is_free(fitted)
    fitted.save()
    take_place(fitted)
    if meter.terms:
        apply_terms(fitted, day, meter.terms, actor)
    work_out_usage(fitted)
    if meter.first_read is not None:
        _read(fitted, day, meter.first_read, "first_read", actor=actor, now=now)
    summary = f"fitted meter {fitted} on {long_date(day)}"
    finish_change(supply_point, "meter_fitted", summary, since=day, before=before, actor=actor, now=now)
    return fitted


@transaction.atomic
def remove_meter(
    *, meter: Meter, day: date, final_read: Decimal | int | None = None, actor: User | None, now: datetime
) -> None:
    """Removes a meter. With no final read, the days since the last read stay estimated."""
    point = meter.supply_point
    lock(point)
    before = snapshot(point, actor)
    meter.refresh_from_db()
    if meter.removed_on:
        raise ConflictError(f"Meter {meter.serial} was removed on {long_date(meter.removed_on)}.")
    if day < meter.fitted_on:
        raise RefusalError(f"Meter {meter.serial} was not fitted until {long_date(meter.fitted_on)}.", field="day")
    check_day(day)
    check_no_later_read(meter, day)
    meter.removed_on = day
    meter.save(update_fields=["removed_on"])
    for newer in point.meters.filter(fitted_on=day, replaces=None).exclude(pk=meter.pk):
        take_place(newer)
    meter.reads.held().filter(day__gt=day).update(status=ReadStatus.REJECTED)
    work_out_usage(meter)
    if final_read is not None:
        _read(meter, day, final_read, "final_read", actor=actor, now=now)
    since = first_day_affected(readings_of(meter), day)
    finish_change(
        point,
        "meter_removed",
        f"removed meter {meter} on {long_date(day)}",
        since=since,
        before=before,
        actor=actor,
        now=now,
    )


@transaction.atomic
def exchange_meter(
    *,
    meter: Meter,
    new_meter: NewMeter,
    day: date,
    final_read: Decimal | int | None = None,
    actor: User | None,
    now: datetime,
) -> Meter:
    remove_meter(meter=meter, day=day, final_read=final_read, actor=actor, now=now)
    successor = successor_of(meter, new_meter)
    return fit_meter(supply_point=meter.supply_point, meter=successor, day=day, actor=actor, now=now)


def successor_of(meter: Meter, new_meter: NewMeter) -> NewMeter:
    """The new meter takes the old one's place, and its size, type and past use unless it is given its own."""
    estimate = yearly_use_of(meter) if new_meter.yearly_estimate_m3 is None else new_meter.yearly_estimate_m3
    size, kind = new_meter.size_mm or meter.size_mm, new_meter.meter_type or meter.meter_type
    return replace(new_meter, size_mm=size, meter_type=kind, service=meter.service, yearly_estimate_m3=estimate)


@transaction.atomic
def correct_meter(
    *, meter: Meter, day: date | None = None, actor: User | None, now: datetime, **details: Unpack[MeterDetails]
) -> None:
    """Corrects the details that are given. Days before `day` keep the size that they had."""
    point = meter.supply_point
    lock(point)
    before = snapshot(point, actor)
    meter.refresh_from_db()
    check_day(day := day or meter.fitted_on)
    size = meter.size_on(day)
    meter.resize(details.pop("size_mm", size), day)
    changes = field_changes(meter, details)
    if size != meter.size_on(day):
        changes["size (mm)"] = Change(size, meter.size_on(day))
    check_meter(meter)
    check_serial_is_free(meter)
    check_digits(meter)
    meter.save()
    work_out_usage(meter)
    summary = f"corrected meter {meter}"
    finish_change(
        point, "meter_corrected", summary, changes=changes, since=meter.fitted_on, before=before, actor=actor, now=now
    )


def check_no_later_read(meter: Meter, day: date) -> None:
    if later := meter.reads.accepted().filter(day__gt=day).first():
        message = f"Meter {meter.serial} has a later read, on {long_date(later.day)}. Reject that read first."
        raise RefusalError(message, field="day")


def check_serial_is_free(meter: Meter) -> None:
    same = meter.supply_point.meters.filter(serial=meter.serial, fitted_on__lt=meter.removed_on or date.max)
    if same.filter(Q(removed_on=None) | Q(removed_on__gt=meter.fitted_on)).exclude(pk=meter.pk).exists():
        raise RefusalError(f"Meter {meter.serial} is already fitted at {meter.supply_point}.", field="serial")


def check_digits(meter: Meter) -> None:
    values = list(meter.reads.accepted().order_by("day").values_list("value", flat=True))
    if meter.digits and max(values, default=0) >= 10**meter.digits:
        raise RefusalError(f"It has reads of more than {meter.digits} digits.", field="digits")
    if not meter.digits and values != sorted(values):
        raise RefusalError("Its register has passed zero, so its digits are needed.", field="digits")


def _read(meter: Meter, day: date, value: Decimal | int, field: str, *, actor: User | None, now: datetime) -> None:
    try:
        record_read(meter=meter, day=day, value=value, actor=actor, now=now)
    except RefusalError as refusal:
        raise RefusalError(refusal.message, field=field if refusal.field == "value" else refusal.field) from None
