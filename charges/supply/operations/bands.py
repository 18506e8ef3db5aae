"""Finding the supply points whose use belongs in another band."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from charges import engine
from charges.engine import is_metered
from charges.supply import tasks
from charges.supply.models import BandFinding, Connection, Period, Premises, SupplyPoint, Usage
from charges.supply.queries.tariffs import years_bill
from charges.supply.queries.usage import Volume, volume_in
from charges.supply.register.history import with_service
from charges.supply.register.metering import YEAR
from charges.tariffs.queries import compiled, tariff_in_force
from portal.accounts.models import User, Wholesaler
from portal.core.batching import batched
from portal.core.money import to_pence
from portal.jobs.models import Job
from portal.jobs.operations import enqueue

# With fewer days of use than this to scale up, one season would decide the band.
FEWEST_DAYS = 90


class Supply(NamedTuple):
    """One metered service at one supply point."""

    period: Period
    volume: Volume

    @property
    def yearly_m3(self) -> Decimal:
        return self.volume.m3 * YEAR / self.volume.days if self.volume.days else Decimal(0)


@transaction.atomic
def start_band_review(*, wholesaler: Wholesaler, actor: User | None) -> Job:
    return enqueue(tasks.review_bands, key=wholesaler.code, wholesaler=wholesaler, actor=actor)


def review_bands(*, wholesaler: Wholesaler, today: date, report: Callable[[int, int], None] | None = None) -> int:
    """Replaces the wholesaler's findings, and says how many there now are."""
    tariff = compiled(tariff_in_force(wholesaler, today))
    premises = list(Premises.objects.filter(wholesaler=wholesaler).order_by("pk").values_list("pk", flat=True))
    findings: list[BandFinding] = []
    done = 0
    for ids in batched(premises):
        for (_, service), supplies in _supplies_at(ids, today).items():
            for together in [supplies] if _aggregates(tariff, service) else [[supply] for supply in supplies]:
                findings += _findings(tariff, service, together, today)
        done += len(ids)
        if report:
            report(done, len(premises))
    with transaction.atomic():
        BandFinding.objects.filter(wholesaler=wholesaler).delete()
        return len(BandFinding.objects.bulk_create(findings, batch_size=1000))


def _aggregates(tariff: engine.Tariff, service: str) -> bool:
    """A tariff that adds up a site's supply points is one that knows of satellites."""
    return service in tariff.services and any(fact.name == "satellite" for fact in tariff.facts_of(service))


def _supplies_at(premises: Sequence[int], today: date) -> dict[tuple[int, str], list[Supply]]:
    first, last = today - timedelta(YEAR), today - timedelta(1)
    points = SupplyPoint.objects.filter(premises__in=premises)
    usage = defaultdict(list)
    stretches = Usage.objects.filter(supply_point__in=points, starts__lte=last, until__gt=first)
    for stretch in stretches.values_list(*(field.attname for field in Usage._meta.fields), named=True):
        usage[stretch.supply_point_id].append(stretch)
    periods = Period.objects.on(today).filter(supply_point__in=points).exclude(connection=Connection.REMOVED)
    supplies = defaultdict(list)
    for period in periods.select_related("supply_point"):
        its_usage = usage[period.supply_point_id]
        for service in filter(is_metered, period.services):
            own = [s for s in its_usage if s.service == service] or [s for s in its_usage if not s.service]
            supplies[period.supply_point.premises_id, service].append(Supply(period, volume_in(own, first, last)))
    return supplies


def _findings(tariff: engine.Tariff, service: str, supplies: Sequence[Supply], today: date) -> Iterator[BandFinding]:
    largest = max(supplies, key=lambda supply: supply.yearly_m3)
    if largest.volume.days < FEWEST_DAYS:
        return
    total = sum((supply.yearly_m3 for supply in supplies), Decimal(0))
    for supply in supplies:
        period, point = supply.period, supply.period.supply_point
        facts = period.services[service]
        bands = tariff.bands_for(service, facts)
        band = next((band for band in bands if band.value == facts.get("band")), None)
        due = next((band for band in bands if band.covers(total)), None)
        # A band that is not chosen by volume, such as a special agreement, is not for review.
        if band is None or due is None or not band.is_by_volume or band.covers(total):
            continue
        is_satellite = supply is not largest
        moved = with_service({}, service, {**facts, "band": due.value, "satellite": is_satellite})
        volume = round(supply.yearly_m3, 4)
        before, after = (years_bill(tariff, point, today, each, volume).net for each in ({service: facts}, moved))
        yield BandFinding(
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
