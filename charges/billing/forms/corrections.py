from django import forms

from charges.billing.forms.fields import AmountField, OnceForm
from portal.core.forms import LongTextField

LONGEST_REASON = 1000


class ReasonForm(forms.Form):
    reason = LongTextField(max_length=LONGEST_REASON)


class CreditForm(OnceForm):
    reason = LongTextField(max_length=LONGEST_REASON, help_text="It is printed on the credit note.")


class LineCreditForm(CreditForm):
    amount = AmountField(label="Amount to credit, before VAT (£)", help_text="All of the line, or part of it.")
    field_order = ["amount"]


class QueryForm(forms.Form):
    query = LongTextField(label="What do you think is wrong?")
    amount = AmountField(
        label="Amount that you dispute, before VAT (£)", help_text="The rest of the invoice is still due."
    )


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(
        choices=[("uphold", "Uphold it, and issue a credit note"), ("decline", "Decline it: the charge stands")],
        widget=forms.RadioSelect,
    )
    amount = AmountField(label="If upheld, the amount to credit, before VAT (£)", required=False)
    answer = LongTextField(label="Answer to the retailer", max_length=LONGEST_REASON)
