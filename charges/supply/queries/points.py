"""A supply point as it stood on a day."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Prefetch

from charges.billing.sources import Tenure
from charges.engine import TRADE_EFFLUENT, KnownFact, Supply, is_metered
from charges.supply.models import Connection, Meter, Period, SupplyPoint
from charges.supply.models.points import SupplyPointQuerySet
from charges.supply.models.services import StoredFacts
from charges.supply.register import spids
from charges.supply.register.measures import Measure
from charges.supply.register.meter_terms import MeterTerms, terms_on, timeline_of
from portal.accounts.models import Retailer, User
from portal.core.batching import batched
from portal.core.errors import RefusalError


def look_up(user: User, text: str) -> SupplyPoint:
    """The supply point with this SPID. Another party's is refused in the same words as one that does not exist."""
    return look_up_for(user, spids.clean(text), field="spid")


def look_up_for(actor: User | None, text: str, *, field: str) -> SupplyPoint:
    """The same for the operator too, and for a field of any name."""
    spid = spids.normalise(text)
    point = SupplyPoint.objects.for_actor(actor).select_related("premises", "wholesaler").filter(spid=spid).first()
    if point is None:
        raise RefusalError(unknown_spid(spid), field=field)
    return point


def points_by_spid(spids: Iterable[str], user: User | None) -> dict[str, SupplyPoint]:
    """Those of the SPIDs that `user` may see, with their history. With no user, those that exist."""
    points = with_history(SupplyPoint.objects.for_actor(user))
    return {point.spid: point for some in batched(set(spids)) for point in points.filter(spid__in=some)}


def unknown_spid(spid: str) -> str:
    if not spids.is_well_formed(spid):
        return spids.not_a_spid(spid)
    return f"There is no supply point {spid}. {spids.typing_warning(spid)}".strip()


def with_history(points: SupplyPointQuerySet) -> SupplyPointQuerySet:
    """Fetches all that the other functions here need, so that they make no further query."""
    periods = Prefetch("periods", Period.objects.select_related("retailer"))
    return points.select_related("premises", "wholesaler").prefetch_related(periods, "meters__periods")


def period_on(point: SupplyPoint, day: date) -> Period | None:
    """None before it was registered."""
    return next((period for period in point.periods.all() if period.starts <= day < period.until), None)


def period_nearest(point: SupplyPoint, day: date) -> Period:
    return period_on(point, day) or point.periods.all()[0]


def retailer_on(point: SupplyPoint, day: date) -> Retailer | None:
    period = period_on(point, day)
    return period.retailer if period else None


def meters_on(point: SupplyPoint, day: date) -> list[Meter]:
    """The meters in place, largest first."""
    return _in_place(point.meters.all(), day)


def _in_place(meters: Iterable[Meter], day: date) -> list[Meter]:
    fitted = [m for m in meters if m.fitted_on <= day and (m.removed_on is None or day < m.removed_on)]
    return sorted(fitted, key=lambda meter: (-(meter.size_on(day) or 0), meter.pk))


def meters_for(point: SupplyPoint, service: str, day: date) -> list[Meter]:
    """The meters that measure a service, largest first. A sewerage service's may be its paired supply point's."""
    return [meter for meter, _ in measured_by(point, service, day)]


def measured_by(point: SupplyPoint, service: str, day: date) -> list[tuple[Meter, MeterTerms]]:
    """The same, each with its terms on that day."""
    if not is_metered(service):
        return []
    measure, period = Measure.usual(service), period_on(point, day)
    meters = list(point.meters.all())
    if period and period.paired_with_id and measure.follows_pair:
        meters += Meter.objects.filter(supply_point__spid=period.paired_with_id).prefetch_related("periods")
    in_place = [(m, m.service, terms_on(timeline_of(m.periods.all()), day)) for m in _in_place(meters, day)]
    return [(meter, terms) for meter, _, terms in measure.chosen(in_place)]


def chargeable_sizes(point: SupplyPoint, service: str, day: date) -> list[int | None]:
    measure = Measure.usual(service)
    return [measure.size_of(meter.size_on(day), terms) for meter, terms in measured_by(point, service, day)]


def is_measured(point: SupplyPoint, day: date) -> bool:
    """Whether it has a meter, its own or its pair's, or a calculated discharge."""
    period = period_nearest(point, day)
    is_calculated = KnownFact.CALCULATED_DISCHARGE in period.services.get(TRADE_EFFLUENT, {})
    return is_calculated or bool(meters_on(point, day) or meters_for(point, Supply.METERED_WASTEWATER, day))


def facts_on(point: SupplyPoint, day: date) -> StoredFacts:
    """All that the register knows and a tariff might price by: every service's facts, and the largest meter's size."""
    facts: StoredFacts = {KnownFact.PROTECTED_PREMISES: point.premises.is_protected}
    if period := period_on(point, day):
        for service in sorted(period.services, reverse=True):
            facts |= {name: value for name, value in period.services[service].items() if not isinstance(value, list)}
        facts[KnownFact.STATUS] = period.status
    if (meters := meters_on(point, day)) and (size := meters[0].size_on(day)):
        facts[KnownFact.METER_SIZE] = str(size)
    return facts


def as_tenure(period: Period) -> Tenure:
    return Tenure(period.starts, period.retailer_id, period.connection == Connection.REMOVED)
