from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet

from charges.bank.models import SetAsideReason, Transaction
from charges.billing.models import Payment
from portal.core.forms import IdField
from portal.core.inputs import Input
from portal.core.wording import long_date

# The nearest in date. A retailer may have paid the same amount every month for years.
CANDIDATES_SHOWN = 30


class SetAsideForm(Input):
    reason = forms.ChoiceField(
        label="Set aside as",
        choices=SetAsideReason.choices,
        initial=SetAsideReason.OTHER,
        error_messages={"required": "Choose why it is set aside."},
    )


class SetAsideManyForm(SetAsideForm):
    def __init__(self, *, visible: QuerySet[Transaction], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["transactions"] = forms.ModelMultipleChoiceField(
            visible,
            error_messages={
                "required": "Tick the rows to set aside.",
                "invalid_choice": "One of those rows was not found. Tick them again.",
            },
        )


class MatchTransactionForm(Input):
    payment = IdField(help_text="The refund that it is, the receipt that it returns, or the typed payment that it is.")


class ChoosePaymentForm(Input):
    def __init__(self, *, transaction: Transaction, candidates: Sequence[Payment], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        shown = {str(each.pk): each for each in candidates[:CANDIDATES_SHOWN]}
        self.fields["payment"] = forms.TypedChoiceField(
            label="Which payment is it?",
            choices=[(key, _label(transaction, each)) for key, each in shown.items()],
            coerce=shown.__getitem__,
            widget=forms.RadioSelect,
            error_messages={"required": "Choose a payment.", "invalid_choice": "That payment has been matched since."},
        )


def _label(transaction: Transaction, payment: Payment) -> str:
    who = payment.retailer or payment.payer or "an unknown payer"
    if payment.amount_pence < 0:
        what = f"The refund to {who}"
    else:
        what = f"The {'return of the receipt' if transaction.amount_pence < 0 else 'payment'} from {who}"
    return (
        f"{what} on {long_date(payment.received_on)}{f', quoting “{payment.reference}”' if payment.reference else ''}"
    )
