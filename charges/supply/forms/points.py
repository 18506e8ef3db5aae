"""What the operations on supply points and runs are given."""

from typing import Any

from django import forms

from charges.billing.forms.fields import RetailerField
from charges.engine import BULK_SUPPLY, KnownFact, is_discharge
from charges.supply.forms.meters import NewMeterInput
from charges.supply.forms.services import ChangeInput, ServiceForm, ServicesField
from charges.supply.models import Connection, Premises
from charges.supply.operations import NewMeter
from portal.core.forms import DateField, MonthField, TextField
from portal.core.inputs import Arguments, GroupField, Input, RowsField, declare
from portal.core.readers import POSTCODE, SPID

SPID_HELP = "A new appointee's site has none, so make one up in the same form, such as 9000000017W10."


def _paired_spid() -> TextField:
    help_text = "For a sewerage supply point: the water one whose meters measure it. It may be another wholesaler's."
    widget = forms.TextInput({"class": "short"})
    return TextField(SPID, label="Paired water SPID", help_text=help_text, required=False, widget=widget)


class RetailerInput(Input):
    """A program or a file names a retailer by its code, and a page by its id."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.is_api and isinstance(field := self.fields["retailer"], RetailerField):
            field.to_field_name = None


class PremisesInput(Input):
    name = forms.CharField(label="Name of the premises", max_length=200)
    address = forms.CharField(max_length=300)
    postcode = TextField(POSTCODE, widget=forms.TextInput({"class": "short"}))
    is_protected = forms.BooleanField(
        label="The premises are protected", help_text=Premises._meta.get_field("is_protected").help_text, required=False
    )


class PremisesChangeInput(PremisesInput):
    day = DateField(
        label="The name holds from",
        help_text="Needed with a new name. A retailer whose days had ended by then keeps the old one.",
        required=False,
    )
    only_this = forms.BooleanField(
        label="Move only this supply point",
        help_text="Otherwise the change is for every supply point at these premises.",
        required=False,
    )
    field_order = ["name", "day"]

    def clean(self) -> None:
        if not self.is_api and "name" in self.changed_data and not self.cleaned_data.get("day", True):
            self.add_error("day", "Enter the day from which the new name holds.")


class RegistrationInput(RetailerInput, PremisesInput):
    spid = TextField(SPID, label="SPID", widget=forms.TextInput({"class": "short"}))
    retailer = RetailerField()
    day = declare(DateField(label="Charged from"), api_help="The first day charged.")
    is_vacant = forms.BooleanField(label="The premises are vacant", required=False)
    paired_spid = _paired_spid()
    services = ServicesField()
    meters = RowsField(NewMeterInput, max_rows=50, make=NewMeter)


class RegisterForm(ServiceForm, RegistrationInput):
    """A page registers one service, and one meter if that is metered."""

    meter = GroupField(NewMeterInput, make=NewMeter)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.is_metered:
            for field in self.meter_fields:
                del self.fields[field.name]
        if kwargs.get("bulk"):
            self.fields["spid"].help_text = SPID_HELP
        if self.service == BULK_SUPPLY:
            self.fields["serial"].label = "The bulk meter's serial number"
        if not is_discharge(self.service):
            del self.fields["paired_spid"]
        elif self.is_metered:
            self.fields["serial"].help_text = "Leave the meter blank if it has none of its own."
            for field in self.meter_fields:
                field.field.required = False

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        if self.is_metered and given.get("serial") == "":
            if any(given.get(field.name) not in (None, "") for field in self.meter_fields):
                self.add_error("serial", "Enter the meter's serial number, or leave all of its details blank.")
            elif not (given.get("paired_spid", True) or given.get(KnownFact.CALCULATED_DISCHARGE)):
                self.add_error("serial", "Enter a meter, or the water SPID that it is paired with.")

    @property
    def point_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("spid", "retailer", "day", *PremisesInput.base_fields, "is_vacant")]

    @property
    def meter_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in NewMeterInput.base_fields if name in self.fields]

    @property
    def service_fields(self) -> list[forms.BoundField]:
        service, *facts = super().service_fields
        return [service, *(self[name] for name in ("paired_spid",) if name in self.fields), *facts]

    def arguments(self) -> Arguments:
        given = super().arguments()
        service, facts, meter = given.pop("service"), given.pop("facts"), given.pop("meter")
        return given | {"services": {service: facts}, "meters": [meter] if meter and meter.serial else []}


class SwitchInput(RetailerInput, ChangeInput):
    retailer = declare(RetailerField(label="New retailer"), api_required=False)
    field_order = ["retailer"]


class OccupancyInput(ChangeInput):
    is_vacant = forms.BooleanField(label="The premises are vacant", required=False)
    connection = declare(forms.ChoiceField(choices=Connection.choices, widget=forms.RadioSelect), api_required=False)
    field_order = ["is_vacant", "connection"]


class PairingInput(ChangeInput):
    paired_spid = declare(
        _paired_spid(), api_help="The water SPID whose meters measure this one. Blank ends a pairing."
    )
    field_order = ["paired_spid"]


class SupplyChangeInput(SwitchInput, OccupancyInput, PairingInput):
    services = ServicesField(required=False)


class AnyMonthForm(Input):
    month = MonthField(required=False, help_text="By default, the latest twelve that were charged.")
