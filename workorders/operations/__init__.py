"""Everything that changes a request. Pages, files and the API all come through here."""

from workorders.operations.adjustments import adjust_price, approve_adjustment, decline_adjustment
from workorders.operations.amending import amend_completion, undo_completion
from workorders.operations.calendar import add_non_working_day, remove_non_working_day
from workorders.operations.charging import price_all, price_orders, price_work_orders
from workorders.operations.clock import defer_request, resume_request
from workorders.operations.corrections import correct_facts, correct_visit
from workorders.operations.finished_work import (
    FinishedWork,
    check_finished_work,
    finished_work_key,
    record_finished_work,
)
from workorders.operations.finishing import cancel_request, close_request, complete_request, reopen_request
from workorders.operations.handling import (
    accept_request,
    add_message,
    ask_for_information,
    assign_request,
    give_information,
    reject_request,
    send_for_test,
)
from workorders.operations.housekeeping import run_housekeeping
from workorders.operations.meters import choose_meter, settle_discrepancy
from workorders.operations.quotations import accept_quotation, decline_quotation, offer_quotation
from workorders.operations.recurring import credit_free_month, give_notice
from workorders.operations.submitting import resubmit_request, submission_key, submit_request
from workorders.operations.timeline import AlreadyDoneError, StaleError
from workorders.operations.visits import book_visit, cancel_visit, record_visit
from workorders.pricing.quoting import Cost, Labour, StandardCharge
from workorders.queries.submissions import Submission, check_submission

__all__ = [
    "AlreadyDoneError",
    "Cost",
    "FinishedWork",
    "Labour",
    "StaleError",
    "StandardCharge",
    "Submission",
    "accept_quotation",
    "accept_request",
    "add_message",
    "add_non_working_day",
    "adjust_price",
    "amend_completion",
    "approve_adjustment",
    "ask_for_information",
    "assign_request",
    "book_visit",
    "cancel_request",
    "cancel_visit",
    "check_finished_work",
    "check_submission",
    "choose_meter",
    "close_request",
    "complete_request",
    "correct_facts",
    "correct_visit",
    "credit_free_month",
    "decline_adjustment",
    "decline_quotation",
    "defer_request",
    "finished_work_key",
    "give_information",
    "give_notice",
    "offer_quotation",
    "price_all",
    "price_orders",
    "price_work_orders",
    "record_finished_work",
    "record_visit",
    "reject_request",
    "remove_non_working_day",
    "reopen_request",
    "resubmit_request",
    "resume_request",
    "run_housekeeping",
    "send_for_test",
    "settle_discrepancy",
    "submission_key",
    "submit_request",
    "undo_completion",
]
