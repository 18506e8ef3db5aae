"""What the operations on meters, reads and volumes are given. The operations hold the limits."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import QuerySet

from charges.engine import VOCABULARY
from charges.supply.models import Meter
from charges.supply.models.meters import METER_TYPE
from charges.supply.operations import NewMeter
from portal.core.forms import DateField, NumberField, TextField
from portal.core.inputs import GroupField, Input, declare
from portal.core.readers import SIZE_MM, SPID, WHOLE_NUMBER, Identifier, Number

SERIAL = Identifier(40)
METER_TYPES = [("", "Not known"), *((each.value, each.label) for each in VOCABULARY[METER_TYPE].choices)]
CUBIC_METRES = Number(places=3, unit="m³")


class MeterDetailsInput(Input):
    serial = TextField(SERIAL, label="Serial number")
    maker = forms.CharField(max_length=60, required=False)
    size_mm = declare(NumberField(replace(SIZE_MM, minimum=None, maximum=None), label="Size (mm)"), api_required=False)
    meter_type = forms.ChoiceField(label="Type", choices=METER_TYPES, required=False)
    digits = NumberField(WHOLE_NUMBER, help_text="How many the register shows before it passes zero.", required=False)
    yearly_estimate_m3 = NumberField(
        replace(CUBIC_METRES, places=0),
        label="Yearly volume estimate (m³)",
        help_text="Charged until the meter has two reads.",
        required=False,
    )


class NewMeterInput(MeterDetailsInput):
    first_read = NumberField(CUBIC_METRES, required=False)
    measures = declare(
        forms.CharField(max_length=60, required=False, help_text="If it measures only one service."),
        argument="service",
        api_name="service",
        on_page=False,
    )


class MeterFittingInput(Input):
    day = DateField(label="Fitted on", help_text="An unmeasured or assessed supply becomes metered from this day.")
    meter = GroupField(NewMeterInput, make=NewMeter)


class FitMeterForm(MeterFittingInput):
    def __init__(self, *args: Any, metered_services: Mapping[str, str], **kwargs: Any) -> None:
        """`metered_services` are names by code. With more than one, the meter may be given to one of them."""
        super().__init__(*args, **kwargs)
        if len(metered_services) > 1:
            choices = [("", "The whole supply"), *((code, f"{name} only") for code, name in metered_services.items())]
            self.fields["measures"] = declare(forms.ChoiceField(choices=choices, required=False), argument="service")


class MeterRemovalInput(Input):
    day = DateField(label="Date")
    final_read = NumberField(CUBIC_METRES, label="The old meter's final read", required=False)


class MeterExchangeInput(MeterRemovalInput):
    new_meter = GroupField(NewMeterInput, make=NewMeter)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.is_api:
            self.fields["serial"].label = "The new meter's serial number"


class MeterCorrectionInput(MeterDetailsInput):
    day = DateField(
        label="A new size holds from", help_text="Leave it blank for the meter's whole life.", required=False
    )


class NewReadInput(Input):
    spid = declare(TextField(SPID, help_text="The supply point."), on_page=False)
    meter_serial = declare(
        TextField(SERIAL, help_text="Needed where there is more than one meter.", required=False), on_page=False
    )
    day = declare(DateField(label="Date", help_text="To correct a read, give its date again."), api_name="date")
    value = declare(NumberField(CUBIC_METRES, label="Read"), api_name="read")


class ReadForm(NewReadInput):
    """A supply point's page offers its meters, in place of a SPID and a serial."""

    def __init__(self, *args: Any, meters: QuerySet[Meter], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["meter"] = forms.ModelChoiceField(meters.order_by("-fitted_on", "-pk"), empty_label=None)
        self.order_fields(["meter"])


class AllowanceInput(Input):
    first_day = DateField()
    last_day = DateField()
    volume_m3 = NumberField(CUBIC_METRES, label="Volume to take off (m³)", help_text="A negative figure adds volume.")
    reason = forms.CharField(max_length=200)
