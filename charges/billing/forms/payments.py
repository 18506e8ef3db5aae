from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone

from charges.billing.forms.fields import AmountField, OnceForm, RetailerField
from portal.core.forms import DateField
from portal.core.money import format_pence


class PaymentForm(OnceForm):
    received_on = DateField(label="Date received", initial=timezone.localdate)
    amount = AmountField(label="Amount (£)")
    reference = forms.CharField(
        max_length=500, required=False, help_text="It settles the invoices whose numbers it holds, in that order."
    )
    retailer = RetailerField(required=False, empty_label="Find from the reference")
    payer = forms.CharField(label="Name on the bank statement", max_length=200, required=False)


class OpenInvoicesField(forms.ModelMultipleChoiceField[Any]):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, invoice: Any) -> str:
        return f"{invoice.number}, {invoice.retailer}: {format_pence(invoice.outstanding_pence)} outstanding"


class MatchForm(forms.Form):
    retailer = RetailerField(label="Who paid?")

    def __init__(self, *, invoices: QuerySet[Any], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["invoices"] = OpenInvoicesField(
            invoices,
            label="Invoices to settle",
            required=False,
            help_text="Those for this very amount come first. What is left over stays on the retailer's account.",
        )


class RefundForm(OnceForm):
    paid_on = DateField(label="Date paid", initial=timezone.localdate)
    amount = AmountField(label="Amount (£)")
    reference = forms.CharField(max_length=500, required=False)


class CreditSupportForm(forms.Form):
    retailer = RetailerField()
    amount = AmountField(label="Credit support held (£)")
    note = forms.CharField(
        label="Its form", max_length=200, required=False, help_text="Such as a letter of credit, with its expiry date."
    )
