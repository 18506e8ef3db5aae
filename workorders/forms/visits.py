from datetime import timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.utils import timezone

from portal.core.forms import LongTextField
from portal.core.inputs import Arguments, declare
from workorders.forms.base import MoveForm
from workorders.forms.booking import StaffingForm, TimingForm
from workorders.forms.fields import MomentField, RadioField
from workorders.models import Fault, Visit, VisitReport
from workorders.queries.progress import booked_visits, visit_rules
from workorders.queries.rota import Rota
from workorders.queries.visits import needs_survey_first, purposes_to_book, sent_report

HAPPENED = [(Visit.Status.MADE, "It was made"), (Visit.Status.ABORTED, "It was aborted, or missed")]
SLOTS = [(1, "1 hour"), (2, "2 hours"), (4, "Half a day"), (8, "A whole day")]
WHO_PAYS = "The retailer pays for its own failures and its customer's. The wholesaler's earn the customer a payment."
AGREED = "Nobody is to blame: the customer agreed to the change, or it is the weather or a third party"


class BookVisitForm(TimingForm):
    purpose = RadioField(label="What it is for", choices=Visit.Purpose.choices)
    hours = declare(
        forms.TypedChoiceField(label="Length of the slot", choices=SLOTS, coerce=int, initial=2), in_api=False
    )

    field_order = [
        *("purpose", "slot", "starts_at", "ends_at", "hours"),
        *("assigned_to", "technician", "override", "time_requested"),
    ]

    def prepare_page(self) -> None:
        super().prepare_page()
        survey_first = needs_survey_first(self.order)
        self.initial["purpose"] = Visit.Purpose.SURVEY if survey_first else Visit.Purpose.WORK
        if len(purposes := purposes_to_book(self.order)) == 1:
            self.fields["purpose"].widget.choices = [(purposes[0].value, purposes[0].label)]
            self.initial["purpose"] = purposes[0]
        self.soonest_slot = self.offer_slots()

    def arguments(self) -> Arguments:
        arguments = super().arguments()
        if hours := arguments.pop("hours", None):
            arguments["ends_at"] = arguments["starts_at"] + timedelta(hours=hours)
        return arguments


class BookedVisitForm(MoveForm):
    """The input of a move on one of a request's booked visits. A page's address names it, as `?visit=`."""

    visit = declare(
        forms.ModelChoiceField(
            Visit.objects.none(),
            required=False,
            widget=forms.HiddenInput,
            error_messages={"invalid_choice": "Give the id of one of this request's visits."},
        ),
        api_help="The id of a booked visit. By default, the soonest.",
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if isinstance(field := self.fields.get("visit"), forms.ModelChoiceField):
            field.queryset = self.order.visits.all()
        if not self.is_api:
            self.initial["visit"] = self.chosen.pk

    @cached_property
    def booked(self) -> list[Visit]:
        return booked_visits(self.order)

    @cached_property
    def chosen(self) -> Visit:
        return next((each for each in self.booked if str(each.pk) == self.entered.get("visit")), self.booked[0])


class ReassignVisitForm(BookedVisitForm, StaffingForm):
    def prepare_page(self) -> None:
        visit, rota = self.chosen, Rota.around(self.chosen)
        self.initial.update(
            {
                "assigned_to": visit.assigned_to_id,
                "technician": "" if visit.assigned_to_id else visit.technician,
            }
        )
        self.availability = [(each, rota.obstacle(each, visit)) for each in rota.technicians.values()]


class MoveVisitForm(BookedVisitForm, TimingForm):
    ends_at = declare(MomentField(required=False, help_text="By default, it is as long as before."), on_page=False)
    fault = declare(
        RadioField(label="This is short notice. Who wants it moved?", choices=Fault.choices, help_text=WHO_PAYS),
        api_required=False,
        api_help="Who wants it moved, which decides who pays. Needed only with less than the tariff's notice.",
    )

    field_order = ["slot", "starts_at", "ends_at", "assigned_to", "technician", "override", "time_requested", "fault"]

    def prepare_page(self) -> None:
        super().prepare_page()
        visit = self.chosen
        self.initial.update({"starts_at": visit.starts_at, "time_requested": visit.time_requested})
        if isinstance(field := self.fields["assigned_to"], forms.ModelChoiceField):
            field.empty_label = f"As now: {visit.technician or 'nobody'}"
        self.fields["fault"].widget.choices = list({**dict(Fault.choices), Fault.NOBODY.value: AGREED}.items())
        if timezone.now() <= visit_rules(self.order).notice_deadline(visit):
            del self.fields["fault"]
        self.offer_slots(visit.length)


class VisitResultForm(MoveForm):
    status = RadioField(label="What happened", choices=HAPPENED)
    fault = RadioField(
        label="If it did not go ahead, whose fault was it?", choices=Fault.choices, required=False, help_text=WHO_PAYS
    )
    text = LongTextField(label="Note", required=False, help_text="The retailer will see this.")


class RecordVisitForm(BookedVisitForm, VisitResultForm):
    report: VisitReport | None = None

    def prepare_page(self) -> None:
        if report := sent_report(self.chosen):
            self.report = report
            self.initial.update({"status": report.status, "fault": report.fault})


class CancelVisitForm(BookedVisitForm):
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


class CorrectVisitForm(VisitResultForm):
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
