from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone

from charges.billing.forms.corrections import BillingReasonForm
from charges.billing.forms.fields import OnceForm, RetailerField
from charges.billing.queries.balances import BalancedInvoice
from portal.core.errors import RefusalError
from portal.core.forms import AmountField, DateField, IdField
from portal.core.inputs import Input, declare
from portal.core.money import format_pence


class NewPaymentForm(OnceForm):
    received_on = DateField(label="Date received", initial=timezone.localdate)
    amount = declare(AmountField(label="Amount (£)"), argument="amount_pence")
    reference = forms.CharField(
        max_length=500, required=False, help_text="It settles the invoices whose numbers it holds, in that order."
    )
    retailer = RetailerField(required=False, empty_label="Find from the reference")
    payer = forms.CharField(label="Name on the bank statement", max_length=200, required=False)


class InvoicesField(forms.ModelMultipleChoiceField[BalancedInvoice]):
    """Keeps the invoices in the order given, which is the order in which they are settled."""

    widget = forms.CheckboxSelectMultiple
    queryset: QuerySet[BalancedInvoice]

    def label_from_instance(self, invoice: BalancedInvoice) -> str:
        state = "of unused credit" if invoice.is_credit_note else "outstanding"
        return f"{invoice.number}, {invoice.retailer}: {format_pence(abs(invoice.outstanding_pence))} {state}"

    def clean(self, value: Iterable[int | str] | None) -> Any:
        ids = [IdField().clean(each) for each in value or ()]
        found = self.queryset.in_bulk(ids)
        if unknown := set(ids) - set(found):
            raise forms.ValidationError(f"There is no invoice to settle with the id {min(unknown)}.", code="unknown")
        return [found[each] for each in ids]


class MatchPaymentForm(Input):
    retailer = RetailerField(label="Who paid?")
    invoices = declare(
        InvoicesField(
            None,
            label="Invoices to settle",
            required=False,
            help_text="Those for this very amount come first. What is left over stays on the retailer's account.",
        ),
        api_help="Their ids, in the order in which to settle them, with those of any credit notes that it is net of.",
    )

    def __init__(self, *, invoices: QuerySet[BalancedInvoice], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if isinstance(field := self.fields.get("invoices"), InvoicesField):
            field.queryset = invoices

    def clean(self) -> None:
        # Programs know this fault by the code `refused`, not `invalid`.
        if self.is_api and self.has_error("invoices", "unknown"):
            raise RefusalError(str(self.errors["invoices"][0]), field="invoices")


class ReversePaymentForm(BillingReasonForm):
    returned_on = DateField(
        label="Date that the bank took it back",
        required=False,
        help_text="Leave it empty if the money never moved, as when a payment was mistyped.",
    )


class ReminderForm(Input):
    anyway = forms.BooleanField(required=False, help_text="Send it even if an unmatched payment may be the retailer's.")


class RefundForm(OnceForm):
    paid_on = DateField(label="Date paid", initial=timezone.localdate)
    amount = declare(AmountField(label="Amount (£)"), argument="amount_pence")
    reference = forms.CharField(max_length=500, required=False)


class CreditSupportForm(Input):
    retailer = declare(RetailerField(), in_api=False)
    amount = declare(AmountField(label="Credit support held (£)", min_value=0), argument="amount_pence")
    note = forms.CharField(
        label="Its form", max_length=200, required=False, help_text="Such as a letter of credit, with its expiry date."
    )
