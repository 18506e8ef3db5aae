"""What a request would cost, before it is priced, and what an H request would do to a year's bill."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from charges import engine
from charges.engine import KnownFact, Result, Status, Tariff
from portal.accounts.models import User
from portal.core.errors import RefusalError
from workorders.facts import Facts
from workorders.models import Channel, Visit, WorkOrder
from workorders.pricing import CannotPriceError, Record, VisitRules, job_result, pricing_facts, reads, statement
from workorders.pricing.statement import aborted_result
from workorders.processes import BillEffect, Case
from workorders.queries.context import schedule_of
from workorders.queries.progress import booked_visit, visit_rules


class Estimate(NamedTuple):
    """One finding's price. `surveyed` is its price if the survey takes a visit of its own, where that is more."""

    finding: str
    label: str
    result: Result
    surveyed: Result | None = None

    @property
    def condition(self) -> str:
        return f"if {self.label[:1].lower()}{self.label[1:]}"


def first_estimates(case: Case) -> list[Estimate]:
    """The price for each finding, of a request that has not been submitted."""
    code, facts = case.service.code, pricing_facts(case.tariff, case.facts)
    plain, surveyed = (
        engine.outcomes(case.tariff, code, {**facts, KnownFact.SEPARATE_SURVEY: yes}) for yes in (False, True)
    )
    pairs = zip(plain, surveyed, strict=True)
    return _merged_if_alike([Estimate(*one, _if_dearer(other.result, one.result)) for one, other in pairs])


def abortive_charge(case: Case) -> Decimal | None:
    code, facts = case.service.code, {**pricing_facts(case.tariff, case.facts), KnownFact.ABORTED: True}
    return engine.price(case.tariff, code, facts).net if reads(case.tariff, code, KnownFact.ABORTED) else None


class LateNotice(NamedTuple):
    """`charge` is None where the tariff leaves the figure to be agreed."""

    deadline: datetime
    charge: Decimal | None


def late_notice(order: WorkOrder, now: datetime, visits: Sequence[Visit] | None = None) -> LateNotice | None:
    """What the retailer would pay for calling off the booked visit now, if anything."""
    visit = visits[0] if visits else booked_visit(order)
    tariff, rules = schedule_of(order).tariff, visit_rules(order)
    if visit is None or now <= rules.notice_deadline(visit) or not reads(tariff, order.service, KnownFact.ABORTED):
        return None
    charge = aborted_result(Record.of(order), visit, tariff, rules).net
    return None if charge == 0 else LateNotice(rules.notice_deadline(visit), charge)


def _if_dearer(result: Result, than: Result) -> Result | None:
    return result if result.net is not None and than.net is not None and result.net > than.net else None


def _merged_if_alike(findings: list[Estimate]) -> list[Estimate]:
    """Findings that all come to the same lines are shown as one."""
    first = findings[0]
    is_alike = all((each.result, each.surveyed) == (first.result, first.surveyed) for each in findings)
    return [first] if is_alike else findings


def facts_of_visits(order: WorkOrder, last_visits: Sequence[Visit]) -> dict[str, bool]:
    """What the record of visits will say, which decides what else the desk is asked."""
    if order.channel == Channel.FIELD_SYSTEM:
        return {}
    rules, visits = visit_rules(order), _looking_ahead(order, last_visits).visits
    surveys = [visit for visit in visits if visit.purpose == Visit.Purpose.SURVEY]
    facts = {**rules.facts_of_work(visits), KnownFact.ABORTED_SURVEY: any(map(rules.is_charged_as_aborted, surveys))}
    return facts | rules.facts_of_surveys(visits) if order.outcome.get(KnownFact.CANCELLED_AFTER_SURVEY) else facts


def estimates(order: WorkOrder, *, facts: Facts | None = None, visits: Sequence[Visit] | None = None) -> list[Estimate]:
    """The whole price for each finding still possible. Given `visits`, they are the last, and no more are to come."""
    schedule = schedule_of(order)
    if schedule.gap or not schedule.offers(order.service):
        return []
    known = {**order.known_facts, **(facts or {})}
    findings = [(each.finding, each.label) for each in engine.outcomes(schedule.tariff, order.service, {})]
    still_possible = [
        (finding, label) for finding, label in findings if finding == known.get(KnownFact.FINDING)
    ] or findings
    record, rules = _looking_ahead(order, visits), visit_rules(order)
    outcomes = []
    for finding, label in still_possible:
        record.order.outcome = {**known, KnownFact.FINDING: finding}
        result, surveyed = _whole_price(record, schedule.tariff, rules), None
        if record.planned and not record.planned[KnownFact.SEPARATE_SURVEY]:
            with_survey = replace(record, planned={**record.planned, KnownFact.SEPARATE_SURVEY: True})
            surveyed = _if_dearer(_whole_price(with_survey, schedule.tariff, rules), result)
        outcomes.append(Estimate(finding, label, result, surveyed))
    return _merged_if_alike(outcomes)


def _whole_price(record: Record, tariff: Tariff, rules: VisitRules) -> Result:
    try:
        lines = statement(record, tariff, rules.calendar)
    except CannotPriceError as refusal:
        job = job_result(record, tariff, rules)
        return Result(Status.INVALID, message=refusal.message) if job.is_priced else job
    return Result(Status.PRICED, sum((line.amount for line in lines), Decimal("0.00")), tuple(lines))


def _looking_ahead(order: WorkOrder, last_visits: Sequence[Visit] | None) -> Record:
    record = Record.of(order)
    visits = [*map(copy, record.visits), *(last_visits or ())]
    for visit in visits:
        visit.status = Visit.Status.MADE if visit.is_booked else visit.status
    has_work = any(each.purpose == Visit.Purpose.WORK and each.status == Visit.Status.MADE for each in visits)
    planned = None
    if order.is_open and last_visits is None and not has_work:
        planned = {
            **visit_rules(order).facts_of_surveys(visits),
            KnownFact.OUT_OF_HOURS: bool(order.facts.get(KnownFact.OUT_OF_HOURS)),
        }
    return replace(record, order=copy(order), visits=visits, planned=planned)


def bill_effect(case: Case, today: date, user: User | None = None) -> BillEffect | None:
    """What the request would do to a year's bill. None if nothing, or if it would show another retailer's volumes."""
    try:
        effect = case.process.bill_effect(case, today) if case.process.proceeds(case) else None
    except RefusalError as refusal:
        effect = BillEffect(problem=refusal.message)
    if effect and user and user.retailer_id and case.site.point.periods.exclude(retailer=user.retailer_id).exists():
        return None
    return effect
