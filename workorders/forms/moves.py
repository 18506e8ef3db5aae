"""The short forms, one for each plain move."""

from typing import Any

from django import forms

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.forms import DateField, LongTextField, PoundsField
from workorders.forms.base import AttachmentsField, MoveForm, RefusableForm
from workorders.models import Adjustment, DeferralReason, Fault, Pricing, RejectionReason
from workorders.moves import DESK_OR_FINANCE


class NoteForm(MoveForm):
    text = LongTextField(label="Note", required=False)


class RejectForm(MoveForm):
    reason = forms.ChoiceField(label="Why it is rejected", choices=RejectionReason.choices, widget=forms.RadioSelect)
    text = LongTextField(label="What the retailer should do", required=False)


class AskForm(MoveForm):
    text = LongTextField(label="What you need to know")
    files = AttachmentsField()  # type: ignore[assignment]


class AnswerForm(AskForm):
    text = LongTextField(label="The answer")


class DisagreeForm(AskForm):
    text = LongTextField(label="What you disagree with")


class AssignForm(MoveForm):
    assignee = forms.ModelChoiceField(User.objects.none(), label="Assigned to", required=False, empty_label="Nobody")

    def prepare(self) -> None:
        self.fields["assignee"].queryset = User.objects.visible_to(self.user).with_role(Role.DESK)  # type: ignore[attr-defined]
        self.initial["assignee"] = self.order.assignee_id


class DeferForm(MoveForm):
    reason = forms.ChoiceField(label="Why", choices=DeferralReason.choices, widget=forms.RadioSelect)
    starts_on = DateField(label="Stop the clock from", required=False, help_text="Leave it blank for today.")
    ends_on = DateField(label="Restart it on", required=False, help_text="Leave it blank to restart it yourself.")
    text = LongTextField(label="Note for the retailer", required=False)


class CancelForm(MoveForm):
    fault = forms.ChoiceField(
        label="Whose wish it is",
        choices=Fault.choices[:3],
        widget=forms.RadioSelect,
        help_text="This decides whether a survey, or a visit cancelled late, is charged.",
    )
    text = LongTextField(label="Why it is cancelled")

    def prepare(self) -> None:
        if self.user.is_retailer or not self.order.visits.all():
            del self.fields["fault"]


class AdjustForm(MoveForm):
    kind = forms.ChoiceField(
        label="What to do",
        choices=[
            (Adjustment.Kind.WAIVER, "Waive some or all of the price"),
            (Adjustment.Kind.CHARGE, "Add a manual charge"),
            (Adjustment.Kind.AGREED, "Enter the agreed price of what the tariff does not list"),
        ],
        widget=forms.RadioSelect,
    )
    amount = PoundsField(label="Amount before VAT (£)", min_value=0)
    reason = LongTextField(max_length=500, help_text="The retailer will see this, on the request and on the invoice.")

    def prepare(self) -> None:
        kind: Any = self.fields["kind"]
        if self.order.pricing != Pricing.HELD and not self.order.adjustments.filter(kind=Adjustment.Kind.AGREED):
            kind.choices = kind.choices[:2]


class MessageForm(RefusableForm):
    text = LongTextField(
        label="Message", required=False, widget=forms.Textarea({"rows": 2, "placeholder": "Write a message"})
    )
    files = AttachmentsField()  # type: ignore[assignment]
    internal = forms.BooleanField(required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not user.has_role(*DESK_OR_FINANCE):
            del self.fields["internal"]


class NonWorkingDayForm(forms.Form):
    day = DateField(label="Date")
    name = forms.CharField(label="What it is", max_length=100)
