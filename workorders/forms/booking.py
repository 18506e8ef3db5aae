"""The forms that say when a visit is, and who makes it."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from charges.engine import KnownFact
from portal.accounts.models import User
from portal.core.forms import LongTextField
from portal.core.inputs import Arguments, declare
from workorders.forms.base import MoveForm
from workorders.forms.fields import MomentField
from workorders.models.visits import DEFAULT_SLOT
from workorders.queries.context import schedule_of
from workorders.queries.rota import first_day_with_notice, next_free_slots, technicians_of
from workorders.working_hours import hours_in_words

TECHNICIANS_OFFERED = 6
TYPED = ""


class StaffingForm(MoveForm):
    """Who makes a visit."""

    assigned_to = declare(
        forms.ModelChoiceField(
            User.objects.none(),
            label="Technician",
            required=False,
            empty_label="Nobody yet",
            error_messages={"invalid_choice": "Choose one of this wholesaler's technicians."},
        ),
        api_help="An id from `technicians`. A clash, an absence or a day off is a 409, unless you `override` it.",
    )
    technician = declare(
        forms.CharField(label="Or the name of somebody who does not sign in", max_length=200, required=False),
        api_help="A name, for somebody who does not sign in. Their time is not checked.",
    )
    override = forms.BooleanField(label="Override a clash, an absence or a day off", required=False)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        technicians = technicians_of(self.order.wholesaler_id)
        if isinstance(field := self.fields.get("assigned_to"), forms.ModelChoiceField):
            field.queryset = technicians
        if not (self.is_api or self.data.get("assigned_to") or technicians.exists()):
            del self.fields["assigned_to"], self.fields["override"]
            self.fields["technician"].label = "Technician"


class SlotSelect(forms.RadioSelect):
    """A row of free times for each technician."""

    template_name = "workorders/widgets/slots.html"


class TimingForm(StaffingForm):
    """When a visit is. On a page, one `slot`, as `technician's id@time`, stands for the time and the technician."""

    slot = declare(forms.CharField(label="Who is free", required=False, widget=SlotSelect), in_api=False)
    starts_at = MomentField(label="Starts")
    ends_at = declare(MomentField(required=False, help_text="By default, two hours after it starts."), on_page=False)
    time_requested = forms.BooleanField(
        label="The retailer asked for this time",
        required=False,
        help_text="A visit outside working hours costs more only if the retailer asked for it.",
    )
    text = LongTextField(label="Note for the retailer", required=False)

    other_slots = [(TYPED, "Another time or technician")]

    def prepare_page(self) -> None:
        self.fields["starts_at"].help_text = hours_in_words(schedule_of(self.order).terms_for(self.order.service))
        self.initial.update({"slot": TYPED, "time_requested": self.is_wanted_out_of_hours})
        technician, is_slot, starts_at = self.data.get("slot", "").partition("@")
        if is_slot:
            # If the slot is refused, the page comes back with it spelt out, ready to be changed or overridden.
            chosen = {"assigned_to": technician, "technician": "", "starts_at": starts_at}
            self.data = {**dict(self.data.items()), **chosen, "slot": TYPED, "hours": DEFAULT_SLOT.seconds // 3600}

    @property
    def is_wanted_out_of_hours(self) -> bool:
        return bool(self.order.facts.get(KnownFact.OUT_OF_HOURS))

    def offer_slots(self, length: timedelta = DEFAULT_SLOT) -> str:
        """Lists the free times that give the customer the tariff's notice, and gives the soonest."""
        first = first_day_with_notice(self.order, timezone.localdate())
        free = next_free_slots(self.order, first, length)[:TECHNICIANS_OFFERED]
        rows = [
            (
                technician.name,
                [(f"{technician.pk}@{at:%Y-%m-%dT%H:%M}", f"{at:%a} {at.day} {at:%b %H:%M}") for at in times],
            )
            for technician, times in free
        ]
        self.fields["slot"].widget.choices = [*rows, *self.other_slots]
        if len(self.fields["slot"].widget.choices) == 1:
            del self.fields["slot"]
        return rows[0][1][0][0] if rows else ""

    def arguments(self) -> Arguments:
        return {name: value for name, value in super().arguments().items() if name != "slot"}
