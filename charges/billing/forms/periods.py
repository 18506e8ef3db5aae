"""Choosing what a page or a report covers."""

from collections.abc import Mapping
from datetime import date
from typing import Self

from django.http import QueryDict

from portal.core.errors import RefusalError
from portal.core.forms import DateField, MonthField
from portal.core.inputs import Arguments, Input, declare

MAX_YEARS = 10


class PeriodForm(Input):
    defaults: Mapping[str, date] = {}

    @classmethod
    def with_defaults(cls, query: QueryDict, **defaults: date) -> Self:
        """The form for a page, on which a blank field keeps its default."""
        form = cls({**defaults, **{name: value for name, value in query.items() if value}})
        form.defaults = defaults
        return form

    def chosen(self) -> Mapping[str, date]:
        """The period to show. A page shows any errors over the default period."""
        return self.cleaned_data if self.is_valid() else self.defaults

    def valid_or_refuse(self) -> Arguments:
        """The period for a button or a download, where the default would not be what was asked for."""
        for name, messages in self.errors.items():
            raise RefusalError(f"{self[name].label}: {messages[0]}", field=name)
        return self.cleaned_data

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and not 0 <= (last - first).days <= MAX_YEARS * 366:
            self.add_error("last", f"Give a period that runs forwards, for up to {MAX_YEARS} years.")


class MonthForm(PeriodForm):
    month = MonthField()


class MonthsForm(PeriodForm):
    first = MonthField(label="From")
    last = MonthField(label="To")


class DaysForm(PeriodForm):
    first = DateField(label="From")
    last = DateField(label="To")


class DayForm(PeriodForm):
    day = declare(DateField(label="At the end of"), api_required=False, api_help="For the figures at a past day's end.")
