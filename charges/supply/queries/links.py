"""How supply points depend on each other: pairs, sub-meters and shared sites."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from charges.engine import Per, is_discharge
from charges.supply.models import Meter, MeterPeriod, Period, Read, SupplyPoint
from charges.supply.register import spids
from charges.supply.register.meter_terms import Timeline, mains_in, timeline_of
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled
from portal.accounts.models import User
from portal.core.errors import RefusalError

# The id of a supply point's wholesaler, and its postcode.
Whereabouts = tuple[int, str]


class Pairing(NamedTuple):
    """Days on which a sewerage supply point is paired with this water one."""

    water_spid: str
    starts: date
    until: date


def dependents_of(point: SupplyPoint, since: date, *, with_site: bool = False) -> list[SupplyPoint]:
    """The other supply points whose charges from `since` rest on this one's meters or, `with_site`, its history."""
    links = MeterPeriod.objects.filter(supply_point=point, until__gt=since, main_meter__isnull=False)
    mains = dict(links.values_list("main_supply_point", "main_supply_point__spid"))
    paired = Period.objects.filter(paired_with__in=[point.spid, *mains.values()], until__gt=since)
    ids = {*mains, *paired.values_list("supply_point", flat=True)}
    if with_site:
        others = SupplyPoint.objects.filter(premises=point.premises_id).exclude(pk=point.pk)
        if (neighbours := set(others.values_list("pk", flat=True))) and charges_by_site(point.wholesaler_id, since):
            ids |= neighbours
    ids.discard(point.pk)
    return list(SupplyPoint.objects.filter(pk__in=ids).select_related("wholesaler").order_by("pk")) if ids else []


def charges_by_site(wholesaler_id: int, since: date) -> bool:
    years = TariffYear.objects.published().filter(wholesaler=wholesaler_id, kind=YearKind.WHOLESALE, ends__gte=since)
    return any(Per.SITE in program.counts for year in years for program in compiled(year).programs.values())


def check_pair(
    own_spid: str, spid: str, here: Whereabouts, there: Whereabouts | None, services: Iterable[str], actor: User | None
) -> None:
    """`there` is where the water supply point `spid` is, or None if there is no such one.

    Pairing shows its reads, so a person may pair with another wholesaler's only at the same postcode.
    """
    if not any(map(is_discharge, services)):
        message = (
            "Only sewerage, drainage or trade effluent is charged by a pair's meters. Give it on the sewerage SPID."
        )
    elif not spids.is_well_formed(spid):
        message = spids.not_a_spid(spid)
    elif spid == own_spid:
        message = "A supply point cannot be paired with itself. Give the water SPID."
    elif there is None or (actor and there[0] != here[0] and there[1] != here[1]):
        message = f"There is no supply point {spid}, of your own or of another wholesaler's at {here[1]}."
        message = f"{message} {spids.typing_warning(spid)}".strip()
    else:
        return
    raise RefusalError(message, field="paired_spid")


def pairings(periods: Iterable[Period]) -> list[Pairing]:
    return [Pairing(each.paired_with_id, each.starts, each.until) for each in periods if each.paired_with_id]


def paired_meters(periods: Iterable[Period]) -> QuerySet[Meter]:
    """The paired water supply points' meters that stood in these periods. The caller has scoped the periods."""
    which = Q(pk=None)
    for spid, starts, until in pairings(periods):
        which |= Q(Q(removed_on=None) | Q(removed_on__gt=starts), supply_point__spid=spid, fitted_on__lt=until)
    return Meter.objects.filter(which)


def meters_measuring(point: SupplyPoint) -> QuerySet[Meter]:
    """For its wholesaler's staff: its own meters, and those of any supply point that it has been paired with."""
    return Meter.objects.filter(supply_point=point) | paired_meters(point.periods.all())


def paired_reads(periods: Iterable[Period]) -> QuerySet[Read]:
    """Their accepted reads that open, fall in or close these periods."""
    which = Q(pk=None)
    for spid, starts, until in pairings(periods):
        which |= Q(meter__supply_point__spid=spid, day__range=(starts, until))
    return Read.objects.accepted().filter(which)


def timeline_for(meter: Meter) -> Timeline:
    return timeline_of(meter.periods.all())


def mains_of(meter: Meter, since: date) -> list[Meter]:
    return mains_in(meter, Meter.objects.filter(supply_point=meter.supply_point_id), timeline_for, since)
