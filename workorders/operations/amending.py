"""Amending and undoing a completion. The register and the charges end as if it had been right the first time."""

from collections.abc import Mapping
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from charges.engine import KnownFact, Source
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date, long_datetime
from workorders.facts import CLEARED, Facts, refuse_any
from workorders.models import Pricing, Visit, WorkOrder
from workorders.moves import Move
from workorders.operations.binding import follow_meter
from workorders.operations.charging import reprice, reprice_after_change
from workorders.operations.clock import reset_due_date
from workorders.operations.effects import report_effect, take_effect, undo_effect
from workorders.operations.outcomes import changes_in_words, check_day_of_completion, is_on_time, record_outcome
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import begin_move, record
from workorders.operations.visits import new_visit, save_result
from workorders.pricing import Record, job_result
from workorders.processes import vocabulary_for
from workorders.processes.questions import METER_SERIAL
from workorders.processes.register import sentences
from workorders.processes.repeats import paid_elsewhere
from workorders.queries.context import is_in_tariff, schedule_of, terms_of
from workorders.queries.forecast import has_unrecorded_visit
from workorders.queries.progress import (
    booked_visits,
    case_of,
    day_of_work,
    made_visits,
    usual_day_of_work,
    visit_rules,
    was_completed,
)
from workorders.queries.stops import StoppedError, case_for_checks
from workorders.queries.switches import is_in_own_days, register_answers
from workorders.states import DONE, State

SAY_WHY = "Say why. The retailer will see it."


@transaction.atomic
def amend_completion(
    *,
    order: WorkOrder,
    facts: Mapping[str, object] | None = None,
    completed_on: date | None = None,
    worked_at: datetime | None = None,
    update_supply_point: bool | None = None,
    text: str,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Changes whatever is given. A blank fact clears that answer, and `worked_at` moves or adds the visit for the work.

    By default the supply point follows, unless the completion left it as it was.
    """
    begin_move(order, Move.AMEND, actor=actor, seen=seen)
    text = required_plain_text(text, SAY_WHY)
    before, usual_day = order.known_facts, usual_day_of_work(order)
    said = [_move_the_visit(order, worked_at, now), _redate(order, completed_on, timezone.localdate(now))]
    follow_day(order, usual_day)
    record_outcome(order, {name: CLEARED if value in (None, "") else value for name, value in (facts or {}).items()})
    if update_supply_point is not None and not order.is_field_job:
        said.append("The supply point now follows it." * (update_supply_point and order.leaves_register))
        order.leaves_register = not update_supply_point
    record_revision(order, Move.AMEND, before, said=sentences(*said), text=text, actor=actor, now=now)
    return order


def record_revision(
    order: WorkOrder, move: Move, before: Facts, *, said: str = "", text: str, actor: User | None, now: datetime
) -> None:
    """Records a change to a locked request's record, and makes the register and the ledger follow it."""
    changes, private = changes_in_words(order, before), {*register_answers(order), METER_SERIAL.name}
    if not (changes or said):
        raise RefusalError("Nothing has been changed.")
    if (
        order.state in DONE
        and not order.is_field_job
        and (KnownFact.FINDING in changes or (said and move == Move.AMEND))
    ):
        # Whether the work took a visit of its own goes by what was found, and when.
        visits = list(order.visits.all())
        order.has_unrecorded_visit = has_unrecorded_visit(order, case_of(order), visits, order.completed_on)
    effect = _follow_on_register(order, actor, now)
    # Reads and serials go with the change to the supply point, which a retailer sees only for its own days.
    on_site = sentences(*(words for name, words in changes.items() if name in private))
    summary = sentences(said, *(words for name, words in changes.items() if name not in private))
    summary = sentences(summary, _new_notice(order, timezone.localdate(now)) if changes else "")
    record(order, move, actor=actor, now=now, summary=summary or "The details recorded on site.", text=text)
    _check_relied_on(order)
    report_effect(order, sentences(on_site, effect), now)
    _refuse_second_payment(order)
    reprice_after_change(order, reason=text, actor=actor, now=now)


def follow_day(order: WorkOrder, usual_day: date | None) -> None:
    """Moves the day of the work, if the visit or the completion that gave it has moved from `usual_day`."""
    if order.state in DONE and (day := usual_day_of_work(order)) != usual_day:
        order.worked_on = day


@transaction.atomic
def undo_completion(
    *,
    order: WorkOrder,
    update_supply_point: bool = True,
    text: str,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Takes back the change to the supply point and the charge, and puts the request back in hand on its old clock.

    A job from a field system has no earlier life to go back to, and is cancelled.
    """
    begin_move(order, Move.UNDO, actor=actor, seen=seen)
    text = required_plain_text(text, SAY_WHY)
    if not was_completed(order):
        raise ConflictError(f"{order} has no completion to undo.")
    if relying := WorkOrder.objects.filter(supply_point=order.supply_point_id, charged_as=order).first():
        raise ConflictError(f"{relying} is the same job, and is charged as this one. Undo that first.")
    is_own, effect = is_in_own_days(order), ""
    if update_supply_point and order.took_effect:
        effect = undo_effect(order, case_of(order), actor=actor, now=now)
    if not order.is_field_job:
        _put_back_in_hand(order, timezone.localdate(now))
    order.pricing, order.hold_reason = Pricing.NOT_DUE, ""
    if not order.batch_id:
        order.net_pence = order.tariff_year = None
    state = State.VISIT_SCHEDULED if booked_visits(order) else None
    record(order, Move.UNDO, actor=actor, now=now, text=text, to=state)
    if order.is_field_job:
        record(order, Move.CANCEL, actor=actor, now=now)
    _check_relied_on(order)
    report_effect(order, effect, now, is_own=is_own)
    if order.batch_id:
        reprice(order, reason=text, actor=actor, now=now)
    return order


def _move_the_visit(order: WorkOrder, worked_at: datetime | None, now: datetime) -> str:
    visit = next(reversed(made_visits(order, Visit.Purpose.WORK)), None)
    if worked_at is None or (visit and visit.starts_at.replace(second=0, microsecond=0) == worked_at):
        return ""
    if order.is_field_job:
        raise RefusalError("A job from a field system has no visits.", field="worked_at")
    if timezone.localdate(worked_at) > timezone.localdate(now):
        raise RefusalError("That day is in the future.", field="worked_at")
    moved = new_visit(order, Visit.Purpose.WORK, worked_at, field="worked_at")
    if visit:
        visit.starts_at, visit.ends_at = worked_at, worked_at + (visit.ends_at - visit.starts_at)
    save_result(visit or moved, Visit.Status.MADE, note=visit.note if visit else "")
    order.worked_on = timezone.localdate(worked_at)
    return f"The visit for the work was on {long_datetime(worked_at)}."


def _redate(order: WorkOrder, day: date | None, today: date) -> str:
    was = order.completed_on or today
    check_day_of_completion(order, day := day or was, today)
    if day == was:
        return ""
    is_late_otherwise = order.on_time is False and was <= order.due_on
    order.completed_on, order.on_time = day, is_on_time(order, day, was_late=is_late_otherwise)
    return f"Completed on {long_date(day)} (was {long_date(was)})."


def _follow_on_register(order: WorkOrder, actor: User | None, now: datetime) -> str:
    if order.state not in DONE or order.leaves_register or order.is_field_job:
        return ""
    if not is_in_tariff(order):
        return ""
    case = case_of(order)
    if not case.process.can_apply(order):
        if case.process.changes_register:
            raise RefusalError(f"{order} kept no record of its change. Correct that on the supply point's page.")
        refuse_any(case.process.check_outcome(case))
        return ""
    if case.process.proceeds(case):
        refuse_any(case.process.check_outcome(case))
        stop = None if order.took_effect else case.process.stop(case_for_checks(order, day_of_work(order)))
        if stop and not stop.may_complete:
            raise StoppedError(order, stop)
    return take_effect(order, case, actor=actor, now=now)


def _check_relied_on(order: WorkOrder) -> None:
    if is_in_tariff(order):
        (case := case_of(order)).process.check_relied_on(case)


def _refuse_second_payment(order: WorkOrder) -> None:
    """A claim that earned nothing cannot be amended into a payment that another has had since."""
    if order.state in DONE and terms_of(order).paid_once and (other := paid_elsewhere(order)):
        was_paid = (order.net_pence or 0) < 0
        if not was_paid and (job_result(Record.of(order), schedule_of(order).tariff, visit_rules(order)).net or 0) < 0:
            raise ConflictError(f"This is paid only once, and {other} has had it. Undo that first.")


def _new_notice(order: WorkOrder, today: date) -> str:
    """A change of tariff that the wholesaler corrects is notified afresh."""
    if not is_in_tariff(order):
        return ""
    case = case_of(order)
    return str(case.process.notice(case, order.retailer_id, today) or "") if case.process.proceeds(case) else ""


def _put_back_in_hand(order: WorkOrder, today: date) -> None:
    before = order.before_completion
    order.outcome = before.get("outcome", _without_findings(order))
    order.visits.filter(pk__in=before.get("unbooked", ())).delete()
    for visit in order.visits.filter(pk__in=before.get("booked", ()), status=Visit.Status.MADE):
        if not order.visits.filter(purpose=visit.purpose, status=Visit.Status.BOOKED).exists():
            order.visits.filter(pk=visit.pk).update(status=Visit.Status.BOOKED)
    order.before_completion, order.applied = {}, {}
    order.completed_on = order.worked_on = order.closes_on = order.on_time = order.charged_as = None
    order.was_reopened = order.took_effect = order.leaves_register = order.has_unrecorded_visit = False
    order.clock_started_on = order.submitted_on
    reset_due_date(order, today)
    follow_meter(order)


def _without_findings(order: WorkOrder) -> Facts:
    """For a completion from before they kept how the request had stood."""
    vocabulary = vocabulary_for(schedule_of(order).tariff, order.service)
    found = {name for name, fact in vocabulary.items() if fact.source is Source.DESK} - {KnownFact.NON_STANDARD}
    return {name: value for name, value in order.outcome.items() if name not in found}
