from django.utils import timezone

from charges.billing.forms.corrections import BillingReasonForm
from charges.billing.forms.fields import OnceForm
from portal.core.forms import AmountField, DateField
from portal.core.inputs import declare


class WriteOffForm(BillingReasonForm, OnceForm):
    """For writing a debt off, and for recovering it."""

    amount = declare(
        AmountField(label="Amount, with VAT (£)"),
        argument="amount_pence",
        api_required=False,
        api_help="With VAT. Leave it out for all that there is.",
    )
    day = declare(
        DateField(label="Date", initial=timezone.localdate), api_required=False, api_help="Today, if left out."
    )
    field_order = ["amount", "day", "reason"]
