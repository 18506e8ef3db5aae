"""The ends of a request: completion, the retailer's answer to it, and cancellation."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from charges.engine import FactFault, KnownFact, Status
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date, long_datetime
from workorders.facts import Facts, refuse_any
from workorders.models import Adjustment, Fault, Pricing, Quotation, Visit, WorkOrder
from workorders.moves import Move
from workorders.operations.charging import await_price, queue_pricing
from workorders.operations.clock import end_deferrals, start_clock
from workorders.operations.effects import take_effect
from workorders.operations.quotations import drop_proposed_quotation
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import begin_move, record
from workorders.operations.visits import new_visit, save_result
from workorders.pricing import Record, job_result, reads
from workorders.pricing.visits import CHARGED_FOR
from workorders.processes import Case
from workorders.queries.context import calendar_for, schedule_of
from workorders.queries.forecast import has_unrecorded_visit
from workorders.queries.progress import (
    booked_visit,
    cancellation_obstacle,
    case_of,
    made_visits,
    read_outcome,
    visit_rules,
)


@transaction.atomic
def complete_request(
    *,
    order: WorkOrder,
    facts: Mapping[str, object] | None = None,
    completed_on: date | None = None,
    surveyed_at: datetime | None = None,
    worked_at: datetime | None = None,
    update_supply_point: bool = True,
    text: str = "",
    files: Sequence[File] = (),
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Records the outcome, changes the supply point, and queues the pricing.

    `facts` are what was found, and override what was asked for. A visit still booked counts as made. `surveyed_at` and
    `worked_at` record visits that were made without a booking.
    """
    begin_move(order, Move.COMPLETE, actor=actor, seen=seen)
    today, calendar = timezone.localdate(now), calendar_for(order.wholesaler_id)
    _record_outcome(order, read_outcome(order, facts or {}))
    _record_last_visits(order, surveyed_at, worked_at, now)
    order.completed_on = _day_of_completion(order, completed_on or today, today)
    end_deferrals(order, today)
    drop_proposed_quotation(order, "The request was completed.", now)
    order.on_time = order.on_time is not False and order.completed_on <= order.due_on
    case = case_of(order)
    order.has_unrecorded_visit = has_unrecorded_visit(order, case, list(order.visits.all()), order.completed_on)
    _check_outcome(order, case)
    effect = take_effect(order, case, actor=actor, now=now) if update_supply_point else ""
    order.took_effect |= bool(effect)
    order.closes_on = calendar.add(today, settings.SLUICE_AUTO_CLOSE_BUSINESS_DAYS)
    await_price(order)
    record(
        order, Move.COMPLETE, actor=actor, now=now, summary=case.process.outcome_in_words(case), text=text, files=files
    )
    if effect:
        record(order, Move.TAKE_EFFECT, actor=None, now=now, summary=effect)
    queue_pricing([order.pk])
    return order


@transaction.atomic
def close_request(
    *, order: WorkOrder, text: str = "", actor: User | None, now: datetime, seen: int | None = None
) -> WorkOrder:
    begin_move(order, Move.CLOSE, actor=actor, seen=seen)
    record(order, Move.CLOSE, actor=actor, now=now, text=text)
    return order


@transaction.atomic
def reopen_request(
    *,
    order: WorkOrder,
    text: str,
    files: Sequence[File] = (),
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Reopens a request whose outcome the retailer disputes. Its charge stands until it is completed again."""
    begin_move(order, Move.DISAGREE, actor=actor, seen=seen)
    text = required_plain_text(text, "Say what you disagree with.")
    order.was_reopened, order.completed_on, order.closes_on = True, None, None
    order.pricing, order.hold_reason = Pricing.PRICED if order.batch_id else Pricing.NOT_DUE, ""
    start_clock(order, timezone.localdate(now), calendar_for(order.wholesaler_id))
    record(order, Move.DISAGREE, actor=actor, now=now, text=text, files=files)
    return order


@transaction.atomic
def cancel_request(
    *,
    order: WorkOrder,
    text: str,
    fault: str = Fault.WHOLESALER,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Cancels the request. Aborted visits are still charged, and a survey may be. `fault` says whose wish it was."""
    begin_move(order, Move.CANCEL, actor=actor, seen=seen)
    text = required_plain_text(text, "Say why it is cancelled.")
    if reason := cancellation_obstacle(order, actor):
        raise ConflictError(reason)
    fault = Fault.RETAILER if actor and actor.is_retailer else fault
    if visit := booked_visit(order):
        save_result(visit, Visit.Status.CANCELLED, fault=fault, cancelled_at=now)
    order.quotations.filter(status=Quotation.Status.OFFERED).update(status=Quotation.Status.WITHDRAWN)
    drop_proposed_quotation(order, "The request was cancelled.", now)
    end_deferrals(order, timezone.localdate(now))
    was_surveyed = fault in CHARGED_FOR and made_visits(order, Visit.Purpose.SURVEY)
    if was_surveyed and reads(schedule_of(order).tariff, order.service, KnownFact.CANCELLED_AFTER_SURVEY):
        order.outcome = {**order.outcome, KnownFact.CANCELLED_AFTER_SURVEY: True}
    if order.visits.exists() or order.adjustments.exists():
        await_price(order)
        queue_pricing([order.pk])
    record(order, Move.CANCEL, actor=actor, now=now, text=text)
    return order


def _record_outcome(order: WorkOrder, found: Facts) -> None:
    """Adds to any earlier outcome, less the answers that a revised decision has left behind."""
    earlier, order.outcome = order.outcome, {**order.outcome, **found}
    case = case_of(order)
    if earlier and (case.process.is_decision or not order.took_effect):
        for name in (earlier.keys() - found.keys()) & case.process.withdrawn_answers(case):
            del order.outcome[name]


def _record_last_visits(
    order: WorkOrder, surveyed_at: datetime | None, worked_at: datetime | None, now: datetime
) -> None:
    if visit := booked_visit(order):
        if timezone.localdate(visit.starts_at) > timezone.localdate(now):
            raise ConflictError(f"A visit is booked for {long_datetime(visit.starts_at)}. Cancel it first.")
        save_result(visit, Visit.Status.MADE)
    unbooked = (("surveyed_at", Visit.Purpose.SURVEY, surveyed_at), ("worked_at", Visit.Purpose.WORK, worked_at))
    for field, purpose, moment in unbooked:
        if moment and moment.date() > timezone.localdate(now):
            raise RefusalError("That day is in the future.", field=field)
        if moment:
            save_result(new_visit(order, purpose, moment, field=field), Visit.Status.MADE)


def _day_of_completion(order: WorkOrder, day: date, today: date) -> date:
    made = order.visits.filter(status=Visit.Status.MADE).values_list("starts_at", flat=True)
    earliest = max([order.clock_started_on, *map(timezone.localdate, made)])
    if not earliest <= day <= today:
        raise RefusalError(f"Give a day from {long_date(earliest)} up to today.", field="completed_on")
    return day


def _check_outcome(order: WorkOrder, case: Case) -> None:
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
