"""How supply points depend on each other: pairs, sub-meters and shared sites."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from charges.engine import Per, is_discharge, is_metered, is_sewerage
from charges.supply.models import Connection, Meter, MeterPeriod, Period, Read, SupplyPoint
from charges.supply.models.bulk import Among
from charges.supply.models.services import service_name
from charges.supply.register import spids
from charges.supply.register.meter_terms import Timeline, mains_in, timeline_of
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.wording import long_date

# The id of a supply point's wholesaler, and its postcode.
Whereabouts = tuple[int, str]


class Pairing(NamedTuple):
    """Days on which a sewerage supply point is paired with this water one."""

    water_spid: str
    starts: date
    until: date


class _Claim(NamedTuple):
    """Days on which `spid` pays for a sewerage service on the meters of a supply point: its pair, or itself."""

    spid: str
    metered_at: str
    service: str
    starts: date
    until: date


def dependents_of(point: SupplyPoint, since: date) -> list[SupplyPoint]:
    """The other supply points whose charges from `since` rest on this one: by its meters, or by sharing its site."""
    links = MeterPeriod.objects.filter(supply_point=point, until__gt=since, main_meter__isnull=False)
    mains = dict(links.values_list("main_supply_point", "main_supply_point__spid"))
    paired = Period.objects.filter(paired_with__in=[point.spid, *mains.values()], until__gt=since)
    ids = {*mains, *paired.values_list("supply_point", flat=True)}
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


def measured_twice(histories: Mapping[str, Sequence[Period]]) -> dict[str, str]:
    """By SPID, why a new history would have two supply points pay for the same service on the same meters."""
    claims = [claim for spid, periods in histories.items() for period in periods for claim in _claims(spid, period)]
    by_meters = defaultdict(list)
    for claim in claims:
        by_meters[claim.metered_at, claim.service].append(claim)
    for waters in batched(sorted({claim.metered_at for claim in claims})):
        for column in ("paired_with", "supply_point__spid"):
            for period in Period.objects.filter(Among(column, waters)).select_related("supply_point"):
                spid = period.supply_point.spid
                for claim in () if spid in histories else _claims(spid, period):
                    by_meters[claim.metered_at, claim.service].append(claim)
    faults = {}
    for mine in claims:
        for other in by_meters[mine.metered_at, mine.service]:
            if other.spid != mine.spid and (day := max(mine.starts, other.starts)) < min(mine.until, other.until):
                what = f"{service_name(mine.service).lower()} on the meters of {mine.metered_at}"
                faults[mine.spid] = f"{other.spid} pays for {what} from {long_date(day)}. It would be billed twice."
    return faults


def check_measured_once(point: SupplyPoint, periods: Sequence[Period]) -> None:
    for message in measured_twice({point.spid: periods}).values():
        raise RefusalError(message)


def _claims(spid: str, period: Period) -> list[_Claim]:
    services = (code for code in period.services if is_metered(code) and is_sewerage(code))
    if period.connection == Connection.REMOVED:
        return []
    return [_Claim(spid, period.paired_with_id or spid, code, period.starts, period.until) for code in services]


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
