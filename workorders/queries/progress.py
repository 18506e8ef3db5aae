"""Where a request has got to, and what that allows."""

from collections.abc import Mapping
from datetime import date

from django.utils import timezone

from charges import engine
from charges.engine import FactFault, Finding, KnownFact, Source, Status
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from workorders.facts import Facts, read_facts, refuse_any
from workorders.models import Adjustment, Quotation, Visit, VisitReport, WorkOrder
from workorders.pricing import VisitRules, pricing_facts
from workorders.processes import REGISTRY, Case, Site, process_for, vocabulary_for
from workorders.queries.context import calendar_for, schedule_of
from workorders.queries.submissions import document_needed, work_service
from workorders.states import DONE


def booked_visits(order: WorkOrder) -> list[Visit]:
    """Soonest first. There is at most a survey and a visit for the work."""
    return [visit for visit in order.visits.all() if visit.is_booked]


def booked_visit(order: WorkOrder) -> Visit | None:
    """The soonest."""
    return next(iter(booked_visits(order)), None)


def made_visits(order: WorkOrder, purpose: Visit.Purpose) -> list[Visit]:
    return [visit for visit in order.visits.all() if visit.status == Visit.Status.MADE and visit.purpose == purpose]


def usual_day_of_work(order: WorkOrder) -> date | None:
    """The day of the last visit for the work or, with no such visit, the day of completion."""
    worked = (timezone.localdate(visit.starts_at) for visit in made_visits(order, Visit.Purpose.WORK))
    return max(worked, default=order.completed_on)


def day_of_work(order: WorkOrder) -> date | None:
    """The day from which it changes the register. A visit after it was reopened does not move that."""
    return order.worked_on or usual_day_of_work(order)


def quotation_with(order: WorkOrder, status: Quotation.Status) -> Quotation | None:
    return next((quotation for quotation in order.quotations.all() if quotation.status == status), None)


def proposed_adjustment(order: WorkOrder) -> Adjustment | None:
    return next((each for each in order.adjustments.all() if each.status == Adjustment.Status.PROPOSED), None)


def visit_rules(order: WorkOrder) -> VisitRules:
    return VisitRules(schedule_of(order).terms_for(order.service), calendar_for(order.wholesaler_id))


def possible_results(order: WorkOrder, more: Facts | None = None) -> list[engine.Result]:
    """The job's result under its finding or, until it has one, under each that has to be allowed for."""
    schedule = schedule_of(order)
    if not schedule.offers(order.service):
        return []
    facts = pricing_facts(schedule.tariff, {**order.known_facts, **(more or {})})
    if KnownFact.FINDING in facts:
        return [engine.price(schedule.tariff, order.service, facts)]
    outcomes = engine.outcomes(schedule.tariff, order.service, facts)
    # A fault is investigated first. Only if the customer turns out to have caused it is there more work to price.
    return [
        outcome.result
        for outcome in outcomes
        if schedule.tariff.meaning_of(outcome.finding) is not Finding.CUSTOMER_DAMAGE
    ]


def quotation_needed(order: WorkOrder, **more: bool) -> str:
    """Why the work has to wait for an accepted quotation, if it does."""
    if quotation_with(order, Quotation.Status.ACCEPTED):
        return ""
    results = possible_results(order, more)
    return next((result.message for result in results if result.status is Status.QUOTE_REQUIRED), "")


def check_work_may_start(order: WorkOrder, *, out_of_hours: bool) -> None:
    results = possible_results(order, {KnownFact.OUT_OF_HOURS: out_of_hours})
    if results and all(result.status is Status.REFUSED for result in results):
        raise RefusalError(results[0].message)
    if reason := quotation_needed(order, out_of_hours=out_of_hours):
        raise ConflictError(f"The work cannot start until the retailer accepts a quotation. {reason}")


def case_of(order: WorkOrder, day: date | None = None) -> Case:
    """The request against the register on `day`, which is by default the day of its submission."""
    tariff, site = schedule_of(order).tariff, Site(order.supply_point, day or order.submitted_on)
    return Case(site, tariff, work_service(tariff, order.service), order.known_facts, order.submitted_on, order)


def read_outcome(order: WorkOrder, given: Mapping[str, object]) -> Facts:
    """What the desk says it found. Only a field system's job, which has no visits, can state the facts of a visit."""
    vocabulary = vocabulary_for(schedule_of(order).tariff, order.service)
    facts = read_facts(vocabulary, given)
    if not order.is_field_job:
        derived = [name for name, value in facts.items() if value and vocabulary[name].source is Source.VISIT]
        message = "“{}” follows from the record of visits, and cannot be set."
        refuse_any([FactFault(name, message.format(vocabulary[name].label)) for name in derived])
    return facts


def cancellation_obstacle(order: WorkOrder, user: User | None) -> str:
    is_given_up = order.stop_reason and not order.took_effect and not (user and user.is_retailer)
    if order.was_reopened or (made_visits(order, Visit.Purpose.WORK) and not is_given_up):
        return "The work has been done, so the request cannot be cancelled."
    if order.raised_by_wholesaler and user and user.is_retailer:
        return "Only the wholesaler can cancel a request that it raised."
    booked = booked_visits(order)
    if booked and VisitReport.objects.filter(visit__in=booked, sent_at__isnull=False).exists():
        return "The technician has reported on a visit, so the desk has to record that first."
    return ""


def takes_visits(case: Case) -> bool:
    return service_takes_visits(case.tariff, case.service)


def service_takes_visits(tariff: engine.Tariff, service: engine.Service) -> bool:
    """Whether its requests can have visits. A paper process has none, unless this tariff charges for them."""
    names = {fact.name for fact in tariff.facts_of(service.code)}
    return process_for(service.process).has_visits or bool(names & {KnownFact.ABORTED, KnownFact.SITE_VISIT})


def expects_a_visit(case: Case) -> bool:
    """Whether somebody usually goes to the site, as they do not for a map or a check of the records."""
    if case.facts.get("desktop") and case.facts.get(KnownFact.SITE_VISIT, "none") == "none":
        return False
    return service_expects_visits(case.tariff, case.service)


def service_expects_visits(tariff: engine.Tariff, service: engine.Service) -> bool:
    if service.process in REGISTRY:
        return service_takes_visits(tariff, service)
    facts = (fact for fact in tariff.facts_of(service.code) if fact.name != KnownFact.LATE)
    return any(fact.source is Source.VISIT or fact.name == KnownFact.SITE_VISIT for fact in facts)


def is_deferred(order: WorkOrder, today: date) -> bool:
    """By a person's decision, rather than by waiting for the retailer's answer."""
    by_hand = (each for each in order.deferrals.all() if not each.automatic)
    return order.clock_stopped and any(each.ends_on is None or each.ends_on > today for each in by_hand)


def document_awaited(order: WorkOrder) -> str:
    needed = document_needed(order, order.facts)
    return needed if needed and not order.attachments.filter(internal=False).exists() else ""


def was_completed(order: WorkOrder) -> bool:
    """Whether a completion stands, even if the retailer disputes it."""
    return order.state in DONE or order.was_reopened
