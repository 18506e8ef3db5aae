"""The forms about a recurring charge that a request opened."""

from datetime import date

from django import forms
from django.utils import timezone

from portal.core.forms import DateField, LongTextField, NumberField
from portal.core.readers import WHOLE_NUMBER
from portal.core.wording import count_of, long_date
from workorders.forms.base import MoveForm
from workorders.queries.context import terms_of
from workorders.queries.recurring import last_day_after_notice, months_to_credit


class NoticeForm(MoveForm):
    received_on = DateField(label="Notice received on", required=False, help_text="For the desk. By default, today.")
    text = LongTextField(label="Note", required=False)

    def prepare_page(self) -> None:
        self.fields["received_on"].help_text = "Leave it blank for today."
        if self.user.is_retailer:
            del self.fields["received_on"]

    @property
    def advice(self) -> str:
        days = count_of(terms_of(self.order).ending_notice_business_days or 0, "business day")
        ends_on = long_date(last_day_after_notice(self.order, timezone.localdate()))
        return f"Notice is due {days} before the 1st of a month. Given today, it ends the service on {ends_on}."


class FreeMonthForm(MoveForm):
    month = DateField(help_text="Any day of the month in which the period starts.")
    quantity = NumberField(
        WHOLE_NUMBER, label="How many meters fell short", required=False, help_text="By default, all of them."
    )
    text = LongTextField(label="Note for the retailer", required=False)

    def prepare_page(self) -> None:
        months = [(month.isoformat(), f"{month:%B %Y}") for month in reversed(months_to_credit(self.order))]
        self.fields["month"] = forms.TypedChoiceField(
            choices=months, coerce=date.fromisoformat, help_text="A month is listed once it has been invoiced."
        )

    @property
    def advice(self) -> str:
        return f"The tariff's standard for a month: {terms_of(self.order).monthly_standard.removesuffix('.')}."
