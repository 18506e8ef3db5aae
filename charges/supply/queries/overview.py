"""What a supply point's page shows, cut to the days that the person may see."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from django.db.models import Sum

from charges.billing.queries.sums import SubjectSums, sums_of
from charges.billing.subjects import Subject
from charges.engine import Occupancy
from charges.supply.models import Meter, Period, Read, SupplyPoint, Usage
from charges.supply.models.services import service_name
from charges.supply.queries.descriptions import service_facts
from charges.supply.queries.own_days import meter_for
from charges.supply.queries.runs import primary_charges
from charges.supply.queries.tariffs import tariff_for
from charges.supply.queries.usage import supply_usage, volume_in
from portal.accounts.models import User
from portal.core.charts import Chart, bar_chart
from portal.core.months import add_months, last_day, month_of

MONTHS_SHOWN = 12


class ServiceShown(NamedTuple):
    code: str
    name: str
    facts: list[tuple[str, str]]


class PeriodShown(NamedTuple):
    period: Period
    services: list[ServiceShown]
    is_new_tariff: bool


def history_for(point: SupplyPoint, user: User) -> list[PeriodShown]:
    """The periods that the person may see, newest first."""
    periods = list(Period.objects.visible_to(user).filter(supply_point=point).select_related("retailer").reverse())
    tariff = tariff_for(point.wholesaler, periods[0].starts, periods[0].services)
    return [
        PeriodShown(
            period,
            [
                ServiceShown(s, service_name(s, tariff), service_facts(point, period, s, tariff))
                for s in sorted(period.services)
            ],
            earlier is None or earlier.services != period.services,
        )
        for period, earlier in zip_longest(periods, periods[1:])
    ]


def meters_with_last_read(point: SupplyPoint, user: User) -> list[tuple[Meter, Read | None]]:
    reads = Read.objects.visible_to(user).accepted().filter(meter__supply_point=point).order_by("day")
    last_reads = {read.meter_id: read for read in reads}
    meters = Meter.objects.visible_to(user).filter(supply_point=point).order_by("-fitted_on", "-pk")
    periods = list(point.periods.all())
    return [(meter_for(meter, periods, user.retailer_id), last_reads.get(meter.pk)) for meter in meters]


def charges_by_month(point: SupplyPoint, user: User) -> list[tuple[date, int]]:
    months = primary_charges(point, user).values_list("batch__month").annotate(pence=Sum("amount_pence"))
    return list(months.order_by("-batch__month")[:MONTHS_SHOWN])


def sums_by_month(point: SupplyPoint, user: User, month: date | None = None) -> list[SubjectSums]:
    """For each retailer that the person may see: the one month, or else the latest twelve, newest first."""
    months = [month] if month else [each for each, _ in charges_by_month(point, user)]
    charges = primary_charges(point, user).filter(batch__month__in=months).order_by("-batch__month", "batch__retailer")
    about = charges.values_list("batch__retailer", "batch__source", "batch__subject", "batch__month")
    return sums_of(
        Subject(point.wholesaler_id, retailer, source, name, point.spid, first)
        for retailer, source, name, first in about.distinct()
    )


def consumption_chart(point: SupplyPoint, periods: Sequence[Period], today: date) -> Chart | None:
    """The twelve months to today or, if the reads stopped more than a year ago, to the last of them."""
    usage = supply_usage(point)
    last = min(today - timedelta(1), max(period.until for period in periods) - timedelta(1))
    read_to = max((stretch.until for stretch in usage if not stretch.is_estimate), default=last)
    if (last - read_to).days > 365:
        last = read_to - timedelta(1)
    months = [add_months(month_of(last), back) for back in range(1 - MONTHS_SHOWN, 1)]
    volumes = [_volumes(usage, periods, month, min(last_day(month), last)) for month in months]
    if not any(map(any, volumes)):
        return None
    series = {
        "Measured": [measured or None for measured, _ in volumes],
        "Estimated": [estimated or None for _, estimated in volumes],
    }
    return bar_chart("Consumption by month", [f"{month:%b %y}" for month in months], series, suffix=" m³")


def _volumes(usage: Sequence[Usage], periods: Sequence[Period], first: date, last: date) -> tuple[Decimal, Decimal]:
    measured = estimated = Decimal(0)
    for period in periods:
        volume = volume_in(usage, max(first, period.starts), min(last, period.until - timedelta(1)))
        measured += volume.measured_m3
        estimated += volume.estimated_m3 if period.status is Occupancy.OCCUPIED else 0
    return measured, estimated
