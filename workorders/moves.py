"""A request's life as a table: each move, where it starts and ends, and who may make it."""

from dataclasses import dataclass

from django.db import models

from portal.accounts.models import User
from portal.accounts.roles import RETAILERS, Role
from workorders.states import CHARGEABLE, DONE, IN_HAND, NEW, OPEN, WAITING_ON_RETAILER, State


class Move(models.TextChoices):
    """Everything that a timeline shows. The label says what happened."""

    SUBMIT = "submitted", "Submitted"
    RECORD = "recorded", "Recorded as finished work"
    ACCEPT = "accepted", "Accepted"
    REJECT = "rejected", "Rejected"
    RESUBMIT = "resubmitted", "Resubmitted"
    ASSIGN = "assigned", "Assigned"
    ASK = "information_requested", "Information requested"
    ANSWER = "information_provided", "Information provided"
    BOOK_VISIT = "visit_booked", "Visit booked"
    MAKE_VISIT = "visit_made", "Visit made"
    FAIL_VISIT = "visit_failed", "Visit failed"
    CANCEL_VISIT = "visit_cancelled", "Visit cancelled"
    CORRECT_VISIT = "visit_corrected", "Visit corrected"
    REASSIGN_VISIT = "visit_reassigned", "Visit given to another technician"
    REPORT_VISIT = "visit_reported", "Technician's report"
    PROPOSE_QUOTATION = "quotation_proposed", "Quotation sent for approval"
    REFUSE_QUOTATION = "quotation_refused", "Quotation not approved"
    OFFER_QUOTATION = "quotation_offered", "Quotation offered"
    ACCEPT_QUOTATION = "quotation_accepted", "Quotation accepted"
    DECLINE_QUOTATION = "quotation_declined", "Quotation declined"
    EXPIRE_QUOTATION = "quotation_expired", "Quotation expired"
    SEND_FOR_TEST = "sent_for_test", "Meter sent for testing"
    DEFER = "deferred", "Deferred"
    RESUME = "resumed", "Clock restarted"
    COMPLETE = "completed", "Completed"
    AMEND = "amended", "Completion amended"
    UNDO = "completion_undone", "Completion undone"
    DISAGREE = "reopened", "Reopened by the retailer"
    CLOSE = "closed", "Closed"
    CANCEL = "cancelled", "Cancelled"
    CORRECT = "corrected", "Facts corrected"
    PROPOSE_ADJUSTMENT = "adjustment_proposed", "Adjustment proposed"
    APPROVE_ADJUSTMENT = "adjustment_approved", "Price adjusted"
    DECLINE_ADJUSTMENT = "adjustment_declined", "Adjustment declined"
    CHOOSE_METER = "meter_chosen", "Pointed at another meter"
    SETTLE = "discrepancy_settled", "Discrepancy settled"
    GIVE_NOTICE = "notice_given", "Notice given to end the service"
    FREE_MONTH = "month_credited", "A month was credited"
    STOP = "stopped", "Stopped"
    LIFT_STOP = "stop_lifted", "No longer stopped"
    SWITCH = "retailer_changed", "The supply point's retailer changed"
    PRICE = "priced", "Priced"
    HOLD = "held", "Could not be priced"
    TAKE_EFFECT = "took_effect", "Supply point updated"
    WARN = "due_soon", "Due soon"
    BREACH = "breached", "Service level missed"
    FAIL = "step_failed", "An automatic step failed"
    MESSAGE = "message", "Message"
    NOTE = "note", "Internal note"


@dataclass(frozen=True)
class Transition:
    """`to` is None where the state stays as it is. With no `roles`, only the system makes the move."""

    move: Move
    starts: tuple[State, ...]
    to: State | None
    roles: tuple[Role, ...]


DESK = (Role.DESK,)
BOTH_SIDES = (*DESK, *RETAILERS)
DESK_OR_FINANCE = (Role.DESK, Role.FINANCE)
SYSTEM = ()
ANY_STATE = tuple(State)
ACCEPTED = IN_HAND + WAITING_ON_RETAILER

TABLE = (
    Transition(Move.ACCEPT, NEW, State.ACCEPTED, DESK),
    Transition(Move.REJECT, NEW, State.REJECTED, DESK),
    Transition(Move.RESUBMIT, (State.REJECTED,), State.RESUBMITTED, RETAILERS),
    Transition(Move.ASSIGN, ANY_STATE, None, DESK),
    Transition(Move.ASK, IN_HAND, State.INFORMATION_REQUESTED, DESK),
    Transition(Move.ANSWER, (State.INFORMATION_REQUESTED,), State.INFORMATION_PROVIDED, BOTH_SIDES),
    Transition(Move.BOOK_VISIT, IN_HAND, State.VISIT_SCHEDULED, DESK),
    Transition(Move.MAKE_VISIT, IN_HAND, State.VISIT_MADE, DESK),
    Transition(Move.MAKE_VISIT, WAITING_ON_RETAILER, None, DESK),
    Transition(Move.FAIL_VISIT, IN_HAND, State.VISIT_FAILED, DESK),
    Transition(Move.FAIL_VISIT, WAITING_ON_RETAILER, None, DESK),
    Transition(Move.CANCEL_VISIT, IN_HAND, State.ACCEPTED, BOTH_SIDES),
    Transition(Move.CANCEL_VISIT, WAITING_ON_RETAILER, None, BOTH_SIDES),
    Transition(Move.REASSIGN_VISIT, ACCEPTED, None, DESK),
    Transition(Move.CORRECT_VISIT, ACCEPTED + CHARGEABLE, None, DESK_OR_FINANCE),
    Transition(Move.OFFER_QUOTATION, (*IN_HAND, State.QUOTATION_OFFERED), State.QUOTATION_OFFERED, DESK),
    Transition(Move.ACCEPT_QUOTATION, (State.QUOTATION_OFFERED,), State.QUOTATION_ACCEPTED, RETAILERS),
    Transition(Move.DECLINE_QUOTATION, (State.QUOTATION_OFFERED,), State.ACCEPTED, RETAILERS),
    Transition(Move.EXPIRE_QUOTATION, (State.QUOTATION_OFFERED,), State.ACCEPTED, SYSTEM),
    Transition(Move.SEND_FOR_TEST, tuple(s for s in IN_HAND if s != State.AWAITING_TEST), State.AWAITING_TEST, DESK),
    Transition(Move.DEFER, OPEN, None, DESK),
    Transition(Move.RESUME, OPEN, None, DESK),
    Transition(Move.COMPLETE, IN_HAND, State.COMPLETED, DESK),
    Transition(Move.AMEND, DONE, None, DESK),
    Transition(Move.UNDO, DONE + IN_HAND, State.ACCEPTED, DESK),
    Transition(Move.CHOOSE_METER, OPEN, None, DESK),
    Transition(Move.SETTLE, OPEN + DONE, None, DESK),
    Transition(Move.GIVE_NOTICE, DONE, None, BOTH_SIDES),
    Transition(Move.FREE_MONTH, DONE, None, DESK_OR_FINANCE),
    Transition(Move.DISAGREE, (State.COMPLETED,), State.REOPENED, RETAILERS),
    Transition(Move.CLOSE, (State.COMPLETED,), State.CLOSED, RETAILERS),
    Transition(Move.CANCEL, (*OPEN, State.REJECTED), State.CANCELLED, BOTH_SIDES),
    Transition(Move.CORRECT, ACCEPTED + CHARGEABLE, None, DESK_OR_FINANCE),
    Transition(Move.PROPOSE_ADJUSTMENT, ACCEPTED + CHARGEABLE, None, DESK_OR_FINANCE),
    Transition(Move.APPROVE_ADJUSTMENT, ACCEPTED + CHARGEABLE, None, DESK_OR_FINANCE),
    Transition(Move.DECLINE_ADJUSTMENT, ACCEPTED + CHARGEABLE, None, DESK_OR_FINANCE),
    Transition(Move.MESSAGE, ANY_STATE, None, (*DESK_OR_FINANCE, *RETAILERS)),
    Transition(Move.NOTE, ANY_STATE, None, DESK_OR_FINANCE),
)

# The wholesaler's own business. No retailer sees these, by any route.
INTERNAL = frozenset(
    {
        Move.ASSIGN,
        Move.REASSIGN_VISIT,
        Move.REPORT_VISIT,
        Move.PROPOSE_QUOTATION,
        Move.REFUSE_QUOTATION,
        Move.PROPOSE_ADJUSTMENT,
        Move.DECLINE_ADJUSTMENT,
        Move.HOLD,
        Move.WARN,
        Move.BREACH,
        Move.FAIL,
        Move.NOTE,
    }
)
# These can correct a charge there and then.
REPRICING = frozenset(
    {
        Move.CORRECT,
        Move.CORRECT_VISIT,
        Move.AMEND,
        Move.UNDO,
        Move.SETTLE,
        Move.GIVE_NOTICE,
        Move.FREE_MONTH,
        Move.PROPOSE_ADJUSTMENT,
        Move.APPROVE_ADJUSTMENT,
        Move.DECLINE_ADJUSTMENT,
    }
)
# These can change the supply point, or rely on its staying as it is.
ON_REGISTER = frozenset(
    {Move.COMPLETE, Move.CORRECT, Move.CORRECT_VISIT, Move.AMEND, Move.UNDO, Move.SETTLE, Move.CHOOSE_METER}
)
# These overwrite nothing, so they leave other people's open pages fresh.
REMARKS = frozenset(
    {
        Move.PRICE,
        Move.HOLD,
        Move.TAKE_EFFECT,
        Move.WARN,
        Move.BREACH,
        Move.FAIL,
        Move.MESSAGE,
        Move.NOTE,
        Move.STOP,
        Move.LIFT_STOP,
        Move.SWITCH,
    }
)


def transition_for(move: Move, state: str) -> Transition | None:
    return next((row for row in TABLE if row.move == move and state in row.starts), None)


def roles_for(move: Move) -> tuple[Role, ...]:
    return next((row.roles for row in TABLE if row.move == move), SYSTEM)


def moves_from(state: str, user: User) -> list[Move]:
    return [row.move for row in TABLE if state in row.starts and user.has_role(*row.roles)]
