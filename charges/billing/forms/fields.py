from typing import Any
from uuid import uuid4

from django import forms

from portal.accounts.models import Retailer
from portal.core.forms import PoundsField
from portal.core.money import to_pence


class AmountField(PoundsField):
    """Typed in pounds, and cleaned to pence."""

    def clean(self, value: Any) -> int | None:
        pounds = super().clean(value)
        return None if pounds is None else to_pence(pounds)


class RetailerField(forms.ModelChoiceField[Retailer]):
    """For staff, who may deal with any retailer."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Retailer.objects.all(), to_field_name="code", **{"empty_label": "Choose…", **kwargs})


class OnceForm(forms.Form):
    """Carries a key made when the form was shown, so that sending it twice acts once."""

    key = forms.RegexField(r"^[0-9a-f]{32}$", required=False, widget=forms.HiddenInput, initial=lambda: uuid4().hex)
