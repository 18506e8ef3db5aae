from typing import Any

from django import forms

from charges.supply.forms.meters import NewMeterForm
from charges.supply.forms.services import ChangeForm, ServiceForm
from charges.supply.models import Connection, Premises
from portal.accounts.models import Retailer
from portal.core.forms import DateField, MonthField


class PremisesFields(forms.Form):
    name = forms.CharField(label="Name of the premises", max_length=200)
    address = forms.CharField(max_length=300)
    postcode = forms.CharField(max_length=9, widget=forms.TextInput({"class": "short"}))
    is_protected = forms.BooleanField(
        label="The premises are protected", help_text=Premises._meta.get_field("is_protected").help_text, required=False
    )


class PremisesForm(PremisesFields):
    only_this = forms.BooleanField(
        label="Move only this supply point",
        help_text="Otherwise the change is for every supply point at these premises.",
        required=False,
    )


class RegisterForm(ServiceForm, NewMeterForm, PremisesFields):
    spid = forms.CharField(label="SPID", max_length=20, widget=forms.TextInput({"class": "short"}))
    retailer = forms.ModelChoiceField(Retailer.objects.all(), empty_label="Choose…")
    day = DateField(label="Charged from")
    is_vacant = forms.BooleanField(label="The premises are vacant", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.is_metered:
            for name in NewMeterForm.base_fields:
                del self.fields[name]

    @property
    def point_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("spid", "retailer", "day", *PremisesFields.base_fields, "is_vacant")]


class SwitchForm(ChangeForm):
    retailer = forms.ModelChoiceField(Retailer.objects.all(), label="New retailer", empty_label="Choose…")
    field_order = ["retailer"]


class OccupancyForm(ChangeForm):
    is_vacant = forms.BooleanField(label="The premises are vacant", required=False)
    connection = forms.ChoiceField(choices=Connection.choices, widget=forms.RadioSelect)
    field_order = ["is_vacant", "connection"]


class MonthForm(forms.Form):
    month = MonthField()
