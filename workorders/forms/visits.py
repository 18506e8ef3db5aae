from datetime import timedelta
from typing import Any

from django import forms

from charges.engine import KnownFact
from portal.core.forms import LongTextField
from portal.core.inputs import Arguments, declare
from workorders.forms.base import MoveForm
from workorders.forms.fields import MomentField, RadioField
from workorders.models import Fault, Visit
from workorders.pricing import reads
from workorders.queries.context import schedule_of
from workorders.queries.progress import made_visits, quotation_needed
from workorders.working_hours import hours_in_words

HAPPENED = [(Visit.Status.MADE, "It was made"), (Visit.Status.ABORTED, "It was aborted, or missed")]
SLOTS = [(1, "1 hour"), (2, "2 hours"), (4, "Half a day"), (8, "A whole day")]
WHO_PAYS = "The retailer pays for its own failures and its customer's. The wholesaler's earn the customer a payment."


class BookVisitForm(MoveForm):
    purpose = RadioField(label="What it is for", choices=Visit.Purpose.choices)
    starts_at = MomentField(label="Starts")
    ends_at = declare(MomentField(required=False, help_text="By default, two hours after it starts."), on_page=False)
    hours = declare(
        forms.TypedChoiceField(label="Length of the slot", choices=SLOTS, coerce=int, initial=2), in_api=False
    )
    time_requested = forms.BooleanField(
        label="The retailer asked for this time",
        required=False,
        help_text="A visit outside working hours costs more only if the retailer asked for it.",
    )
    technician = forms.CharField(max_length=200, required=False)
    text = LongTextField(label="Note for the retailer", required=False)

    def prepare_page(self) -> None:
        order, schedule = self.order, schedule_of(self.order)
        self.fields["starts_at"].help_text = hours_in_words(schedule.terms_for(order.service))
        is_surveyed = reads(schedule.tariff, order.service, KnownFact.SURVEY_OUT_OF_HOURS)
        survey_first = is_surveyed and quotation_needed(order) and not made_visits(order, Visit.Purpose.SURVEY)
        self.initial["purpose"] = Visit.Purpose.SURVEY if survey_first else Visit.Purpose.WORK
        self.initial["time_requested"] = bool(order.facts.get(KnownFact.OUT_OF_HOURS))

    def arguments(self) -> Arguments:
        arguments = super().arguments()
        if hours := arguments.pop("hours", None):
            arguments["ends_at"] = arguments["starts_at"] + timedelta(hours=hours)
        return arguments


class RecordVisitForm(MoveForm):
    status = RadioField(label="What happened", choices=HAPPENED)
    fault = RadioField(
        label="If it did not go ahead, whose fault was it?", choices=Fault.choices, required=False, help_text=WHO_PAYS
    )
    text = LongTextField(label="Note", required=False, help_text="The retailer will see this.")


class CancelVisitForm(MoveForm):
    fault = declare(
        RadioField(label="Who called it off?", choices=Fault.choices, help_text=WHO_PAYS),
        api_required=False,
        api_help="Who called it off, which decides who pays. For the desk only.",
    )
    notified_at = declare(
        MomentField(label="When notice was given", required=False, help_text="By default, now."),
        api_help="When notice was given. For the desk only; by default, now.",
    )
    text = LongTextField(label="Why it is cancelled", required=False)

    def prepare_page(self) -> None:
        if self.user.is_retailer:
            del self.fields["fault"], self.fields["notified_at"]


class CorrectVisitForm(RecordVisitForm):
    purpose = declare(RadioField(label="What it was for", choices=Visit.Purpose.choices), api_required=False)
    starts_at = declare(MomentField(label="Started"), api_required=False)
    time_requested = forms.BooleanField(label="The retailer asked for this time", required=False)
    status = RadioField(label="What happened", choices=[*HAPPENED, (Visit.Status.CANCELLED, "It was cancelled")])
    cancelled_at = MomentField(label="If it was cancelled, when notice was given", required=False)
    text = LongTextField(label="Why it is being corrected", help_text="The retailer will see this.")

    field_order = ["purpose", "starts_at", "time_requested", "status", "fault", "cancelled_at", "text"]

    def __init__(self, *, visit: Visit, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.visit = visit
        self.initial.update({name: getattr(visit, name) for name in self.fields if hasattr(visit, name)})

    def arguments(self) -> Arguments:
        return {**super().arguments(), "visit": self.visit}
