from django import forms

from charges.tariffs.models import Decision
from portal.core.forms import LongTextField
from portal.core.inputs import Input


class RebillingForm(Input):
    decision = forms.ChoiceField(label="What should happen", choices=Decision, widget=forms.RadioSelect)
    reason = LongTextField(required=False, max_length=1000, help_text="Needed if you leave the charges as they are.")
