"""What the operations on meters, reads and volumes are given. The operations hold the limits."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import QuerySet

from charges.engine import VOCABULARY
from charges.supply.models import Meter, ReadMethod, ReadType
from charges.supply.models.meters import METER_TYPE
from charges.supply.operations import NewMeter
from charges.supply.register.meter_terms import MAX_SIZE_MM
from portal.core.forms import DateField, NumberField, TextField
from portal.core.inputs import Arguments, GroupField, Input, declaration_of, declare
from portal.core.readers import SIZE_MM, SPID, WHOLE_NUMBER, Identifier, Number

SERIAL = Identifier(40)
METER_TYPES = [("", "Not known"), *((each.value, each.label) for each in VOCABULARY[METER_TYPE].choices)]
ROLLOVER_HELP = "If this is not said, a lower read is judged by the meter's usual use."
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


def _chargeable_size(label: str) -> NumberField:
    help_text = "If it differs from the meter's own size. A size of 0 pays no meter charge."
    size = NumberField(
        replace(SIZE_MM, minimum=0, maximum=MAX_SIZE_MM), label=label, help_text=help_text, required=False
    )
    return declare(size, api_null=True)


class TermsInput(Input):
    water_size_mm = _chargeable_size("Chargeable size for water (mm)")
    sewerage_size_mm = _chargeable_size("Chargeable size for sewerage (mm)")
    return_to_sewer_percent = declare(
        NumberField(
            Number(places=2, minimum=0, maximum=100, unit="%"),
            label="Return to sewer (%)",
            help_text="The share of its volume that sewerage is charged on, if that is not all of it.",
            required=False,
        ),
        argument="return_percent",
        api_null=True,
    )
    main_spid = TextField(
        SPID,
        label="Sub-meter of (SPID)",
        help_text="For a sub-meter: the supply point whose main meter its volume comes off.",
        required=False,
        widget=forms.TextInput({"class": "short"}),
    )
    main_meter_serial = TextField(
        SERIAL, label="Main meter's serial", help_text="Needed where that has more than one meter.", required=False
    )


class MeterTermsInput(TermsInput):
    day = DateField(label="From", help_text="Leave it blank for the meter's whole life.", required=False)
    field_order = ["day"]


class MeterTermsForm(MeterTermsInput):
    """The wholesaler of a paired sewerage supply point sets only what concerns sewerage."""

    def __init__(self, *args: Any, is_own: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in () if is_own else ("water_size_mm", "main_spid", "main_meter_serial"):
            del self.fields[name]

    def arguments(self) -> Arguments:
        """Only what was changed, so that today's other terms are not backdated with it."""
        given, changed = super().arguments(), {*self.changed_data, "day"}
        if changed & {"main_spid", "main_meter_serial"}:
            changed |= {"main_spid", "main_meter_serial"}
            given["main_meter_serial"] = given["main_spid"] and given["main_meter_serial"]
        changed = {declaration_of(self.fields[name]).argument or name for name in changed}
        # With nothing changed but the day, what is shown is meant to hold from that day.
        return {name: value for name, value in given.items() if name in changed or len(changed) == 1}


class NewMeterInput(MeterDetailsInput, TermsInput):
    """A page leaves a meter's terms to a page of their own."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in () if self.is_api else TermsInput.base_fields:
            del self.fields[name]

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
    read_type = declare(
        forms.ChoiceField(label="Type", choices=[("", "Not stated"), *ReadType.choices], required=False),
        api_name="type",
    )
    method = forms.ChoiceField(choices=[("", "Not stated"), *ReadMethod.choices], required=False)
    rollover = forms.BooleanField(
        label="The register has passed zero since the last read", help_text=ROLLOVER_HELP, required=False
    )
    is_reread = declare(
        forms.BooleanField(
            label="It is a re-read", help_text="It confirms a high use, so it is not held.", required=False
        ),
        api_name="reread",
    )


class ReadForm(NewReadInput):
    """A supply point's page offers its meters, in place of a SPID and a serial."""

    def __init__(self, *args: Any, meters: QuerySet[Meter], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["meter"] = forms.ModelChoiceField(meters.order_by("-fitted_on", "-pk"), empty_label=None)
        self.order_fields(["meter"])

    def arguments(self) -> Arguments:
        """A box left unticked does not say that there was no rollover."""
        given = super().arguments()
        return given | {"rollover": given["rollover"] or None}


class AllowanceInput(Input):
    first_day = DateField()
    last_day = DateField()
    volume_m3 = NumberField(CUBIC_METRES, label="Volume to take off (m³)", help_text="A negative figure adds volume.")
    reason = forms.CharField(max_length=200)


class AllowanceForm(AllowanceInput):
    def __init__(self, *args: Any, metered_services: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if len(metered_services) > 1:
            choices = [("", "Every metered service"), *metered_services.items()]
            self.fields["service"] = forms.ChoiceField(label="For", choices=choices, required=False)
