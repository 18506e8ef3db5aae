"""A supply point as it stood on a day."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Prefetch

from charges.billing.sources import Tenure
from charges.engine import KnownFact, is_metered
from charges.supply.models import Connection, Meter, Period, SupplyPoint
from charges.supply.models.points import SupplyPointQuerySet
from charges.supply.models.services import StoredFacts
from charges.supply.register import spids
from portal.accounts.models import Retailer, User
from portal.core.batching import batched
from portal.core.errors import RefusalError


def look_up(user: User, text: str) -> SupplyPoint:
    """The supply point with this SPID. Another party's is refused in the same words as one that does not exist."""
    spid = spids.clean(text)
    point = SupplyPoint.objects.visible_to(user).select_related("premises", "wholesaler").filter(spid=spid).first()
    if point is None:
        raise RefusalError(unknown_spid(spid), field="spid")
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
    return points.select_related("premises", "wholesaler").prefetch_related(periods, "meters")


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
    fitted = [m for m in point.meters.all() if m.fitted_on <= day and (m.removed_on is None or day < m.removed_on)]
    return sorted(fitted, key=lambda meter: (-(meter.size_on(day) or 0), meter.pk))


def meters_for(point: SupplyPoint, service: str, day: date) -> list[Meter]:
    """A service's own meters, or else those that belong to no one service."""
    meters = meters_on(point, day) if is_metered(service) else []
    return [m for m in meters if m.service == service] or [m for m in meters if not m.service]


def facts_on(point: SupplyPoint, day: date) -> StoredFacts:
    """All that the register knows and a tariff might price by: every service's facts, and the largest meter's size."""
    facts: StoredFacts = {KnownFact.PROTECTED_PREMISES: point.premises.is_protected}
    if period := period_on(point, day):
        for service in sorted(period.services, reverse=True):
            facts |= period.services[service]
        facts[KnownFact.STATUS] = period.status
    if (meters := meters_on(point, day)) and (size := meters[0].size_on(day)):
        facts[KnownFact.METER_SIZE] = str(size)
    return facts


def as_tenure(period: Period) -> Tenure:
    return Tenure(period.starts, period.retailer_id, period.connection == Connection.REMOVED)
