"""Where a request has got to, and what that allows."""

from collections.abc import Mapping
from typing import Any

from charges import engine
from charges.engine import Status
from portal.core.errors import ConflictError, RefusalError
from workorders.models import Adjustment, Quotation, Visit, WorkOrder
from workorders.pricing import VisitRules, pricing_facts
from workorders.queries.context import calendar_for, schedule_of


def booked_visit(order: WorkOrder) -> Visit | None:
    return next((visit for visit in order.visits.all() if visit.is_booked), None)


def made_visits(order: WorkOrder, purpose: Visit.Purpose) -> list[Visit]:
    return [visit for visit in order.visits.all() if visit.status == Visit.Status.MADE and visit.purpose == purpose]


def quotation_with(order: WorkOrder, status: Quotation.Status) -> Quotation | None:
    return next((quotation for quotation in order.quotations.all() if quotation.status == status), None)


def proposed_adjustment(order: WorkOrder) -> Adjustment | None:
    return next((each for each in order.adjustments.all() if each.status == Adjustment.Status.PROPOSED), None)


def visit_rules(order: WorkOrder) -> VisitRules:
    return VisitRules(schedule_of(order).terms_for(order.service), calendar_for(order.wholesaler_id))


def possible_results(order: WorkOrder, more: Mapping[str, Any] | None = None) -> list[engine.Result]:
    """The job's result under its finding or, until it has one, under each that it could have."""
    schedule = schedule_of(order)
    if not schedule.offers(order.service):
        return []
    facts = pricing_facts(schedule.tariff, {**order.known_facts, **(more or {})})
    if "finding" in facts:
        return [engine.price(schedule.tariff, order.service, facts)]
    return [outcome.result for outcome in engine.outcomes(schedule.tariff, order.service, facts)]


def quotation_needed(order: WorkOrder, **more: Any) -> str:
    """Why the work has to wait for an accepted quotation, if it does."""
    if quotation_with(order, Quotation.Status.ACCEPTED):
        return ""
    results = possible_results(order, more)
    return next((result.message for result in results if result.status is Status.QUOTE_REQUIRED), "")


def check_work_may_start(order: WorkOrder, *, out_of_hours: bool) -> None:
    results = possible_results(order, {"out_of_hours": out_of_hours})
    if results and all(result.status is Status.REFUSED for result in results):
        raise RefusalError(results[0].message)
    if reason := quotation_needed(order, out_of_hours=out_of_hours):
        raise ConflictError(f"The work cannot start until the retailer accepts a quotation. {reason}")
