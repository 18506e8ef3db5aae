from django import forms
from django.utils import timezone

from charges.billing.forms.corrections import MAX_REASON_LENGTH
from charges.billing.forms.fields import OnceForm, RetailerField
from charges.billing.forms.recurring import SPID_SHAPE
from charges.billing.models import VatTreatment
from portal.core.forms import AmountField, DateField, LongTextField, TextField
from portal.core.inputs import declare
from portal.core.readers import SPID


class NewManualChargeForm(OnceForm):
    retailer = RetailerField()
    description = forms.CharField(max_length=200, help_text="The line's words on the invoice.")
    amount = declare(AmountField(label="Amount, before VAT (£)"), argument="net_pence", api_name="net")
    vat_treatment = declare(forms.ChoiceField(label="VAT", choices=VatTreatment.choices), argument="vat")
    supplied_on = DateField(label="Date of the work or supply", initial=timezone.localdate)
    reason = LongTextField(
        label="Why is it charged?", max_length=MAX_REASON_LENGTH, help_text="The retailer sees this."
    )
    spid = TextField(SPID, label="SPID", required=False, validators=[SPID_SHAPE])
    their_reference = forms.CharField(label="Retailer's reference", max_length=200, required=False)
