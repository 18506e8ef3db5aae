"""The open requests that a draft tariff would have to price."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial

from django.utils import timezone

from charges.engine import Result, Status, Tariff
from charges.engine.pricing.planning import no_service
from charges.tariffs.publication import Link, Live
from portal.accounts.models import Wholesaler
from portal.core.batching import batched
from workorders.business_days import Calendar
from workorders.models import WorkOrder
from workorders.pricing import Record
from workorders.processes import Case, Site
from workorders.queries.context import calendar_for
from workorders.queries.estimates import records_ahead
from workorders.queries.forecast import forecast

BATCH_SIZE = 500


def open_requests(wholesaler: Wholesaler, first: date, last: date) -> Iterator[Live]:
    """A request is priced by the tariff of the day on which it was submitted."""
    starts, ends = (timezone.make_aware(datetime.combine(day, time())) for day in (first, last + timedelta(1)))
    orders = WorkOrder.objects.open().filter(wholesaler=wholesaler, submitted_at__gte=starts, submitted_at__lt=ends)
    calendar = calendar_for(wholesaler)
    for batch in batched(orders.select_related("supply_point").order_by("id").iterator(BATCH_SIZE), BATCH_SIZE):
        for record in records_ahead(batch):
            examples, price = partial(_link_to, record.order), partial(_worst_estimate, record, calendar)
            yield Live("open request", record.order.service, 1, examples, price, can_be_quoted=True)


def _link_to(order: WorkOrder) -> list[Link]:
    return [Link(order.reference, order.get_absolute_url())]


def _worst_estimate(record: Record, calendar: Calendar, tariff: Tariff) -> Result:
    """Of those under each finding that is still possible."""
    order, day = record.order, record.order.submitted_on
    if order.service not in tariff.services:
        return no_service(tariff, order.service)
    case = Case(Site(order.supply_point, day), tariff, tariff.services[order.service], order.known_facts, day)
    results = [each.result for each in forecast(case, record, calendar).outcomes]
    return max(results, key=lambda result: list(Status).index(result.status))
