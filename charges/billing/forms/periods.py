"""Choosing what a page covers. A blank field keeps the page's own default."""

from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict

from charges.billing.forms.fields import RetailerField
from charges.billing.models import Kind
from portal.accounts.models import Retailer
from portal.core.errors import RefusalError
from portal.core.forms import DateField, MonthField

MOST_YEARS = 10


class ChoosingForm(forms.Form):
    def __init__(self, query: QueryDict, **defaults: date) -> None:
        super().__init__({**defaults, **{name: value for name, value in query.items() if value}})
        self.defaults = defaults

    def chosen(self) -> dict[str, Any]:
        """For a page, which shows the errors over the default period."""
        return self.cleaned_data if self.is_valid() else self.defaults

    def insist(self) -> dict[str, Any]:
        """For a button or a download, where the default would not be what was asked for."""
        for name, messages in self.errors.items():
            raise RefusalError(f"{self[name].label}: {messages[0]}", field=name)
        return self.cleaned_data

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and not 0 <= (last - first).days <= MOST_YEARS * 366:
            self.add_error("last", f"Give a period that runs forwards, for up to {MOST_YEARS} years.")


class MonthForm(ChoosingForm):
    month = MonthField()


class MonthsForm(ChoosingForm):
    first = MonthField(label="From")
    last = MonthField(label="To")


class DaysForm(ChoosingForm):
    first = DateField(label="From")
    last = DateField(label="To")


class DraftForm(MonthForm):
    retailer = RetailerField()
    kind = forms.ChoiceField(choices=Kind.choices)


class ApprovalForm(forms.Form):
    month = MonthField()
    through = forms.IntegerField(min_value=0, max_value=2**63 - 1)
    draft = forms.MultipleChoiceField(error_messages={"required": "Tick at least one draft to issue."})

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        retailers = Retailer.objects.values_list("pk", flat=True)
        choices = [(f"{retailer}:{kind}", kind) for retailer in retailers for kind in Kind.values]
        self.fields["draft"].choices = choices  # type: ignore[attr-defined]

    def clean_draft(self) -> list[tuple[int, str]]:
        return [(int(retailer), kind) for retailer, kind in (each.split(":") for each in self.cleaned_data["draft"])]
