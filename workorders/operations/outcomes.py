"""What completing a request and amending its completion share. The caller has begun the move."""

from collections.abc import Mapping
from datetime import date

from django.utils import timezone

from charges import engine
from charges.engine import FactFault, FactType, KnownFact, Status
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date
from workorders.facts import CLEARED, Facts, refuse_any, without_cleared
from workorders.models import Adjustment, Visit, WorkOrder
from workorders.operations.binding import point_at
from workorders.pricing import Record, job_result
from workorders.processes import Case, vocabulary_for
from workorders.processes.questions import METER_SERIAL
from workorders.queries.context import is_in_tariff, schedule_of
from workorders.queries.progress import case_of, read_outcome, visit_rules


def record_outcome(order: WorkOrder, given: Mapping[str, object]) -> None:
    """Adds to any earlier outcome. An answer goes if it is CLEARED, or if the revision leaves it no place."""
    found, earlier = read_outcome(order, without_cleared(dict(given))), order.outcome
    if order.meter_id or order.was_bound:
        if serial := found.pop(METER_SERIAL.name, None):
            point_at(order, serial)
        earlier = {name: value for name, value in earlier.items() if name != METER_SERIAL.name}
    order.outcome = {name: value for name, value in earlier.items() if given.get(name) is not CLEARED} | found
    if earlier and is_in_tariff(order) and not order.is_field_job:
        case = case_of(order)
        for name in (order.outcome.keys() - found.keys()) & case.process.withdrawn_answers(case):
            del order.outcome[name]


def changes_in_words(order: WorkOrder, before: Facts) -> dict[str, str]:
    """By name, a sentence for each fact that is no longer as it was."""
    vocabulary = vocabulary_for(schedule_of(order).tariff, order.service)
    was, now = (engine.read_answers(vocabulary, each)[0] for each in (before, order.known_facts))
    changes = {}
    for name, fact in vocabulary.items():
        old, new = (each.get(name, engine.default_of(fact)) for each in (was, now))
        if old != new:
            old_words, new_words = (engine.display_value(fact, each) for each in (old, new))
            old_words = old_words if old and fact.type is FactType.TEXT else old_words.lower()
            changes[name] = f"{fact.label}: {new_words} (was {old_words})."
    return changes


def check_day_of_completion(order: WorkOrder, day: date, today: date) -> None:
    """A request that was reopened may keep the true day of its first completion, whatever visits followed."""
    made = order.visits.filter(status=Visit.Status.MADE).values_list("starts_at", flat=True)
    visited = [timezone.localdate(each) for each in made]
    if is_before_reopening(order, day):
        visited = [each for each in visited if each < order.clock_started_on]
    if not (earliest := max([order.submitted_on, *visited])) <= day <= today:
        why = " A visit was made on that day." if earliest in visited and day < earliest else ""
        raise RefusalError(f"Give a day from {long_date(earliest)} up to today.{why}", field="completed_on")


def is_before_reopening(order: WorkOrder, day: date) -> bool:
    return order.was_reopened and day < order.clock_started_on


def is_on_time(order: WorkOrder, day: date, *, was_late: bool) -> bool:
    """Reopening starts a new clock, and does not forgive having missed the first."""
    if is_before_reopening(order, day) and (first_due := order.before_completion.get("due_on")):
        return day <= date.fromisoformat(first_due)
    return not was_late and day <= order.due_on


def check_outcome(order: WorkOrder, case: Case) -> None:
    """Refuses what the desk can put right now. A gap in the tariff is not that: it holds the work order later."""
    if KnownFact.FINDING in case.service.choices and not case.stated_finding:
        raise RefusalError("Say what was found.", field=KnownFact.FINDING)
    if case.process.proceeds(case):
        refuse_any(case.process.check_outcome(case))
    its_record = Record.of(order)
    result = job_result(its_record, case.tariff, visit_rules(order))
    refuse_any(result.faults)
    if result.status is Status.REFUSED:
        refuse_any([FactFault("", result.message)])
    if result.status is Status.QUOTE_REQUIRED and not its_record.approved(Adjustment.Kind.AGREED):
        raise ConflictError(f"This job needs a quotation that the retailer has accepted. {result.message}")
