"""A request's record, in words fit to show."""

from dataclasses import dataclass
from datetime import date

from django.conf import settings

from charges import engine
from charges.engine import KnownFact, Source
from portal.accounts.models import User
from portal.core.money import format_pounds
from portal.core.wording import count_of, long_datetime
from workorders.models import Visit, WorkOrder
from workorders.pricing import VisitRules
from workorders.processes import Question, vocabulary_for
from workorders.processes.register import new_service, proposed_facts
from workorders.queries.context import calendar_for, is_in_tariff, schedule_of
from workorders.queries.progress import case_of, visit_rules
from workorders.queries.switches import answers_for


def facts_shown(order: WorkOrder, user: User | None = None) -> list[tuple[str, str]]:
    """Each fact's label and value, with what was asked for where the desk found otherwise. A plain “no” is left out."""
    vocabulary = vocabulary_for(schedule_of(order).tariff, order.service)
    facts, outcome = answers_for(order, user)
    asked, known = (engine.read_answers(vocabulary, each)[0] for each in (facts, facts | outcome))
    case = case_of(order) if order.meter_id and is_in_tariff(order) else None
    shown = []
    for name, declared in vocabulary.items():
        if name not in known or (known[name] is False and not asked.get(name)):
            continue
        fact = case.process.reword(case, Question(declared)).fact if case else declared
        label, words = fact.label, engine.display_value(fact, known[name])
        if name == KnownFact.BAND:
            words = _band_in_words(order, str(known[name]))
        if name in asked and asked[name] != known[name]:
            words += f" (the request said: {engine.display_value(fact, asked[name])})"
        if fact.source is Source.VISIT and not order.is_field_job:
            label = "Wanted out of hours"
        shown.append((name != KnownFact.FINDING, fact.source is Source.DESK, label, words))
    return [(label, words) for *_, label, words in sorted(shown, key=lambda row: row[:2])]


def _band_in_words(order: WorkOrder, value: str) -> str:
    case = case_of(order)
    bands = case.tariff.bands_for(new_service(case), proposed_facts(case))
    return next((band.label for band in bands if band.value == value), value)


@dataclass(frozen=True)
class VisitRow:
    visit: Visit
    notes: list[str]


def visit_rows(order: WorkOrder) -> list[VisitRow]:
    if not (visits := list(order.visits.all())):
        return []
    rules = visit_rules(order)
    return [VisitRow(visit, _bearing_on_price(visit, rules)) for visit in visits]


def _bearing_on_price(visit: Visit, rules: VisitRules) -> list[str]:
    notes = ["Out of hours, at the retailer's request."] if rules.is_out_of_hours(visit) else []
    if visit.is_booked:
        notes.append(f"Free to cancel until {long_datetime(rules.notice_deadline(visit))}.")
    elif visit.status == Visit.Status.CANCELLED:
        notes.append("Cancelled with too little notice." if rules.failed(visit) else "Cancelled in time.")
    if rules.is_charged_as_aborted(visit):
        notes.append("Charged as an aborted visit.")
    elif payment := rules.payment_for(visit):
        notes.append(f"A missed appointment: the customer is owed {format_pounds(payment)}.")
    elif visit.fault:
        notes.append("Not charged.")
    return notes


@dataclass(frozen=True)
class ClockFace:
    headline: str
    tone: str
    days_used: int


def clock_face(order: WorkOrder, today: date) -> ClockFace | None:
    """How the request stands against its service level. None if it was rejected or cancelled."""
    left = calendar_for(order.wholesaler_id).between(order.completed_on or today, order.due_on)
    used = max(0, min(order.service_level_days, order.service_level_days - left))
    if order.completed_on:
        return ClockFace(*(("Completed on time", "green") if order.on_time else ("Completed late", "red")), used)
    if not order.is_open:
        return None
    if order.due_on < today and (order.breach_flagged or not order.clock_stopped):
        return ClockFace(f"Overdue by {count_of(-left, 'business day')}" if left else "Overdue", "red", used)
    if order.clock_stopped:
        return ClockFace("Clock stopped", "purple", used)
    headline = f"{count_of(left, 'business day')} left" if left else "Due today"
    return ClockFace(headline, "amber" if left <= settings.SLUICE_WARN_BUSINESS_DAYS else "teal", used)
