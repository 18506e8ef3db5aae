"""The short forms, one for each plain move."""

from typing import Any

from portal.core.forms import DateField, LongTextField, PoundsField
from portal.core.inputs import declare
from workorders.forms.base import MoveForm
from workorders.forms.fields import AssigneeField, AttachmentsField, RadioField, offer_assignees
from workorders.models import Adjustment, DeferralReason, Fault, Pricing, RejectionReason


class NoteForm(MoveForm):
    text = LongTextField(label="Note", required=False, help_text="Both sides see this on the timeline.")


class RejectForm(MoveForm):
    reason = RadioField(label="Why it is rejected", choices=RejectionReason.choices)
    text = LongTextField(label="What the retailer should do", required=False)


class AskForm(MoveForm):
    text = LongTextField(label="What you need to know")
    files = AttachmentsField()  # type: ignore[assignment]


class AnswerForm(AskForm):
    text = LongTextField(label="The answer")


class DisagreeForm(AskForm):
    text = LongTextField(label="What you disagree with")


class AssignForm(MoveForm):
    assignee = AssigneeField()

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        offer_assignees(self, self.user)
        self.initial["assignee"] = self.order.assignee_id


class DeferForm(MoveForm):
    reason = RadioField(label="Why it is deferred", choices=DeferralReason.choices)
    starts_on = DateField(label="Stop the clock from", required=False, help_text="By default, today.")
    ends_on = DateField(label="Restart it on", required=False, help_text="With no date, you restart it yourself.")
    text = LongTextField(label="Note for the retailer", required=False)


class CancelForm(MoveForm):
    fault = declare(
        RadioField(
            label="Who wants it cancelled?",
            choices=Fault.choices,
            help_text="This decides whether a survey, or a visit cancelled late, is charged.",
        ),
        api_required=False,
        api_help="Who wants it cancelled. For the desk only.",
    )
    text = LongTextField(label="Why it is cancelled")

    def prepare_page(self) -> None:
        _withhold(self.fields["fault"], Fault.NOBODY)
        if self.user.is_retailer or not self.order.visits.all():
            del self.fields["fault"]


class AdjustForm(MoveForm):
    kind = RadioField(
        label="What to do",
        choices=[
            (Adjustment.Kind.WAIVER, "Waive some or all of the price"),
            (Adjustment.Kind.CHARGE, "Add a manual charge"),
            (Adjustment.Kind.AGREED, "Enter the agreed price of what the tariff does not list"),
        ],
    )
    amount = declare(PoundsField(label="Amount before VAT (£)", min_value=0), api_help="In pounds, before VAT.")
    reason = LongTextField(max_length=500, help_text="The retailer will see this, on the request and on the invoice.")

    def prepare_page(self) -> None:
        if self.order.pricing != Pricing.HELD and not self.order.adjustments.filter(kind=Adjustment.Kind.AGREED):
            _withhold(self.fields["kind"], Adjustment.Kind.AGREED)


def _withhold(field: Any, value: str) -> None:
    """Takes one choice out of a choice field."""
    field.choices = [choice for choice in field.choices if choice[0] != value]
