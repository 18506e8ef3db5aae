"""Finding the supply points whose use belongs in another band."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from charges import engine
from charges.engine import KnownFact, is_metered
from charges.supply.charging.supplies import rows_by_point
from charges.supply.models import (
    BandFinding,
    Connection,
    MeterPeriod,
    Period,
    Premises,
    ReviewHold,
    SupplyPoint,
    Usage,
    UsageRow,
)
from charges.supply.models.services import StoredFacts, by_portal_code
from charges.supply.queries.estimates import years_bill
from charges.supply.queries.runs import wholesaler_of_job
from charges.supply.queries.tariffs import reads_fact
from charges.supply.queries.usage import Volume, supply_usage, volume_in
from charges.supply.register.history import with_service
from charges.supply.register.metering import YEAR
from charges.tariffs.queries import compiled, tariff_in_force
from portal.accounts.models import User, Wholesaler
from portal.core.batching import batched
from portal.core.isolation import explain_failure
from portal.core.money import to_pence
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, task

# With fewer days of use than this to scale up, one season would decide the band.
MIN_DAYS = 90


class SupplyUse(NamedTuple):
    """One metered service at one supply point."""

    period: Period
    facts: StoredFacts
    volume: Volume

    @property
    def yearly_m3(self) -> Decimal:
        return self.volume.m3 * YEAR / self.volume.days if self.volume.days else Decimal(0)


@transaction.atomic
def start_band_review(*, wholesaler: Wholesaler, actor: User | None) -> Job:
    return enqueue(review_bands_job, key=wholesaler.code, wholesaler=wholesaler, actor=actor)


@task("supply.review_bands", "Review tariff bands", atomic=False)
def review_bands_job(job: Job, now: datetime) -> str:
    wholesaler = wholesaler_of_job(job)
    found = review_bands(wholesaler=wholesaler, today=timezone.localdate(now), report=job.report)
    return f"The review found {found:,} in the wrong band."


def review_bands(*, wholesaler: Wholesaler, today: date, report: Callable[[int, int], None] | None = None) -> int:
    """Replaces the wholesaler's findings, and says how many there now are. Premises that meet an error are held."""
    tariff = compiled(tariff_in_force(wholesaler, today))
    premises = list(Premises.objects.filter(wholesaler=wholesaler).order_by("pk").values_list("pk", flat=True))
    findings: list[BandFinding] = []
    holds: list[ReviewHold] = []
    done = 0
    for ids in batched(premises):
        points = SupplyPoint.objects.filter(premises__in=ids)
        stretches = Usage.objects.filter(supply_point__in=points, starts__lt=today, until__gt=today - timedelta(YEAR))
        usage: dict[int, Sequence[Usage | UsageRow]] = {**rows_by_point(UsageRow, stretches)}
        paired = Period.objects.on(today).filter(supply_point__in=points, paired_with__isnull=False)
        mains = MeterPeriod.objects.filter(main_supply_point__in=points)
        linked = {*paired.values_list("supply_point", flat=True), *mains.values_list("main_supply_point", flat=True)}
        for point in SupplyPoint.objects.filter(pk__in=linked).prefetch_related("periods"):
            usage[point.pk] = [*supply_usage(point), *(row for row in usage.get(point.pk, ()) if row.service)]
        for periods in _periods_by_premises(points, today):
            try:
                findings += list(_review_premises(tariff, periods, usage, today))
            except Exception as error:
                reason = explain_failure(periods[0].supply_point, error)
                holds += [
                    ReviewHold(wholesaler=wholesaler, supply_point=p.supply_point, reason=reason) for p in periods
                ]
        done += len(ids)
        if report:
            report(done, len(premises))
    with transaction.atomic():
        ReviewHold.objects.filter(wholesaler=wholesaler).delete()
        ReviewHold.objects.bulk_create(holds, batch_size=1000)
        BandFinding.objects.filter(wholesaler=wholesaler).delete()
        return len(BandFinding.objects.bulk_create(findings, batch_size=1000))


def _periods_by_premises(points: QuerySet[SupplyPoint], today: date) -> Iterable[list[Period]]:
    periods = Period.objects.on(today).filter(supply_point__in=points).exclude(connection=Connection.REMOVED)
    grouped = defaultdict(list)
    for period in periods.select_related("supply_point"):
        grouped[period.supply_point.premises_id].append(period)
    return grouped.values()


def _review_premises(
    tariff: engine.Tariff, periods: Sequence[Period], usage: Mapping[int, Sequence[Usage | UsageRow]], today: date
) -> Iterator[BandFinding]:
    by_service = defaultdict(list)
    for period in periods:
        rows = usage.get(period.supply_point_id, [])
        for service, facts in by_portal_code(period.services, tariff).items():
            if is_metered(service):
                own = [row for row in rows if row.service == service] or [row for row in rows if not row.service]
                volume = volume_in(own, today - timedelta(YEAR), today - timedelta(1))
                by_service[service].append(SupplyUse(period, facts, volume))
    for service, supplies in by_service.items():
        # A tariff that adds up a site's supply points is one that knows of satellites.
        is_added_up = reads_fact(tariff, service, KnownFact.SATELLITE)
        for together in [supplies] if is_added_up else [[supply] for supply in supplies]:
            yield from _findings(tariff, service, together, today)


def _findings(tariff: engine.Tariff, service: str, supplies: Sequence[SupplyUse], today: date) -> Iterator[BandFinding]:
    largest = max(supplies, key=lambda supply: supply.yearly_m3)
    if largest.volume.days < MIN_DAYS:
        return
    total = sum((supply.yearly_m3 for supply in supplies), Decimal(0))
    for supply in supplies:
        period, point = supply.period, supply.period.supply_point
        facts = supply.facts
        bands = tariff.bands_for(service, facts)
        band = next((band for band in bands if band.value == facts.get(KnownFact.BAND)), None)
        due = next((band for band in bands if band.covers(total)), None)
        # A band that is not chosen by volume, such as a special agreement, is not for review.
        if band is None or due is None or not band.is_by_volume or band.covers(total):
            continue
        is_satellite = supply is not largest
        moved = with_service({}, service, {**facts, KnownFact.BAND: due.value, KnownFact.SATELLITE: is_satellite})
        volume = round(supply.yearly_m3, 4)
        before, after = (years_bill(tariff, point, today, each, volume).net for each in ({service: facts}, moved))
        finding = BandFinding(
            wholesaler_id=point.wholesaler_id,
            retailer_id=period.retailer_id,
            supply_point_id=point.pk,
            period_id=period.pk,
            reviewed_on=today,
            service=service,
            band_label=band.label,
            due_band=due.value,
            due_band_label=due.label,
            is_satellite=is_satellite,
            yearly_m3=round(total),
            supply_points=len(supplies),
            days_known=largest.volume.days,
            change_pence=None if before is None or after is None else to_pence(after - before),
        )
        # A band too long to store fails here, for these premises alone.
        finding.clean_fields(exclude={"wholesaler", "retailer", "supply_point", "change_pence"})
        yield finding
