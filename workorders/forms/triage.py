from typing import Any

from portal.core.forms import LongTextField
from portal.core.inputs import Arguments, declare
from workorders.forms.booking import TYPED
from workorders.forms.fields import AssigneeField, MomentField, RadioField, offer_assignees
from workorders.forms.visits import BookVisitForm
from workorders.models import Visit
from workorders.queries.progress import case_of, expects_a_visit, quotation_needed
from workorders.queries.visits import purposes_to_book

NO_VISIT = "none"
NOT_BOOKING = ("seen", "assignee", "text")


class TriageForm(BookVisitForm):
    assignee = declare(
        AssigneeField(),
        api_required=False,
        api_help="An id from `assignees`, or null for nobody. By default, as for `accept`.",
    )
    purpose = declare(RadioField(label="What it is for", choices=Visit.Purpose.choices), api_required=False)
    starts_at = declare(MomentField(label="Starts"), api_required=False, api_help="Leave it out to book no visit.")
    text = declare(LongTextField(required=False, help_text="Both sides see this on the timeline."), on_page=False)

    field_order = [*BookVisitForm.field_order, "assignee"]
    other_slots = [*BookVisitForm.other_slots, (NO_VISIT, "No visit yet")]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        offer_assignees(self, self.user)

    def prepare_page(self) -> None:
        order = self.order
        self.initial["assignee"] = order.assignee_id or self.user.pk
        if order.stop_reason or not purposes_to_book(order):
            self.fields = {name: field for name, field in self.fields.items() if name in NOT_BOOKING}
            return
        super().prepare_page()
        self.fields["slot"].label = "Who is free to visit"
        is_unquoted = self.initial["purpose"] == Visit.Purpose.WORK and quotation_needed(order)
        if is_unquoted or not expects_a_visit(case_of(order)):
            self.initial["slot"] = NO_VISIT
        else:
            self.initial["slot"] = TYPED if self.is_wanted_out_of_hours else self.soonest_slot or NO_VISIT
        if self.data.get("slot") == NO_VISIT:
            for name in ("purpose", "starts_at", "hours"):
                self.fields[name].required = False

    def clean(self) -> None:
        super().clean()
        given = any(value for name, value in self.cleaned_data.items() if name not in NOT_BOOKING)
        if self.is_api and given and "starts_at" not in self.fields:
            self.add_error(None, "Give `starts_at` to book a visit, or leave out the visit's other fields.")

    def arguments(self) -> Arguments:
        if self.data.get("slot") == NO_VISIT or not self.cleaned_data.get("starts_at"):
            return {name: value for name, value in self.cleaned_data.items() if name in NOT_BOOKING}
        booking = {"purpose": "", **super().arguments()}
        return {name: booking.pop(name) for name in NOT_BOOKING if name in booking} | {"booking": booking}
