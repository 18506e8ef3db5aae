"""Sharing money out. The API takes a list of rows, and a page has a field for each."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, TypeVar

from django import forms

from charges.billing.forms.fields import RetailerField
from charges.billing.models import Invoice
from portal.accounts.models import Retailer
from portal.core.forms import AmountField, IdField
from portal.core.inputs import Arguments, Input, RowsField, declare
from portal.core.money import to_pounds

KeyT = TypeVar("KeyT")
MAX_ROWS = 500
SPARE_SHARES = 2


def _by_key(rows: Iterable[tuple[KeyT, int]], noun: str) -> dict[KeyT, int]:
    amounts: dict[KeyT, int] = {}
    for key, pence in rows:
        if key in amounts:
            raise forms.ValidationError(f"Give each {noun} once.")
        amounts[key] = pence
    return amounts


class SettledInvoiceForm(Input):
    invoice = IdField(help_text="Its id.")
    amount = AmountField()


class AllocateForm(Input):
    invoices = declare(
        RowsField(SettledInvoiceForm, max_rows=MAX_ROWS, make=lambda invoice, amount: (invoice, amount)),
        argument="amounts",
        api_required=True,
        api_help="All that it is to settle. An empty list leaves it unused.",
        on_page=False,
    )

    def clean_invoices(self) -> dict[int, int]:
        return _by_key(self.cleaned_data["invoices"], "invoice")


class AllocatePageForm(Input):
    def __init__(self, *, invoices: Sequence[Invoice], settled: Mapping[Invoice, int], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._invoices = {f"invoice_{each.pk}": each for each in invoices}
        for name, invoice in self._invoices.items():
            initial = to_pounds(settled[invoice]) if invoice in settled else None
            self.fields[name] = AmountField(label=invoice.number, min_value=0, required=False, initial=initial)

    def rows(self) -> list[tuple[Invoice, forms.BoundField]]:
        return [(invoice, self[name]) for name, invoice in self._invoices.items()]

    def arguments(self) -> Arguments:
        return {"amounts": {self._invoices[name].pk: pence for name, pence in self.cleaned_data.items() if pence}}


class PaymentShareForm(Input):
    retailer = RetailerField()
    amount = AmountField()


class SplitPaymentForm(Input):
    shares = declare(
        RowsField(PaymentShareForm, max_rows=MAX_ROWS, make=lambda retailer, amount: (retailer, amount)),
        api_required=True,
        api_help="Whose the whole receipt is. What they leave waits to be matched.",
        on_page=False,
    )
    reason = forms.CharField(max_length=500, help_text="For the audit trail. Retailers do not see it.")

    def clean_shares(self) -> dict[Retailer, int]:
        return _by_key(self.cleaned_data["shares"], "retailer")


class SplitPaymentPageForm(SplitPaymentForm):
    def __init__(self, *, shares: Mapping[Retailer | None, int], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        held = [(retailer.code, to_pounds(pence)) for retailer, pence in shares.items() if retailer]
        self._names = []
        for number, (code, pounds) in enumerate(chain(held, repeat((None, None), SPARE_SHARES + (not held))), 1):
            retailer, amount = f"retailer_{number}", f"amount_{number}"
            self.fields[retailer] = RetailerField(label=f"Retailer {number}", required=False, empty_label="Nobody")
            self.fields[amount] = AmountField(label=f"Share {number}", min_value=0, required=False)
            self.initial = {**self.initial, retailer: code, amount: pounds}
            self._names.append((retailer, amount))

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in names] for names in self._names]

    def clean(self) -> None:
        data = self.cleaned_data
        for retailer, amount in self._names:
            if data.get(retailer) and amount in data and data[amount] is None:
                self.add_error(amount, f"Enter how much is from {data[retailer]}.")
            elif data.get(amount) and retailer in data and not data[retailer] and not self.initial[retailer]:
                self.add_error(retailer, "Choose whose share this is.")
        rows = [(data.get(retailer), data.get(amount, 0)) for retailer, amount in self._names]
        self._shares = _by_key(((retailer, pence) for retailer, pence in rows if retailer and pence), "retailer")

    def arguments(self) -> Arguments:
        return {"shares": self._shares, "reason": self.cleaned_data["reason"]}
