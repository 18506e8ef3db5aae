"""Forms about a year as a whole."""

from datetime import date
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from charges.engine import MAX_BYTES
from charges.tariffs.admin.forms.base import PartForm, Prose, Text, tick
from charges.tariffs.admin.forms.conditions import ticks
from charges.tariffs.documents.editing import Data
from charges.tariffs.documents.uplift import Direction, Precision, Uplift
from charges.tariffs.models import TariffYear
from portal.core.forms import DateField, LongTextField, NumberField
from portal.core.inputs import Input
from portal.core.months import FIRST_YEAR, LAST_YEAR
from portal.core.readers import Number

MAX_SHEET_BYTES = 5_000_000


class YearField(DateField):
    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise forms.ValidationError(f"Give a date between {FIRST_YEAR} and {LAST_YEAR}.")


class UpliftForm(Input):
    percent = NumberField(
        Number(places=4, minimum=-99, maximum=1000, unit="%"),
        label="Uplift (%)",
        initial=0,
        help_text="Negative for a cut.",
    )
    precision = forms.ChoiceField(
        label="Round to", choices=Precision, help_text="A rate with more than two places, such as 0.9957, keeps them."
    )
    direction = forms.ChoiceField(label="Rounding", choices=Direction)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, year: TariffYear, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        groups = dict.fromkeys(year.rates.exclude(group="").filter(parameter=False).values_list("group", flat=True))
        self.fields["groups"] = ticks(
            ((group, group) for group in groups), label="Only these groups", help_text="Tick none to raise every price."
        )
        self.initial["seen"] = year.digest

    @property
    def uplift(self) -> Uplift:
        data = self.cleaned_data
        return Uplift(
            data["percent"], Precision(data["precision"]), Direction(data["direction"]), tuple(data["groups"])
        )


class CopyForm(UpliftForm):
    starts = YearField(label="First day")
    ends = YearField(label="Last day", required=False, help_text="Left blank, the year lasts twelve months.")

    field_order = ["starts", "ends"]


class CorrectionForm(Input):
    effective_from = YearField(
        label="Takes effect on", help_text="Requests submitted, and water supplied, from this day take the new version."
    )
    reason = LongTextField(
        label="What is being corrected", max_length=300, help_text="Finance and retailers read this."
    )


class HeadingForm(PartForm):
    title = Text(required=True)
    starts = YearField(label="First day")
    ends = YearField(label="Last day")
    source = Prose(help_text="The published document that the figures come from.")
    notes = Prose(max_length=50_000, widget=forms.Textarea({"rows": 6}), help_text="One to a line.")

    def prepare(self) -> None:
        self.initial["notes"] = "\n".join(self.part["notes"])

    def changes(self) -> Data:
        heading = super().changes()
        return heading | {"notes": [line for line in heading["notes"].split("\n") if line.strip()]}


class UploadField(forms.FileField):
    def __init__(self, *, limit: int, accept: str, label: str) -> None:
        super().__init__(widget=forms.FileInput({"accept": accept}), label=label)
        self.limit = limit

    def validate(self, value: UploadedFile) -> None:
        super().validate(value)
        if (value.size or 0) > self.limit:
            raise forms.ValidationError(f"The file is too large: the limit is {self.limit // 1_000_000} MB.")


class YamlForm(Input):
    file = UploadField(label="Tariff file (YAML)", limit=MAX_BYTES, accept=".yaml,.yml")


class RateSheetForm(Input):
    file = UploadField(label="Sheet of rates (Excel or CSV)", limit=MAX_SHEET_BYTES, accept=".xlsx,.xls,.ods,.csv")
    remove_others = tick("Remove the rates that are not in the sheet")
    overwrite = tick("Take the sheet as it is, even where that overwrites somebody's edit")


class PeriodForm(Input):
    first = YearField(label="Work from")
    last = YearField(label="To")


class ReasonForm(Input):
    reason = LongTextField(label="What needs another look", max_length=1000)
