"""The one estimate: what a request would be billed if it went ahead from its record. Nothing here queries."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone

from charges.engine import Finding, KnownFact, Result, Status, Tariff
from portal.core.money import format_pounds, to_pence
from portal.core.wording import count_of
from workorders.business_days import Calendar
from workorders.models import Quotation, Visit, WorkOrder
from workorders.pricing import CannotPriceError, Record, VisitRules, job_result, reads, statement
from workorders.pricing.ranges import PriceRange
from workorders.pricing.statement import abortive_charges, charged_as_aborted, visit_facts
from workorders.pricing.visits import is_work_made
from workorders.processes import Case
from workorders.processes.base import has_findings

NO_PRICE = {Status.QUOTE_REQUIRED: "by quotation", Status.REFUSED: "not offered", Status.INVALID: "no price yet"}


class Estimate(NamedTuple):
    """One finding's price. `surveyed` is its price if the survey takes a visit of its own, where that is more."""

    finding: str
    label: str
    result: Result
    surveyed: Result | None = None

    @property
    def condition(self) -> str:
        return f"if {self.label[:1].lower()}{self.label[1:]}"

    @property
    def figure(self) -> str:
        return NO_PRICE[self.result.status] if self.result.net is None else format_pounds(self.result.net)


@dataclass(frozen=True)
class Forecast:
    """The price under each finding still possible. `notes` say what it rests on, and what would add to it."""

    outcomes: Sequence[Estimate] = ()
    notes: Sequence[str] = ()

    @cached_property
    def range(self) -> PriceRange:
        pence = [to_pence(each.result.net) for each in self.outcomes if each.result.net is not None]
        highest = max(pence) if pence and len(pence) == len(self.outcomes) else None
        basis = " ".join(filter(None, [self._lead(), *self.notes]))
        if self.outcomes and not basis:
            basis = "It is the tariff's price for the job."
        return PriceRange(min(pence, default=None), highest, basis)

    def _lead(self) -> str:
        if len(self.outcomes) != 1:
            findings = "; ".join(f"{each.figure} {each.condition}" for each in self.outcomes)
            return findings and f"By what is found: {findings}."
        result = self.outcomes[0].result
        return f"It needs a quotation. {result.message}" if result.status is Status.QUOTE_REQUIRED else result.message


def forecast(
    case: Case,
    record: Record,
    calendar: Calendar,
    *,
    last_visits: Sequence[Visit] | None = None,
    completed_on: date | None = None,
) -> Forecast:
    """Booked visits count as made. Given `last_visits`, no more are to come, and it ends on `completed_on`."""
    rules, is_ending = VisitRules(case.terms, calendar), last_visits is not None or not record.order.is_open
    visits = [as_made(visit) for visit in (*record.visits, *(last_visits or ()))]
    ahead = replace(record, order=copy(record.order), visits=visits)
    outcomes, assumes_visit = [], False
    for finding, label in _findings(case):
        found = replace(case, facts={**case.facts, KnownFact.FINDING: finding})
        ahead.order.outcome = found.facts
        if record.order.is_open:
            ahead.order.has_unrecorded_visit = has_unrecorded_visit(record.order, found, visits, completed_on)
        result, surveyed = _whole_price(ahead, case.tariff, rules), None
        facts = visit_facts(ahead, rules)
        assumes_visit |= any(facts[name] != seen for name, seen in rules.facts_of_work(visits).items())
        if not (is_ending or facts[KnownFact.SEPARATE_SURVEY] or any(map(is_work_made, visits))):
            with_survey = replace(ahead, planned={KnownFact.SEPARATE_SURVEY: True})
            surveyed = _if_dearer(_whole_price(with_survey, case.tariff, rules), result)
        outcomes.append(Estimate(finding, label, result, surveyed))
    notes = [*_rests_on(record, case.tariff, rules), *_assumed(record.order, visits) * assumes_visit]
    if not is_ending:
        notes += [*_survey_would_add(outcomes), *_aborting_would_add(record, case.tariff, rules)]
    return Forecast(_merged_if_alike(outcomes), notes)


def first_forecast(case: Case) -> Forecast:
    """The estimate of a request that has not been submitted. It has no visits, so no calendar bears on it."""
    return forecast(case, new_record(case), Calendar())


def new_record(case: Case) -> Record:
    """The record of a request that has not been submitted."""
    return Record(WorkOrder(service=case.service.code, facts=case.facts))


def has_unrecorded_visit(order: WorkOrder, case: Case, visits: Sequence[Visit], completed_on: date | None) -> bool:
    """Whether the work takes a visit that is not among `visits`. With no day of completion, that is still to come.

    It does not if it was done during a survey: one on the day of completion, or one that left nothing more to do.
    """
    if order.was_reopened:
        return order.has_unrecorded_visit
    days = [timezone.localdate(visit.starts_at) for visit in visits if visit.status == Visit.Status.MADE]
    if not days or any(map(is_work_made, visits)):
        return not days
    return (completed_on is None or max(days) < completed_on) and _follows_a_survey(case)


def _follows_a_survey(case: Case) -> bool:
    process = case.process
    is_site_work = process.changes_register and not process.is_decision
    is_left_to_do = process.proceeds(case) and case.finding is not Finding.WORKING
    return is_left_to_do and (is_site_work or reads(case.tariff, case.service.code, KnownFact.SEPARATE_SURVEY))


def as_made(visit: Visit) -> Visit:
    if visit.is_booked:
        visit = copy(visit)
        visit.status = Visit.Status.MADE
    return visit


def _findings(case: Case) -> list[tuple[str, str]]:
    if not has_findings(case.tariff, case.service):
        return [("", "")]
    findings = [(choice.value, choice.label) for choice in case.finding_fact.choices]
    return [(value, label) for value, label in findings if value == case.facts.get(KnownFact.FINDING)] or findings


def _whole_price(record: Record, tariff: Tariff, rules: VisitRules) -> Result:
    try:
        lines = statement(record, tariff, rules.calendar)
    except CannotPriceError as refusal:
        job = job_result(record, tariff, rules)
        return Result(Status.INVALID, message=refusal.message) if job.is_priced else job
    return Result(Status.PRICED, sum((line.amount for line in lines), Decimal("0.00")), tuple(lines))


def _if_dearer(result: Result, than: Result) -> Result | None:
    return result if result.net is not None and than.net is not None and result.net > than.net else None


def _merged_if_alike(findings: list[Estimate]) -> list[Estimate]:
    """Findings that all come to the same lines are shown as one."""
    first = findings[0]
    is_alike = all((each.result, each.surveyed) == (first.result, first.surveyed) for each in findings)
    return [first] if is_alike else findings


def _rests_on(record: Record, tariff: Tariff, rules: VisitRules) -> Iterator[str]:
    if quotation := record.quotation:
        answer = "was accepted" if quotation.status == Quotation.Status.ACCEPTED else "is waiting for an answer"
        yield f"It follows quotation {quotation}, which {answer}."
    if aborted := charged_as_aborted(record, tariff, rules):
        yield f"It includes {count_of(len(aborted), 'aborted visit')}."


def _assumed(order: WorkOrder, visits: Sequence[Visit]) -> list[str]:
    taken = ["on a visit of its own, after the survey"] * any(visit.status == Visit.Status.MADE for visit in visits)
    taken += ["outside working hours, as requested"] * bool(order.facts.get(KnownFact.OUT_OF_HOURS))
    return [f"No visit for the work is on record, so it is priced as done {', and '.join(taken)}."] if taken else []


def _survey_would_add(outcomes: Sequence[Estimate]) -> Iterator[str]:
    extras = {(each.surveyed.net or 0) - (each.result.net or 0) if each.surveyed else 0 for each in outcomes}
    if most := max(extras):
        yield f"A separate survey visit adds {'up to ' * (len(extras) > 1)}{format_pounds(Decimal(most))}."


def _aborting_would_add(record: Record, tariff: Tariff, rules: VisitRules) -> Iterator[str]:
    charges = abortive_charges(record, tariff, rules)
    work, survey = (_abortive_words(charges.get(purpose)) for purpose in (Visit.Purpose.WORK, Visit.Purpose.SURVEY))
    if work:
        for_survey = f" For a survey, it adds {survey}." if survey and survey != work else ""
        yield f"A visit that is aborted, or cancelled late, adds {work}.{for_survey}"


def _abortive_words(result: Result | None) -> str:
    if result and result.status is Status.QUOTE_REQUIRED:
        return "a charge to be agreed"
    return format_pounds(result.net) if result and result.net else ""
