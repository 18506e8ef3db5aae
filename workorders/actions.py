"""Each thing that a person can do to a request: its move, its form, its operation and its words."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils import timezone

from charges.approvals.models import ApprovalKind
from charges.approvals.queries import pending_for, why_not_approver
from portal.accounts.models import User
from portal.accounts.roles import Role
from workorders import operations
from workorders.forms import meters, moves, outcomes, quotations, recurring, requests, visits
from workorders.forms.base import MoveForm
from workorders.models import WorkOrder
from workorders.moves import Move, moves_from, roles_for
from workorders.operations import rebooking
from workorders.processes import process_for
from workorders.queries.meters import discrepancies_of, other_meters
from workorders.queries.progress import (
    booked_visit,
    cancellation_obstacle,
    is_deferred,
    proposed_adjustment,
    was_completed,
)
from workorders.queries.recurring import items_under_notice, months_to_credit
from workorders.queries.visits import purposes_to_book

Condition = Callable[[WorkOrder, User], object]


@dataclass(frozen=True)
class Action:
    """A move as it is offered. Its one `form` reads both the page and the API route.

    `applies` narrows the table of moves to what makes sense for one request. The operation checks again.
    """

    slug: str
    move: Move
    form: type[MoveForm]
    operation: Callable[..., object]
    label: str
    done: str
    lede: str = ""
    applies: Condition = lambda order, user: True
    one_click: bool = False
    danger: bool = False
    template: str = "workorders/move.html"

    @property
    def route(self) -> str:
        return f"workorders:{self.slug}"

    @property
    def roles(self) -> tuple[Role, ...]:
        return roles_for(self.move)

    def is_open_to(self, order: WorkOrder, user: User) -> bool:
        return self.move in moves_from(order.state, user) and bool(self.applies(order, user))


def _may_book(order: WorkOrder, user: User) -> bool:
    return not order.stop_reason and bool(purposes_to_book(order))


def _may_approve(order: WorkOrder, user: User) -> bool:
    adjustment = proposed_adjustment(order)
    approval = pending_for(order.wholesaler_id, ApprovalKind.ADJUSTMENT, adjustment.pk) if adjustment else None
    return approval is not None and not why_not_approver(user, approval)


_ACTIONS = (
    Action("accept", Move.ACCEPT, moves.NoteForm, operations.accept_request, "Accept", "Accepted.", one_click=True),
    Action(
        "reject",
        Move.REJECT,
        moves.RejectForm,
        operations.reject_request,
        "Reject",
        "Rejected.",
        lede="The retailer is told why, and can correct the request and resubmit it.",
        danger=True,
    ),
    Action(
        "resubmit",
        Move.RESUBMIT,
        requests.ResubmitForm,
        operations.resubmit_request,
        "Correct and resubmit",
        "Resubmitted.",
        lede="It is received afresh, and its clock starts again.",
        template="workorders/request_form.html",
    ),
    Action(
        "answer",
        Move.ANSWER,
        moves.AnswerForm,
        operations.give_information,
        "Answer",
        "The answer has been sent.",
        lede="The clock restarts when you send this.",
    ),
    Action(
        "book-visit",
        Move.BOOK_VISIT,
        visits.BookVisitForm,
        operations.book_visit,
        "Book a visit",
        "The visit is booked.",
        lede="The retailer is emailed the time.",
        applies=_may_book,
    ),
    Action(
        "record-visit",
        Move.MAKE_VISIT,
        visits.RecordVisitForm,
        operations.record_visit,
        "Record the visit",
        "The visit has been recorded.",
        lede="The price follows from this record.",
        applies=lambda order, user: booked_visit(order),
    ),
    Action(
        "move-visit",
        Move.BOOK_VISIT,
        visits.MoveVisitForm,
        rebooking.move_visit,
        "Move the visit",
        "The visit has been moved.",
        lede="The retailer is emailed the new time. With the tariff's notice, it costs nobody anything.",
        applies=lambda order, user: booked_visit(order),
    ),
    Action(
        "reassign-visit",
        Move.REASSIGN_VISIT,
        visits.ReassignVisitForm,
        rebooking.reassign_visit,
        "Change the technician",
        "The technician has been changed.",
        lede="The time stays as it is, and the retailer is not told.",
        applies=lambda order, user: booked_visit(order),
    ),
    Action(
        "cancel-visit",
        Move.CANCEL_VISIT,
        visits.CancelVisitForm,
        operations.cancel_visit,
        "Cancel the visit",
        "The visit is cancelled.",
        lede="The request stays open, and another visit can be booked.",
        applies=lambda order, user: booked_visit(order),
        danger=True,
    ),
    Action(
        "complete",
        Move.COMPLETE,
        outcomes.CompleteForm,
        operations.complete_request,
        "Complete",
        "Completed.",
        lede="Record what was found. The work order is then priced, and the retailer is told.",
        template="workorders/outcome_form.html",
    ),
    Action(
        "send-for-test",
        Move.SEND_FOR_TEST,
        moves.NoteForm,
        operations.send_for_test,
        "Send the meter for testing",
        "The request is awaiting the test.",
        applies=lambda order, user: process_for(order.process).has_test,
    ),
    Action(
        "quote",
        Move.OFFER_QUOTATION,
        quotations.OfferQuotationForm,
        operations.offer_quotation,
        "Offer a quotation",
        "The quotation has been offered.",
        template="workorders/quotation_form.html",
        lede="It replaces any earlier one. The work waits until the retailer accepts, and the clock stops meanwhile.",
    ),
    Action(
        "accept-quotation",
        Move.ACCEPT_QUOTATION,
        quotations.AnswerQuotationForm,
        operations.accept_quotation,
        "Accept the quotation",
        "You have accepted the quotation.",
        lede="This is the figure that you will be billed, plus VAT.",
    ),
    Action(
        "decline-quotation",
        Move.DECLINE_QUOTATION,
        quotations.AnswerQuotationForm,
        operations.decline_quotation,
        "Decline the quotation",
        "You have declined the quotation.",
        danger=True,
        lede="The wholesaler can then revise it, or you can cancel the request.",
    ),
    Action(
        "ask",
        Move.ASK,
        moves.AskForm,
        operations.ask_for_information,
        "Ask for information",
        "The retailer has been asked.",
        lede="The clock stops until the retailer answers.",
    ),
    Action(
        "defer",
        Move.DEFER,
        moves.DeferForm,
        operations.defer_request,
        "Defer",
        "Deferred.",
        lede="Deferred days do not count against the service level.",
        applies=lambda order, user: not is_deferred(order, timezone.localdate()),
    ),
    Action(
        "resume",
        Move.RESUME,
        moves.NoteForm,
        operations.resume_request,
        "Restart the clock",
        "The deferral has ended.",
        applies=lambda order, user: is_deferred(order, timezone.localdate()),
        one_click=True,
    ),
    Action("assign", Move.ASSIGN, moves.AssignForm, operations.assign_request, "Assign", "Assigned."),
    Action(
        "close", Move.CLOSE, moves.NoteForm, operations.close_request, "Close the request", "Closed.", one_click=True
    ),
    Action(
        "disagree",
        Move.DISAGREE,
        moves.DisagreeForm,
        operations.reopen_request,
        "Disagree with the outcome",
        "The request has been reopened.",
        lede="The request goes back to the wholesaler.",
    ),
    Action(
        "choose-meter",
        Move.CHOOSE_METER,
        meters.ChooseMeterForm,
        operations.choose_meter,
        "Point it at another meter",
        "The request is now about that meter.",
        lede="The request takes that meter's size and type, so its price may change.",
        applies=lambda order, user: other_meters(order),
    ),
    Action(
        "settle-discrepancy",
        Move.SETTLE,
        meters.SettleForm,
        operations.settle_discrepancy,
        "Settle the discrepancy",
        "The discrepancy is settled.",
        lede="The price follows your answer. Correcting the register also corrects the meter's monthly charges.",
        applies=lambda order, user: discrepancies_of(order),
    ),
    Action(
        "amend-completion",
        Move.AMEND,
        outcomes.AmendForm,
        operations.amend_completion,
        "Amend the completion",
        "The completion has been amended.",
        template="workorders/outcome_form.html",
        lede="The supply point and the price follow. Any difference goes on the next invoice.",
    ),
    Action(
        "undo-completion",
        Move.UNDO,
        outcomes.UndoForm,
        operations.undo_completion,
        "Undo the completion",
        "The completion has been undone.",
        lede="Its change to the supply point and its charge are taken back. A request goes back to the desk.",
        applies=lambda order, user: was_completed(order),
        danger=True,
    ),
    Action(
        "give-notice",
        Move.GIVE_NOTICE,
        recurring.NoticeForm,
        operations.give_notice,
        "Give notice to end the service",
        "Notice has been given.",
        lede="The service is charged until the notice runs out. To have it again takes a new request.",
        applies=lambda order, user: items_under_notice(order),
        danger=True,
    ),
    Action(
        "credit-month",
        Move.FREE_MONTH,
        recurring.FreeMonthForm,
        operations.credit_free_month,
        "Credit a month below the standard",
        "The month has been recorded.",
        lede="The retailer gets a credit note. A large credit waits for a second person.",
        applies=lambda order, user: months_to_credit(order),
    ),
    Action(
        "correct",
        Move.CORRECT,
        outcomes.CorrectForm,
        operations.correct_facts,
        "Correct the facts",
        "The facts have been corrected.",
        template="workorders/outcome_form.html",
        lede="Once it is completed, the supply point follows, and any difference goes on the next invoice.",
    ),
    Action(
        "adjust",
        Move.PROPOSE_ADJUSTMENT,
        moves.AdjustForm,
        operations.adjust_price,
        "Waive or add a charge",
        "The adjustment has been recorded.",
        lede="A large adjustment waits for a second person to approve it.",
        applies=lambda order, user: not proposed_adjustment(order),
    ),
    Action(
        "approve-adjustment",
        Move.APPROVE_ADJUSTMENT,
        MoveForm,
        operations.approve_adjustment,
        "Approve the adjustment",
        "The adjustment is approved.",
        applies=_may_approve,
        one_click=True,
    ),
    Action(
        "decline-adjustment",
        Move.DECLINE_ADJUSTMENT,
        moves.NoteForm,
        operations.decline_adjustment,
        "Decline the adjustment",
        "The adjustment is declined.",
        danger=True,
        applies=lambda order, user: proposed_adjustment(order),
    ),
    Action(
        "cancel",
        Move.CANCEL,
        moves.CancelForm,
        operations.cancel_request,
        "Cancel the request",
        "Cancelled.",
        lede="This cannot be undone. Aborted visits are still charged, and a survey already made may be.",
        applies=lambda order, user: not cancellation_obstacle(order, user),
        danger=True,
    ),
)
ACTIONS = {action.slug: action for action in _ACTIONS}
# Its routes name a visit, where the others name a request.
CORRECT_VISIT = Action(
    "correct-visit",
    Move.CORRECT_VISIT,
    visits.CorrectVisitForm,
    operations.correct_visit,
    "Correct the visit",
    "The visit has been corrected.",
    lede="If this changes a price that has been charged, the difference goes on the next invoice.",
)


def actions_for(order: WorkOrder, user: User) -> dict[str, Action]:
    return {slug: action for slug, action in ACTIONS.items() if action.is_open_to(order, user)}
