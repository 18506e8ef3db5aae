"""The inputs of the pages and routes that deal with many requests."""

import re
from typing import Any

from django import forms

from portal.accounts.models import Retailer, User
from portal.core.forms import DateField, IdField, NumberField
from portal.core.inputs import Input, declare
from portal.core.readers import WHOLE_NUMBER
from workorders.forms.fields import AssigneeField, offer_assignees
from workorders.operations.bulk import MAX_SELECTED, Selection
from workorders.queries.choices import work_services
from workorders.queries.performance import DEFAULT_MONTHS

WITH_VERSION = re.compile(r"(.+):([0-9]{1,9})")
PERIODS = [(months, f"The last {months} months" if months > 1 else "This month") for months in (12, 6, 3, 1, 24)]


class SelectionField(forms.CharField):
    """References. The queue's ticked rows add the version that was shown, as `reference:version`."""

    widget = forms.SelectMultiple
    max_items = MAX_SELECTED

    def clean(self, value: list[str] | None) -> Selection:
        if not value or len(value) > MAX_SELECTED:
            raise forms.ValidationError(f"Select from 1 to {MAX_SELECTED} requests.")
        selection: dict[str, int | None] = {}
        for entry in map(super().clean, value):
            match = WITH_VERSION.fullmatch(entry)
            selection[match[1] if match else entry] = int(match[2]) if match else None
        return selection


class SelectionInput(Input):
    selected = declare(
        SelectionField(max_length=42),
        argument="selection",
        api_name="references",
        api_help=f"From 1 to {MAX_SELECTED}.",
    )


class BulkAssignmentInput(SelectionInput):
    assign_to = AssigneeField()

    def __init__(self, *, user: User, **kwargs: Any) -> None:
        super().__init__(initial={"assign_to": user}, **kwargs)
        offer_assignees(self, user)


class BulkForm(BulkAssignmentInput):
    action = forms.ChoiceField(choices=[("accept", "Accept"), ("assign", "Assign")])


class SearchForm(forms.Form):
    q = forms.CharField(max_length=200)


class DayForm(forms.Form):
    day = DateField(label="Go to a day", required=False)


class DiaryForm(DayForm):
    """`book` is the reference of a request to find a time for, and `visit` is one to act on."""

    book = forms.CharField(max_length=32, required=False)
    visit = IdField(required=False)


class FirstDayInput(Input):
    day = DateField(required=False, help_text="The first to look at. By default, the first with enough notice.")


class NonWorkingDayForm(Input):
    day = DateField(label="Date")
    name = forms.CharField(label="Name of the day", max_length=100)


class PeriodInput(Input):
    months = declare(
        NumberField(
            WHOLE_NUMBER,
            label="Completed in",
            min_value=1,
            max_value=24,
            required=False,
            widget=forms.Select(choices=PERIODS),
        ),
        api_help=f"Counting this one. By default, {DEFAULT_MONTHS}.",
    )


class PerformanceForm(PeriodInput):
    def __init__(self, *, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.services = work_services(user)
        choices = [("", "Any"), *self.services.items()]
        self.fields["service"] = forms.ChoiceField(label="Process", choices=choices, required=False)
        if not user.retailer_id:
            self.fields["retailer"] = forms.ModelChoiceField(
                Retailer.objects.visible_to(user), to_field_name="code", required=False, empty_label="Any"
            )
