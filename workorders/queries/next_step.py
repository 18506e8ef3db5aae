"""What one person should do next about one request."""

from datetime import date
from typing import NamedTuple

from django.utils import timezone

from portal.accounts.models import User
from portal.core.money import format_pence
from portal.core.wording import long_date, long_datetime
from workorders.models import Pricing, Quotation, Visit, WorkOrder
from workorders.moves import Move
from workorders.processes import Stop, process_for
from workorders.queries.context import schedule_of
from workorders.queries.progress import (
    booked_visit,
    document_awaited,
    made_visits,
    proposed_adjustment,
    quotation_needed,
    quotation_with,
)
from workorders.queries.reports import ends_the_job, report_to_confirm
from workorders.queries.stops import stop_of
from workorders.states import NEW, WAITING_ON_RETAILER, State


class Step(NamedTuple):
    """`actions` are slugs, the likeliest first. A step with none is somebody else's."""

    headline: str
    detail: str = ""
    actions: tuple[str, ...] = ()
    is_alarming: bool = False


def next_step(order: WorkOrder, user: User, today: date) -> Step | None:
    if stop := stop_of(order, today):
        headline = "This request is stopped" if order.is_open else "This work should not stand"
        return Step(headline, stop.reason, _choices(order, stop), is_alarming=True)
    if user.retailer_id:
        return _for_retailer(order)
    if step := _about_its_price(order):
        return step
    step = _for_the_desk(order, today)
    if step and order.is_open and not (user.is_desk or order.state in WAITING_ON_RETAILER):
        return Step("With the desk", f"{order.assignee} has it." if order.assignee else "Nobody has taken it yet.")
    return step


def _choices(order: WorkOrder, stop: Stop) -> tuple[str, ...]:
    """A request that has not been accepted is rejected, so that the retailer can correct it."""
    return tuple(slug for slug in stop.choices if slug != "cancel" or order.state not in NEW)


def last_event_text(order: WorkOrder, *moves: Move) -> str:
    event = order.events.filter(move__in=moves, internal=False).last()
    return " ".join(filter(None, [event.summary, event.text])) if event else ""


def _for_retailer(order: WorkOrder) -> Step | None:
    if order.state in NEW and (needed := document_awaited(order)):
        return Step(f"Attach {needed}", "Send it with a message, below. The request cannot be accepted without it.")
    if order.state == State.REJECTED:
        return Step("The wholesaler rejected this request", last_event_text(order, Move.REJECT), ("resubmit", "cancel"))
    if order.state == State.INFORMATION_REQUESTED:
        return Step("The wholesaler needs to know more", last_event_text(order, Move.ASK), ("answer",))
    if offered := quotation_with(order, Quotation.Status.OFFERED):
        detail = f"The work cannot start until you accept. It is valid until {long_date(offered.valid_until)}."
        headline = f"Answer a quotation for {format_pence(offered.net_pence)} before VAT"
        return Step(headline, detail, ("accept-quotation", "decline-quotation"))
    if order.state == State.COMPLETED and order.closes_on:
        detail = f"{last_event_text(order, Move.COMPLETE)} It closes itself on {long_date(order.closes_on)}."
        return Step("The wholesaler has completed this request", detail.strip(), ("close", "disagree"))
    if visit := booked_visit(order):
        return Step(f"{visit} on {long_datetime(visit.starts_at)}", "Make sure that your customer expects it.")
    if order.is_open:
        return Step(f"With {order.wholesaler}", "There is nothing for you to do. You will be emailed when there is.")
    return None


def _about_its_price(order: WorkOrder) -> Step | None:
    """What finance can see to as well as the desk."""
    if adjustment := proposed_adjustment(order):
        headline = f"{adjustment} of {format_pence(adjustment.amount_pence)} needs a second person"
        return Step(
            headline, f"{adjustment.proposed_by}: {adjustment.reason}", ("approve-adjustment", "decline-adjustment")
        )
    if order.pricing == Pricing.HELD:
        has_tariff = not schedule_of(order).gap
        detail = order.hold_reason if has_tariff else f"{order.hold_reason} It will be priced when one is published."
        return Step("This work order cannot be priced", detail, ("correct", "adjust") if has_tariff else ())
    return None


def _for_the_desk(order: WorkOrder, today: date) -> Step | None:
    if order.state in NEW and (needed := document_awaited(order)):
        return Step(f"The retailer has not attached {needed}", "Send a message to ask for it.", ("reject",))
    if order.state in NEW:
        return Step("Accept or reject this request", last_event_text(order, Move.RESUBMIT), ("accept", "reject"))
    if order.state == State.INFORMATION_REQUESTED:
        return Step("Waiting for the retailer's answer", last_event_text(order, Move.ASK))
    if order.state == State.QUOTATION_OFFERED:
        return Step("Waiting for the retailer to answer the quotation")
    if order.state == State.COMPLETED and order.closes_on:
        return Step("Waiting for the retailer to close it", f"It closes itself on {long_date(order.closes_on)}.")
    return _in_hand(order, today) if order.is_open else None


def _in_hand(order: WorkOrder, today: date) -> Step:
    if report := report_to_confirm(order):
        visit_words = f"{report.visit} on {long_datetime(report.visit.starts_at)}"
        detail = f"{visit_words}: {report.sent_by} reports that it was {report.get_status_display().lower()}."
        actions = ("complete", "record-visit") if ends_the_job(report) else ("record-visit",)
        return Step("Confirm the technician's report", detail, actions)
    if visit := booked_visit(order):
        when = f"{visit} on {long_datetime(visit.starts_at)}"
        if timezone.localdate(visit.starts_at) > today:
            return Step(when, "Record it once it has happened.")
        return Step("Record what came of the visit", f"{when}.", ("record-visit", "complete", "cancel-visit"))
    if order.state == State.REOPENED:
        return Step("The retailer disagrees", last_event_text(order, Move.DISAGREE), ("complete", "book-visit", "ask"))
    if order.state == State.AWAITING_TEST:
        return Step("Record the result of the test", actions=("complete",))
    answer = last_event_text(order, Move.ANSWER) if order.state == State.INFORMATION_PROVIDED else ""
    told = f"The retailer answered: {answer}" if answer else ""
    if made_visits(order, Visit.Purpose.WORK) and not quotation_needed(order):
        return Step("Record the outcome", told, ("complete", "send-for-test", "book-visit"))
    if reason := quotation_needed(order):
        return Step("This job needs a quotation", told or reason, ("quote", "book-visit"))
    if not process_for(order.process).has_visits:
        return Step("Decide this request", told, ("complete", "ask"))
    return Step("Book a visit, or record the outcome", told, ("book-visit", "complete", "ask"))
