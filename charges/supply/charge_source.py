"""What billing needs to know about primary charges: what is held or wrong, and where a line came from."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime, timedelta

from django.db.models import QuerySet
from django.urls import reverse

from charges.billing.checking import Finding, Scope
from charges.billing.models import Charge
from charges.billing.sources import CheckedSource, Evidence, Held, Metering, Origin, ScheduledCharge, Tenures
from charges.supply import operations
from charges.supply.book_checks import check_months
from charges.supply.charging.evidence import metering_of
from charges.supply.models import (
    SOURCE,
    Hold,
    Meter,
    Period,
    Read,
    Run,
    SupplyPoint,
    UnapprovedChange,
)
from charges.supply.models.services import service_name
from charges.supply.queries.descriptions import service_facts
from charges.supply.queries.links import paired_meters, paired_reads
from charges.supply.queries.names import name_for
from charges.supply.queries.own_days import adjustments_for
from charges.supply.queries.points import as_tenure, meters_for, period_on
from charges.supply.queries.tariffs import tariff_for
from portal.accounts.models import User, Wholesaler
from portal.core.months import last_day
from portal.core.wording import figure, long_date

MAX_REPORTED = 100


class PrimaryCharges(CheckedSource):
    name = SOURCE

    def price_waiting(self, *, wholesaler: Wholesaler, month: date, now: datetime) -> list[str]:
        operations.recharge_waiting(wholesaler=wholesaler, now=now)
        errors = _holds_up_to(wholesaler, month).filter(is_error=True)[:MAX_REPORTED]
        return [f"{_subject(hold)}: {hold.reason}" for hold in errors]

    def held(self, *, wholesaler: Wholesaler, month: date) -> Iterator[Held]:
        runs = Run.objects.filter(wholesaler=wholesaler, month=month)
        supplied = Period.objects.for_wholesaler(wholesaler.pk).filter(starts__lte=last_day(month))
        if not runs.exists() and supplied.exists():
            url = f"{reverse('supply:runs')}?month={month:%Y-%m}"
            yield Held(f"Primary charges for {month:%B %Y}", "The month has not been run.", url)
        for hold in _holds_up_to(wholesaler, month).iterator(100):
            yield Held(_subject(hold), hold.reason, hold.supply_point.get_absolute_url())

    def unfinished(self, *, wholesaler: Wholesaler, month: date) -> str:
        run = Run.objects.filter(wholesaler=wholesaler, month__lte=month).unfinished().first()
        return f"The run of primary charges for {run.month:%B %Y} has not finished." if run else ""

    def check(self, scope: Scope) -> Iterator[Finding]:
        return check_months(scope)

    def tenures(self, spids: Collection[str]) -> Tenures:
        """Items do not follow a change until it has passed the second-person rule."""
        periods = Period.objects.filter(supply_point__spid__in=spids).select_related("supply_point").defer("services")
        tenures: Tenures = {}
        for period in periods.order_by("starts"):
            point = period.supply_point
            tenures.setdefault((point.wholesaler_id, point.spid), []).append(as_tenure(period))
        changes = UnapprovedChange.objects.filter(supply_point__spid__in=spids, cause=None).select_related(
            "supply_point"
        )
        for change in changes.reverse():
            point = change.supply_point
            tenures[point.wholesaler_id, point.spid] = sorted(map(as_tenure, change.former(Period)))
        return tenures

    def origin(self, *, charge: Charge, user: User) -> Origin:
        point = SupplyPoint.objects.visible_to(user).filter(spid=charge.spid).first()
        if point is None:
            return Origin(f"Supply point {charge.spid}")
        service, period = charge.explanation.service, period_on(point, charge.starts_on)
        days = f"{long_date(charge.starts_on)} to {long_date(charge.ends_on)}"
        tariff = tariff_for(point.wholesaler, charge.starts_on, [service])
        facts = [("Service", service_name(service, tariff)), ("Days", days)]
        if period and user.retailer_id in (None, period.retailer_id):
            facts += [("Occupancy", period.status_label), *service_facts(point, period, service, tariff)]
        facts += _volume_facts(charge)
        evidence = [table for table in (_reads(point, charge, user), _adjustments(point, charge, user)) if table.rows]
        return Origin(f"{point.spid}, {name_for(point, user.retailer_id)}", point.get_absolute_url(), facts, evidence)

    def metering(self, *, charges: Sequence[ScheduledCharge], retailer_id: int) -> dict[int, Metering]:
        return metering_of(charges, retailer_id)


def _holds_up_to(wholesaler: Wholesaler, month: date) -> QuerySet[Hold]:
    holds = Hold.objects.for_wholesaler(wholesaler.pk).filter(tranche__month__lte=month)
    return holds.select_related("tranche", "supply_point").order_by("-tranche__month", "pk")


def _subject(hold: Hold) -> str:
    return f"{hold.supply_point.spid}, {hold.tranche.month:%B %Y}"


def _volume_facts(charge: Charge) -> list[tuple[str, str]]:
    """What stood between the reads and the volume when it was charged."""
    scheduled = ScheduledCharge(*(getattr(charge, name) for name in ScheduledCharge._fields))
    metering = metering_of([scheduled], charge.batch.retailer_id).get(charge.pk, Metering())
    facts = [("Taken off for sub-meters", f"{figure(metering.sub_meters_m3)} m³")] if metering.sub_meters_m3 else []
    if returned := metering.return_to_sewer_percent:
        facts.append(("Return to sewer", f"{returned.replace(';', '%;')}%"))
    return facts


def _reads(point: SupplyPoint, charge: Charge, user: User) -> Evidence:
    """The reads within the line's days, and the nearest on each side, as they stand today."""
    first, end = charge.starts_on, charge.ends_on + timedelta(1)
    rows = []
    measuring = [meter.pk for meter in meters_for(point, charge.explanation.service, first)]
    periods = list(Period.objects.visible_to(user).filter(supply_point=point))
    meters = Meter.objects.visible_to(user).filter(supply_point=point) | paired_meters(periods)
    for meter in meters.filter(pk__in=measuring).order_by("pk"):
        theirs = (
            Read.objects.visible_to(user).accepted() if meter.supply_point_id == point.pk else paired_reads(periods)
        )
        reads = list(theirs.filter(meter=meter).order_by("day"))
        before, after = [r for r in reads if r.day <= first][-1:], [r for r in reads if r.day >= end][:1]
        for read in (*before, *(r for r in reads if first < r.day < end), *after):
            note = "Recorded after this line was charged" if read.recorded_at > charge.batch.posted_at else ""
            rows.append([str(meter), long_date(read.day), figure(read.value), note])
        for stretch in meter.usage.filter(
            supply_point=meter.supply_point_id, is_estimate=True, starts__lt=end, until__gt=first
        ):
            rows.append([str(meter), f"From {long_date(max(stretch.starts, first))}", "", "Estimated"])
    return Evidence("Meter reads", ["Meter", "Date", "Read", "Note"], rows)


def _adjustments(point: SupplyPoint, charge: Charge, user: User) -> Evidence:
    adjustments = [
        each
        for each in reversed(adjustments_for(point, user))
        if each.first_day <= charge.ends_on and each.last_day >= charge.starts_on
    ]
    rows = [[long_date(a.first_day), long_date(a.last_day), figure(a.volume_m3), a.reason] for a in adjustments]
    return Evidence("Volume adjustments", ["From", "To", "m³", "Reason"], rows)
