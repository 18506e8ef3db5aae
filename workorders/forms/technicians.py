from django import forms

from portal.core.forms import DateField
from portal.core.inputs import Input
from workorders.models import Weekday


class WorkingDaysForm(Input):
    days = forms.MultipleChoiceField(
        label="Working days",
        choices=Weekday.choices,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one day."},
    )


class NewAbsenceForm(Input):
    first_day = DateField(label="First day")
    last_day = DateField(label="Last day", required=False, help_text="By default, the first.")
    note = forms.CharField(max_length=100, required=False, help_text="The desk sees this in the diary.")
