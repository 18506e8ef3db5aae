from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from django import forms
from django.db.models import QuerySet

from charges.supply.models import Meter
from charges.supply.models.services import service_name
from charges.supply.operations import NewMeter
from portal.core.forms import DateField


class ReadField(forms.DecimalField):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short", "autocomplete": "off"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_digits=13, decimal_places=3, **kwargs)

    def to_python(self, value: Any) -> Any:
        # A comma is dropped only where it separates thousands: "12,5" is not 125.
        if isinstance(value, str) and all(len(group) == 3 for group in value.strip().split(".")[0].split(",")[1:]):
            value = value.replace(",", "")
        return super().to_python(value)


class MeterDetailsForm(forms.Form):
    serial = forms.CharField(label="Serial number", max_length=40)
    maker = forms.CharField(max_length=60, required=False)
    size_mm = forms.IntegerField(label="Size (mm)")
    digits = forms.IntegerField(help_text="How many the register shows before it passes zero.", required=False)
    yearly_estimate_m3 = forms.IntegerField(
        label="Yearly volume estimate (m³)", help_text="Charged until the meter has two reads.", required=False
    )


class NewMeterForm(MeterDetailsForm):
    first_read = ReadField(required=False)

    @property
    def meter_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in NewMeterForm.base_fields]


def new_meter(data: Mapping[str, Any]) -> NewMeter:
    given = {field.name: data[field.name] for field in fields(NewMeter) if field.name in data}
    return NewMeter(**given | {"service": data.get("measures", "")})


class FitMeterForm(NewMeterForm):
    day = DateField(label="Fitted on", help_text="An unmeasured or assessed supply becomes metered from this day.")
    measures = forms.ChoiceField(required=False)
    field_order = ["day"]

    def __init__(self, *args: Any, metered_services: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        only = [(code, f"{service_name(code)} only") for code in metered_services]
        self.fields["measures"] = forms.ChoiceField(choices=[("", "The whole supply"), *only], required=False)
        if len(only) < 2:
            del self.fields["measures"]


class RemoveMeterForm(forms.Form):
    day = DateField(label="Date")
    final_read = ReadField(label="The old meter's final read", required=False)


class ExchangeMeterForm(NewMeterForm, RemoveMeterForm):
    serial = forms.CharField(label="The new meter's serial number", max_length=40)


class CorrectMeterForm(MeterDetailsForm):
    day = DateField(
        label="A new size holds from", help_text="Leave it blank for the meter's whole life.", required=False
    )


class ReadForm(forms.Form):
    meter: forms.Field = forms.ModelChoiceField(Meter.objects.none(), empty_label=None)
    day = DateField(label="Date", help_text="To correct a read, give its date again.")
    value = ReadField(label="Read")

    def __init__(self, *args: Any, meters: QuerySet[Meter], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["meter"] = forms.ModelChoiceField(meters.order_by("-fitted_on", "-pk"), empty_label=None)


class AllowanceForm(forms.Form):
    first_day = DateField()
    last_day = DateField()
    volume_m3 = ReadField(label="Volume to take off (m³)", help_text="A negative figure adds volume.")
    reason = forms.CharField(max_length=200)
