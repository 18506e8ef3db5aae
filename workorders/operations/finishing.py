"""The ends of a request: completion, the retailer's answer to it, and cancellation."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from charges.engine import KnownFact
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_datetime
from workorders.facts import Facts
from workorders.models import Fault, Pricing, Quotation, Visit, WorkOrder
from workorders.moves import Move
from workorders.operations.binding import follow_meter
from workorders.operations.charging import await_price, queue_pricing
from workorders.operations.clock import end_deferrals, start_clock
from workorders.operations.effects import report_effect, take_effect
from workorders.operations.outcomes import (
    check_day_of_completion,
    check_outcome,
    is_before_reopening,
    is_on_time,
    record_outcome,
)
from workorders.operations.quotations import drop_proposed_quotation
from workorders.operations.rechecking import queue_recheck
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import begin_move, record
from workorders.operations.visits import new_visit, save_result
from workorders.pricing import reads
from workorders.pricing.visits import CHARGED_FOR
from workorders.processes.meters import NEW_SERIAL
from workorders.processes.turns import next_turn
from workorders.queries.context import calendar_for, schedule_of
from workorders.queries.forecast import has_unrecorded_visit
from workorders.queries.progress import (
    booked_visits,
    cancellation_obstacle,
    case_of,
    day_of_work,
    made_visits,
    usual_day_of_work,
)
from workorders.queries.reports import report_of
from workorders.queries.stops import StoppedError, stop_of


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
    `worked_at` record visits that were made without a booking. Completing it again amends the earlier completion.
    """
    begin_move(order, Move.COMPLETE, actor=actor, seen=seen)
    today, calendar, earlier = timezone.localdate(now), calendar_for(order.wholesaler_id), order.outcome
    booked, visits_before = booked_visits(order), [each.pk for each in order.visits.all()]
    if not order.took_effect:
        follow_meter(order)
    record_outcome(order, facts or {})
    _refuse_second_exchange(order, earlier)
    _record_unbooked_visits(order, surveyed_at, worked_at, now)
    _check_it_holds(order, today, only_bans=True)
    _record_booked_visits(booked, today)
    check_day_of_completion(order, day := completed_on or today, today)
    end_deferrals(order, today)
    drop_proposed_quotation(order, "The request was completed.", now)
    order.completed_on, order.on_time = day, is_on_time(order, day, was_late=order.on_time is False)
    if not (order.took_effect and order.worked_on) or worked_at or is_before_reopening(order, day):
        order.worked_on = min(usual_day_of_work(order) or day, day)
    if not order.was_reopened:
        order.before_completion = {
            "outcome": earlier,
            "due_on": order.due_on.isoformat(),
            "booked": [each.pk for each in booked],
            "unbooked": [each.pk for each in order.visits.exclude(pk__in=visits_before)],
        }
    if not order.took_effect:
        order.before_completion["turn"] = next_turn()
    case = case_of(order)
    order.has_unrecorded_visit = has_unrecorded_visit(order, case, list(order.visits.all()), day)
    check_outcome(order, case)
    order.leaves_register = not update_supply_point
    if update_supply_point or not case.process.changes_register:
        _check_it_holds(order, order.worked_on or day)
    effect = take_effect(order, case, actor=actor, now=now) if update_supply_point else ""
    order.closes_on, order.stop_reason = calendar.add(today, settings.SLUICE_AUTO_CLOSE_BUSINESS_DAYS), ""
    await_price(order)
    record(
        order, Move.COMPLETE, actor=actor, now=now, summary=case.process.outcome_in_words(case), text=text, files=files
    )
    report_effect(order, effect, now)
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
    order.worked_on = day_of_work(order)
    order.was_reopened, order.completed_on, order.closes_on = True, None, None
    order.pricing, order.hold_reason = Pricing.PRICED if order.batch_id else Pricing.NOT_DUE, ""
    start_clock(order, timezone.localdate(now), calendar_for(order.wholesaler_id))
    record(order, Move.DISAGREE, actor=actor, now=now, text=text, files=files)
    queue_recheck(order.supply_point.premises_id)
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
    """Cancels the request. Aborted visits are still charged, and a survey may be. `fault` says whose wish it was.

    Giving up a request that is stopped is nobody's fault.
    """
    begin_move(order, Move.CANCEL, actor=actor, seen=seen)
    text = required_plain_text(text, "Say why it is cancelled.")
    stop = stop_of(order, timezone.localdate(now))
    order.stop_reason = stop.reason if stop else ""
    if reason := cancellation_obstacle(order, actor):
        raise ConflictError(reason)
    fault = Fault.NOBODY if stop else Fault.RETAILER if actor and actor.is_retailer else fault
    order.stop_reason = ""
    for visit in booked_visits(order):
        save_result(visit, Visit.Status.CANCELLED, fault=fault, cancelled_at=now)
    order.quotations.filter(status=Quotation.Status.OFFERED).update(status=Quotation.Status.WITHDRAWN)
    drop_proposed_quotation(order, "The request was cancelled.", now)
    end_deferrals(order, timezone.localdate(now))
    was_surveyed = fault in CHARGED_FOR and made_visits(order, Visit.Purpose.SURVEY)
    if was_surveyed and reads(schedule_of(order).tariff, order.service, KnownFact.CANCELLED_AFTER_SURVEY):
        order.outcome = {**order.outcome, KnownFact.CANCELLED_AFTER_SURVEY: True}
    if order.batch_id or order.visits.exists() or order.adjustments.exists():
        await_price(order)
        queue_pricing([order.pk])
    record(order, Move.CANCEL, actor=actor, now=now, text=text)
    queue_recheck(order.supply_point.premises_id)
    return order


def _check_it_holds(order: WorkOrder, day: date, *, only_bans: bool = False) -> None:
    """An outcome that goes no further, such as “not upheld”, can be recorded whatever has changed."""
    stop = None if order.took_effect else stop_of(order, day)
    if stop is None or stop.may_complete or (only_bans and not stop.is_ban):
        return
    if (case := case_of(order)).process.proceeds(case):
        raise StoppedError(order, stop)


def _refuse_second_exchange(order: WorkOrder, earlier: Facts) -> None:
    """After another visit, another serial is likelier to be another meter than a correction of the first."""
    serials = {each.get(NEW_SERIAL.name) for each in (earlier, order.outcome)}
    visits = order.visits.filter(purpose=Visit.Purpose.WORK, status__in=[Visit.Status.MADE, Visit.Status.BOOKED])
    if (
        "fitted" in order.applied
        and len(serials) > 1
        and visits.filter(starts_at__date__gt=order.worked_on or date.max)
    ):
        raise RefusalError(
            f"{order} has already fitted meter {earlier.get(NEW_SERIAL.name)}. Keep that serial here. Then amend the "
            "completion if it was mistyped, or record a further exchange on the supply point's page.",
            field=NEW_SERIAL.name,
        )


def _record_unbooked_visits(
    order: WorkOrder, surveyed_at: datetime | None, worked_at: datetime | None, now: datetime
) -> None:
    unbooked = (("surveyed_at", Visit.Purpose.SURVEY, surveyed_at), ("worked_at", Visit.Purpose.WORK, worked_at))
    for field, purpose, moment in unbooked:
        if moment and moment.date() > timezone.localdate(now):
            raise RefusalError("That day is in the future.", field=field)
        if moment:
            save_result(new_visit(order, purpose, moment, field=field), Visit.Status.MADE)


def _record_booked_visits(visits: Sequence[Visit], today: date) -> None:
    for visit in visits:
        if timezone.localdate(visit.starts_at) > today:
            raise ConflictError(f"A visit is booked for {long_datetime(visit.starts_at)}. Cancel it first.")
        if (report := report_of(visit)) and report.status == Visit.Status.ABORTED:
            raise ConflictError(
                f"The technician says that the {str(visit).lower()} was aborted. Record that visit first."
            )
        save_result(visit, Visit.Status.MADE)
