"""What a request would cost, before it is priced, and what an H request would do to a year's bill."""

from collections.abc import Sequence
from copy import copy
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils import timezone

from charges.engine import KnownFact
from portal.accounts.models import User
from portal.core.errors import RefusalError
from workorders.business_days import Calendar
from workorders.facts import Facts
from workorders.models import Quotation, Visit, WorkOrder
from workorders.pricing import Record, VisitRules, reads
from workorders.pricing.statement import aborted_result, abortive_charges, visit_facts
from workorders.processes import BillEffect, Case, Site, TermsCheck
from workorders.processes.notices import TariffNotice
from workorders.queries.context import Lookups, is_in_tariff, schedule_of
from workorders.queries.forecast import (
    Estimate,
    Forecast,
    as_made,
    first_forecast,
    forecast,
    has_unrecorded_visit,
    new_record,
)
from workorders.queries.progress import booked_visits, case_of, visit_rules


def forecast_of(
    order: WorkOrder,
    *,
    facts: Facts | None = None,
    visits: Sequence[Visit] | None = None,
    completed_on: date | None = None,
) -> Forecast:
    """A request's estimate. Given `visits`, they are the last, and it is completed on `completed_on`, or today."""
    day = None if visits is None else completed_on or timezone.localdate()
    return forecast_from(records_ahead([order])[0], Lookups(), facts=facts, visits=visits, completed_on=day)


def records_ahead(orders: Sequence[WorkOrder]) -> list[Record]:
    """A quotation that is waiting for its answer counts as accepted."""
    return Record.of_each(orders, quoted=(Quotation.Status.OFFERED, Quotation.Status.ACCEPTED))


def forecast_from(
    record: Record,
    lookups: Lookups,
    *,
    facts: Facts | None = None,
    visits: Sequence[Visit] | None = None,
    completed_on: date | None = None,
) -> Forecast:
    order, day = record.order, record.order.submitted_on
    schedule = lookups.schedule(order.wholesaler, day)
    if schedule.gap or not schedule.offers(order.service):
        return Forecast(notes=[schedule.gap or "The tariff no longer lists this service."])
    service, known = schedule.tariff.programs[order.service].service, {**order.known_facts, **(facts or {})}
    case = Case(Site(order.supply_point, day), schedule.tariff, service, known, day)
    return forecast(case, record, lookups.calendar(order.wholesaler_id), last_visits=visits, completed_on=completed_on)


def first_estimates(case: Case) -> list[Estimate]:
    return list(first_forecast(case).outcomes)


def estimates(order: WorkOrder, *, facts: Facts | None = None, visits: Sequence[Visit] | None = None) -> list[Estimate]:
    return list(forecast_of(order, facts=facts, visits=visits).outcomes)


def abortive_charge(case: Case) -> Decimal | None:
    result = abortive_charges(new_record(case), case.tariff, VisitRules(case.terms, Calendar())).get(Visit.Purpose.WORK)
    return result.net if result else None


class LateNotice(NamedTuple):
    """`charge` is None where the tariff leaves the figure to be agreed."""

    deadline: datetime
    charge: Decimal | None


def late_notice(order: WorkOrder, now: datetime, visits: Sequence[Visit] | None = None) -> LateNotice | None:
    """What the retailer would pay, if anything, for calling off `visits` now. By default, all that are booked."""
    tariff, rules = schedule_of(order).tariff, visit_rules(order)
    late = [visit for visit in visits or booked_visits(order) if now > rules.notice_deadline(visit)]
    if not (late and reads(tariff, order.service, KnownFact.ABORTED)):
        return None
    nets = [aborted_result(Record.of(order), visit, tariff, rules).net for visit in late]
    charge = None if None in nets else sum(filter(None, nets), Decimal(0))
    return None if charge == 0 else LateNotice(rules.notice_deadline(late[0]), charge)


def facts_of_visits(order: WorkOrder, last_visits: Sequence[Visit]) -> dict[str, bool]:
    """What the record of visits will say, which decides what else the desk is asked."""
    if order.is_field_job:
        return {}
    rules, visits = visit_rules(order), [as_made(visit) for visit in (*order.visits.all(), *last_visits)]
    ahead = Record(copy(order), visits)
    if order.is_open:
        ahead.order.has_unrecorded_visit = has_unrecorded_visit(order, case_of(order), visits, timezone.localdate())
    surveys = [visit for visit in visits if visit.purpose == Visit.Purpose.SURVEY]
    facts = {**visit_facts(ahead, rules), KnownFact.ABORTED_SURVEY: any(map(rules.is_charged_as_aborted, surveys))}
    return facts | rules.facts_of_surveys(visits) if order.outcome.get(KnownFact.CANCELLED_AFTER_SURVEY) else facts


def bill_effect(case: Case, today: date, user: User | None = None) -> BillEffect | None:
    """What the request would do to a year's bill. None if nothing, or if it would show another retailer's volumes."""
    if (
        user
        and user.retailer_id
        and any(each.retailer_id != user.retailer_id for each in case.site.point.periods.all())
    ):
        return None
    try:
        return case.process.bill_effect(case, today) if case.process.proceeds(case) else None
    except RefusalError as refusal:
        return BillEffect(problem=refusal.message)


class Outlook(NamedTuple):
    """All that is said of an open request's cost, on its page and in the API."""

    estimate: Forecast
    effect: BillEffect | None = None
    notice: TariffNotice | None = None
    terms_check: TermsCheck | None = None


def outlook_of(order: WorkOrder, user: User, today: date) -> Outlook:
    if not order.is_open:
        return Outlook(Forecast())
    if not is_in_tariff(order):
        return Outlook(forecast_of(order))
    case = case_of(order)
    notice = case.process.notice(case, order.retailer_id, today)
    return Outlook(forecast_of(order), bill_effect(case, today, user), notice, case.process.check_terms(case))
