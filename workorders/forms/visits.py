from datetime import datetime, timedelta
from typing import Any

from django import forms

from portal.core.forms import DateTimeInput, LongTextField
from workorders.forms.base import MoveForm
from workorders.models import Fault, Visit
from workorders.pricing import reads
from workorders.queries.context import schedule_of
from workorders.queries.progress import made_visits, quotation_needed
from workorders.working_hours import hours_in_words

HAPPENED = [(Visit.Status.MADE, "It was made"), (Visit.Status.ABORTED, "It was aborted, or missed")]
SLOTS = [(1, "1 hour"), (2, "2 hours"), (4, "Half a day"), (8, "A whole day")]


class MomentField(forms.DateTimeField):
    widget = DateTimeInput

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not 1990 <= value.year <= 2200:
            raise forms.ValidationError("Check the year.")


def fault_field(label: str, *, required: bool = True) -> forms.ChoiceField:
    help_text = (
        "The retailer pays for its own failures and its customer's. The wholesaler's earn the customer a payment."
    )
    return forms.ChoiceField(
        label=label, choices=Fault.choices, widget=forms.RadioSelect, required=required, help_text=help_text
    )


class BookVisitForm(MoveForm):
    purpose = forms.ChoiceField(label="What it is for", choices=Visit.Purpose.choices, widget=forms.RadioSelect)
    starts_at = MomentField(label="Starts")
    hours = forms.TypedChoiceField(label="Length of the slot", choices=SLOTS, coerce=int, initial=2)
    time_requested = forms.BooleanField(
        label="The retailer asked for this time",
        required=False,
        help_text="A visit outside working hours costs more only if the retailer asked for it.",
    )
    technician = forms.CharField(max_length=200, required=False)
    text = LongTextField(label="Note for the retailer", required=False)

    def prepare(self) -> None:
        order, schedule = self.order, schedule_of(self.order)
        self.fields["starts_at"].help_text = hours_in_words(schedule.terms_for(order.service))
        is_surveyed = reads(schedule.tariff, order.service, "survey_out_of_hours")
        survey_first = is_surveyed and quotation_needed(order) and not made_visits(order, Visit.Purpose.SURVEY)
        self.initial["purpose"] = Visit.Purpose.SURVEY if survey_first else Visit.Purpose.WORK
        self.initial["time_requested"] = bool(order.facts.get("out_of_hours"))

    def arguments(self) -> dict[str, Any]:
        arguments = super().arguments()
        return {"ends_at": arguments["starts_at"] + timedelta(hours=arguments.pop("hours")), **arguments}


class RecordVisitForm(MoveForm):
    status = forms.ChoiceField(label="What happened", choices=HAPPENED, widget=forms.RadioSelect)
    fault = fault_field("If it did not go ahead, whose doing that was", required=False)
    text = LongTextField(label="Note", required=False, help_text="The retailer will see this.")


class CancelVisitForm(MoveForm):
    fault = fault_field("Who called it off")
    notified_at = MomentField(label="When notice was given", required=False, help_text="Leave it blank for now.")
    text = LongTextField(label="Why", required=False)

    def prepare(self) -> None:
        if self.user.is_retailer:
            del self.fields["fault"], self.fields["notified_at"]


class CorrectVisitForm(MoveForm):
    purpose = forms.ChoiceField(label="What it was for", choices=Visit.Purpose.choices, widget=forms.RadioSelect)
    starts_at = MomentField(label="Started")
    time_requested = forms.BooleanField(label="The retailer asked for this time", required=False)
    status = forms.ChoiceField(
        label="What happened",
        choices=[*HAPPENED, (Visit.Status.CANCELLED, "It was cancelled")],
        widget=forms.RadioSelect,
    )
    fault = fault_field("If it did not go ahead, whose doing that was", required=False)
    cancelled_at = MomentField(label="If it was cancelled, when notice was given", required=False)
    text = LongTextField(label="Why it is being corrected", help_text="The retailer will see this.")

    def __init__(self, *args: Any, visit: Visit, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.visit = visit
        self.initial.update({name: getattr(visit, name) for name in self.fields if hasattr(visit, name)})

    def arguments(self) -> dict[str, Any]:
        return {**super().arguments(), "visit": self.visit}
