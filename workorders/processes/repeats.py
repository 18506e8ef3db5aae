"""The terms that limit when, and how often, any service can be asked for at a supply point."""

from datetime import date

from django.db.models import Max, Min, Q, QuerySet

from charges.engine import Terms
from charges.supply.models import SupplyPoint
from portal.core.months import add_months
from portal.core.wording import count_of, long_date
from workorders.models import WorkOrder
from workorders.states import DONE


def why_not_now(point: SupplyPoint, service: str, terms: Terms, day: date, order: WorkOrder | None) -> str:
    """Why a request made on `day` breaks one of these terms, if it does."""
    done = _done_besides(order, service)
    if terms.paid_once and _paid_at(point, done).exists():
        return "The wholesaler pays this only once, and it has already been claimed for these premises."
    if months := terms.registered_months:
        registered = point.periods.aggregate(first=Min("starts"))["first"]
        if registered and day < (earliest := add_months(registered, months)):
            since = f"The supply point must have been registered for {count_of(months, 'month')}."
            return f"{since} It can be asked for from {long_date(earliest)}."
    if months := terms.repeat_after_months:
        recent = done.filter(supply_point=point, completed_on__gt=add_months(day, -months))
        if last := recent.aggregate(last=Max("completed_on"))["last"]:
            since = f"This was done here within the last {count_of(months, 'month')}."
            return f"{since} It can be asked for again from {long_date(add_months(last, months))}."
    return ""


def paid_elsewhere(order: WorkOrder) -> WorkOrder | None:
    """Another request that has had this service's payment at the same premises."""
    return _paid_at(order.supply_point, _done_besides(order, order.service)).first()


def _done_besides(order: WorkOrder | None, service: str) -> QuerySet[WorkOrder]:
    """One that has been reopened keeps its price meanwhile."""
    done = WorkOrder.objects.filter(Q(state__in=DONE) | Q(was_reopened=True, net_pence__lt=0), service=service)
    return done.exclude(pk__in=[order.pk] if order else [])


def _paid_at(point: SupplyPoint, done: QuerySet[WorkOrder]) -> QuerySet[WorkOrder]:
    """One that has no price yet may be about to pay."""
    return done.filter(Q(net_pence__lt=0) | Q(net_pence=None), supply_point__premises=point.premises_id)
