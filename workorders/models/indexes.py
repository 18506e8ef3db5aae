"""What keeps the lists of work orders quick at a million rows."""

from django.db import models
from django.db.models import Q
from django.db.models.functions import Upper

from workorders.states import OPEN, State

INDEXES = [
    models.Index(fields=["wholesaler", "-id"], name="order_by_wholesaler"),
    models.Index(fields=["retailer", "-id"], name="order_by_retailer"),
    models.Index(fields=["wholesaler", "state", "submitted_at"], name="order_by_state"),
    models.Index(fields=["retailer", "state", "due_on", "id"], name="order_by_retailer_state"),
    models.Index(fields=["wholesaler", "service", "submitted_at"], name="order_by_service"),
    models.Index(Upper("retailer_reference"), name="order_by_their_reference"),
    models.Index(fields=["wholesaler", "submitted_at"], name="order_by_submission"),
    models.Index(fields=["retailer", "submitted_at"], name="order_by_retailer_submission"),
    models.Index(fields=["wholesaler", "completed_on"], name="order_by_completion"),
    models.Index(fields=["wholesaler", "due_on", "id"], condition=Q(state__in=OPEN), name="order_queue"),
    models.Index(
        fields=["wholesaler", "assignee", "due_on", "id"], condition=Q(state__in=OPEN), name="order_own_queue"
    ),
    models.Index(fields=["wholesaler", "due_on", "id"], condition=~Q(stop_reason=""), name="order_stopped"),
    models.Index(
        fields=["wholesaler", "state", "due_on", "id"], condition=Q(state__in=OPEN), name="order_queue_by_state"
    ),
    models.Index(fields=["closes_on"], condition=Q(state=State.COMPLETED), name="order_closing"),
    models.Index(
        fields=["wholesaler", "pricing"],
        condition=Q(pricing__in=["waiting", "held"]),
        name="order_unpriced",
    ),
]
