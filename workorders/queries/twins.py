"""Recognising one job that is known both as a request and from a field system's file."""

from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta

from workorders.models import WorkOrder
from workorders.states import State

# A retailer may use a reference again. Work finished further apart than this is another job.
SAME_JOB_WITHIN = timedelta(31)


class Twins:
    """Other work at the supply points of some orders, which need not be saved, read in two queries."""

    def __init__(self, orders: Collection[WorkOrder]) -> None:
        references = {order.retailer_reference.upper() for order in orders}
        self._by_number = WorkOrder.objects.in_bulk(references, field_name="reference")
        self._at_point = defaultdict(list)
        nearby = WorkOrder.objects.filter(supply_point__in={order.supply_point_id for order in orders})
        for each in nearby.exclude(state=State.CANCELLED).order_by("id"):
            self._at_point[each.supply_point_id, each.service].append(each)

    def request_for(self, job: WorkOrder) -> WorkOrder | None:
        """The request that a field job names, by its number or by the retailer's reference."""
        named = self._by_number.get(job.retailer_reference.upper())
        if named and named.wholesaler_id == job.wholesaler_id:
            return named
        requests = (each for each in self._beside(job) if not each.is_field_job)
        return next((each for each in requests if each.state != State.REJECTED and _is_same(job, each)), None)

    def job_for(self, request: WorkOrder) -> WorkOrder | None:
        """The field job that has already charged for a request's work, and for no other request's."""
        taken = {each.charged_as_id for each in self._beside(request)}
        jobs = (each for each in self._beside(request) if each.is_field_job and each.pk not in taken)
        return next((job for job in jobs if _is_same(job, request)), None)

    def likely(self, job: WorkOrder) -> WorkOrder | None:
        """Other work of the same kind there, asked for or finished on the same day."""
        alike = (each for each in self._beside(job) if each.state != State.REJECTED)
        return next(
            (o for o in alike if job.completed_on == o.completed_on or job.submitted_on == o.submitted_on), None
        )

    def _beside(self, order: WorkOrder) -> list[WorkOrder]:
        return [each for each in self._at_point[order.supply_point_id, order.service] if each != order]


def _is_same(job: WorkOrder, request: WorkOrder) -> bool:
    reference = job.retailer_reference.upper()
    if reference == request.reference:
        return True
    if reference != request.retailer_reference.upper():
        return False
    if not (job.completed_on and request.completed_on):
        return True
    return abs(job.completed_on - request.completed_on) <= SAME_JOB_WITHIN
