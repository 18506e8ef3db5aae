"""Where a request can be in its life, and the sets of states that lists and moves speak of."""

from django.db import models


class State(models.TextChoices):
    SUBMITTED = "submitted", "Submitted"
    RESUBMITTED = "resubmitted", "Resubmitted"
    REJECTED = "rejected", "Rejected"
    ACCEPTED = "accepted", "Accepted"
    INFORMATION_REQUESTED = "information_requested", "Information requested"
    INFORMATION_PROVIDED = "information_provided", "Information provided"
    VISIT_SCHEDULED = "visit_scheduled", "Visit scheduled"
    VISIT_MADE = "visit_made", "Visit made"
    VISIT_FAILED = "visit_failed", "Visit failed"
    QUOTATION_OFFERED = "quotation_offered", "Quotation offered"
    QUOTATION_ACCEPTED = "quotation_accepted", "Quotation accepted"
    AWAITING_TEST = "awaiting_test", "Awaiting the test"
    COMPLETED = "completed", "Completed"
    REOPENED = "reopened", "Reopened"
    CLOSED = "closed", "Closed"
    CANCELLED = "cancelled", "Cancelled"


# Not yet accepted or rejected.
NEW = (State.SUBMITTED, State.RESUBMITTED)
# Accepted, and the next step is the desk's.
IN_HAND = (
    State.ACCEPTED,
    State.INFORMATION_PROVIDED,
    State.VISIT_SCHEDULED,
    State.VISIT_MADE,
    State.VISIT_FAILED,
    State.QUOTATION_ACCEPTED,
    State.AWAITING_TEST,
    State.REOPENED,
)
WAITING_ON_RETAILER = (State.INFORMATION_REQUESTED, State.QUOTATION_OFFERED)
# The service level applies.
OPEN = NEW + IN_HAND + WAITING_ON_RETAILER
# The retailer has something to answer, resubmit or close.
FOR_RETAILER = (*WAITING_ON_RETAILER, State.REJECTED, State.COMPLETED)
DONE = (State.COMPLETED, State.CLOSED)
# Nothing more will happen that changes the price.
CHARGEABLE = (*DONE, State.CANCELLED)

TONES: dict[str, str] = {
    **dict.fromkeys(NEW, "blue"),
    **dict.fromkeys(IN_HAND, "teal"),
    **dict.fromkeys(WAITING_ON_RETAILER, "amber"),
    State.VISIT_FAILED: "purple",
    State.REOPENED: "purple",
    State.REJECTED: "red",
    State.COMPLETED: "green",
    State.CLOSED: "grey",
    State.CANCELLED: "grey",
}
