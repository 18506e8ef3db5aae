import re
from typing import Any

from django import forms

from portal.accounts.models import Retailer, User
from portal.core.forms import DateField
from workorders.queries.choices import assignees_for, work_services

TICKED = re.compile(r"([\w-]{1,32}):([0-9]{1,9})")


class SelectionField(forms.Field):
    """The ticked rows, each as `reference:version`."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> dict[str, int]:
        return {match[1]: int(match[2]) for match in map(TICKED.fullmatch, value or []) if match}


class BulkForm(forms.Form):
    selected = SelectionField(error_messages={"required": "Tick at least one request first."})
    action = forms.ChoiceField(choices=[("accept", "Accept"), ("assign", "Assign")])
    assign_to = forms.ModelChoiceField(User.objects.none(), required=False, empty_label="Nobody")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["assign_to"] = user
        self.fields["assign_to"].queryset = assignees_for(user)  # type: ignore[attr-defined]


class SearchForm(forms.Form):
    q = forms.CharField(max_length=200)


class DayForm(forms.Form):
    day = DateField(label="Go to a day", required=False)

    def clean_day(self) -> Any:
        day = self.cleaned_data["day"]
        if day and not 1900 < day.year < 2200:
            raise forms.ValidationError("Enter a likelier year.")
        return day


class PerformanceForm(forms.Form):
    months = forms.TypedChoiceField(
        label="Completed in",
        choices=[
            (12, "The last 12 months"),
            (6, "The last 6 months"),
            (3, "The last 3 months"),
            (1, "This month"),
            (24, "The last 24 months"),
        ],
        coerce=int,
        required=False,
    )
    service = forms.ChoiceField(label="Process", required=False)
    retailer = forms.ModelChoiceField(Retailer.objects.none(), to_field_name="code", required=False, empty_label="Any")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.services = work_services(user)
        self.fields["service"].choices = [("", "Any"), *self.services.items()]  # type: ignore[attr-defined]
        self.fields["retailer"].queryset = Retailer.objects.visible_to(user)  # type: ignore[attr-defined]
        if user.retailer_id:
            del self.fields["retailer"]
