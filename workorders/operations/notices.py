"""Emails and webhook events. They are made from a timeline's events, and never from an internal one for a retailer."""

from collections.abc import Sequence
from datetime import datetime

from django.conf import settings

from portal.accounts.models import Retailer
from portal.accounts.queries import is_removed
from portal.core.money import to_pounds
from portal.jobs.operations import publish_event, publish_events, send_email
from workorders.models import Event, WorkOrder
from workorders.moves import Move
from workorders.operations.appointments import update_appointments
from workorders.queries.switches import InheritedRequest

# The moves of the wholesaler's that a retailer is emailed about, and what the retailer is asked to do.
TO_RETAILER = {
    Move.SUBMIT: "The wholesaler has raised this request for one of your supply points.",
    Move.REJECT: "You can correct the request and resubmit it.",
    Move.ASK: "Please answer. The service-level clock is stopped until you do.",
    Move.BOOK_VISIT: "Please make sure that your customer expects the visit.",
    Move.FAIL_VISIT: "",
    Move.CANCEL_VISIT: "",
    Move.OFFER_QUOTATION: "Please accept or decline the quotation. Work cannot start until you accept.",
    Move.EXPIRE_QUOTATION: "Send a message if you still want the work, or cancel the request.",
    Move.COMPLETE: "Please close the request, or say if you disagree with the outcome.",
    Move.CORRECT: "",
    Move.AMEND: "Any difference in the price goes on your next invoice.",
    Move.UNDO: "Anything that you were charged for it is taken back.",
    Move.STOP: "",
    Move.LIFT_STOP: "",
    Move.SWITCH: "",
    Move.CHOOSE_METER: "",
    Move.SETTLE: "",
    Move.GIVE_NOTICE: "",
    Move.FREE_MONTH: "",
    Move.CANCEL: "",
    Move.MESSAGE: "You can reply on the request's page.",
}
TO_ASSIGNEE = frozenset(
    {
        Move.ANSWER,
        Move.CANCEL_VISIT,
        Move.ACCEPT_QUOTATION,
        Move.DECLINE_QUOTATION,
        Move.DISAGREE,
        Move.GIVE_NOTICE,
        Move.CANCEL,
        Move.MESSAGE,
    }
)
# The reason of a visit's cancellation that its new booking follows at once.
MOVED = "moved"
# Its customer has to expect the visit.
TO_INCOMING = frozenset({Move.BOOK_VISIT, Move.CANCEL_VISIT})


def announce(event: Event) -> None:
    publish([event])
    order, move = event.order, Move(event.move)
    if event.reason == MOVED:
        return
    by_retailer = (
        bool(event.actor.retailer_id) if event.actor else move == Move.SUBMIT and not order.raised_by_wholesaler
    )
    if move in TO_RETAILER and not by_retailer and not event.internal:
        _email(event, _retailers_address(order), TO_RETAILER[move])
    if order.assignee_id and (move in (Move.WARN, Move.BREACH, Move.STOP) or (by_retailer and move in TO_ASSIGNEE)):
        _email(event, order.assignee.email if order.assignee and order.assignee.is_desk else "")
    if move in TO_INCOMING:
        tell_incoming_retailer(order, event.at)
    update_appointments(order, now=event.at)


def tell_incoming_retailer(order: WorkOrder, now: datetime) -> None:
    """Tells the retailer that has taken over the supply point, if one has, how the request now stands."""
    if retailer := order.incoming_retailer:
        point = order.supply_point
        data = {"spid": point.spid, **InheritedRequest.of(order)._asdict()}
        data["url"] = settings.SLUICE_BASE_URL + point.get_absolute_url()
        publish_event(retailer=retailer, event="request.inherited", data=data, now=now)
        email_other_retailer(order, retailer)


def email_other_retailer(order: WorkOrder, retailer: Retailer) -> None:
    is_theirs = retailer == order.incoming_retailer
    send_email(
        to=[retailer.email],
        subject=f"Another retailer's request at {order.supply_point}",
        template="workorders/email/inherited.txt",
        context={
            "point": order.supply_point,
            "work": InheritedRequest.of(order),
            "is_theirs": is_theirs,
            "is_open": order.is_open,
        },
        wholesaler=order.wholesaler,
    )


def alert_desk(event: Event, next_step: str) -> None:
    """Emails the assignee or, with none, the wholesaler."""
    order = event.order
    _email(event, (order.assignee if order.assignee and order.assignee.is_desk else order.wholesaler).email, next_step)


def publish(events: Sequence[Event]) -> None:
    if public := [event for event in events if not event.internal]:
        sent = [(event.order.retailer_id, f"request.{event.move}", _payload(event)) for event in public]
        publish_events(sent, now=public[0].at)


def _payload(event: Event) -> dict[str, object]:
    order = event.order
    return {
        "reference": order.reference,
        "retailer_reference": order.retailer_reference,
        "spid": order.supply_point.spid,
        "service": order.service,
        "state": order.state,
        "version": order.version,
        "due_on": order.due_on,
        "net": None if order.net_pence is None else to_pounds(order.net_pence),
        "reason": event.reason,
        "summary": event.summary,
        "text": event.text,
        "url": settings.SLUICE_BASE_URL + order.get_absolute_url(),
    }


def _retailers_address(order: WorkOrder) -> str:
    if order.raised_by_wholesaler:
        return order.retailer.email
    raiser = order.raised_by
    is_reachable = raiser and raiser.is_active and raiser.retailer_id and not raiser.is_program
    contact = "" if is_removed(order.contact_email) else order.contact_email
    return contact or (raiser.email if raiser and is_reachable else order.retailer.email)


def _email(event: Event, address: str, next_step: str = "") -> None:
    order = event.order
    theirs = f" ({order.retailer_reference})" if order.retailer_reference else ""
    send_email(
        to=[address],
        subject=f"{order}{theirs}: {event}",
        template="workorders/email/event.txt",
        context={"order": order, "event": event, "next_step": next_step},
        wholesaler=order.wholesaler,
    )
