from django import forms

from charges.billing.forms.fields import MAX_ROWS, OnceForm
from portal.core.forms import AmountField, IdField, LongTextField, TextField
from portal.core.inputs import Input, RowsField, declare
from portal.core.readers import SPID

MAX_REASON_LENGTH = 1000


class BillingReasonForm(Input):
    reason = LongTextField(max_length=MAX_REASON_LENGTH)


class ReissueForm(Input):
    reason = LongTextField(
        label="What was wrong with it?", max_length=MAX_REASON_LENGTH, help_text="It is printed on both documents."
    )


class CreditedLineForm(Input):
    line = declare(IdField(help_text="The line's id."), on_page=False)
    amount = declare(
        AmountField(label="Amount to credit, before VAT (£)", help_text="All of the line, or part of it."),
        api_name="net",
    )


class NewCreditForm(OnceForm):
    reason = LongTextField(max_length=MAX_REASON_LENGTH, help_text="It is printed on the credit note.")
    lines = declare(
        RowsField(CreditedLineForm, max_rows=MAX_ROWS, allow_empty=False),
        argument="amounts",
        api_help="Leave it out to credit all that is left.",
        on_page=False,
    )

    def clean_lines(self) -> dict[int, int]:
        lines = self.cleaned_data["lines"]
        amounts = {each["line"]: each["amount"] for each in lines}
        if len(amounts) < len(lines):
            raise forms.ValidationError("Give each line once.")
        return amounts


class LineCreditForm(NewCreditForm, CreditedLineForm):
    """A credit of the one line whose page this is."""


class SpidForm(Input):
    spid = TextField(SPID, label="SPID", required=False)


class ChargeForm(Input):
    charge = declare(IdField(required=False, help_text="One of a summarised line's charges."), on_page=False)


class NewDisputeForm(ChargeForm):
    query = LongTextField(label="What do you think is wrong?")
    amount = declare(
        AmountField(label="Amount that you dispute, before VAT (£)", help_text="The rest of the invoice is still due."),
        argument="net_pence",
        api_name="net",
        api_required=False,
        api_help="By default, all that is left of the line.",
    )


class DisputeAnswerForm(Input):
    answer = LongTextField(label="Answer to the retailer", max_length=MAX_REASON_LENGTH)


class UpholdForm(DisputeAnswerForm):
    amount = declare(
        AmountField(label="If upheld, the amount to credit, before VAT (£)", required=False),
        argument="net_pence",
        api_name="net",
        api_help="By default, all that is disputed.",
    )


class DecisionForm(UpholdForm):
    """One page both upholds and declines."""

    decision = forms.ChoiceField(
        choices=[("uphold", "Uphold it, and issue a credit note"), ("decline", "Decline it: the charge stands")],
        widget=forms.RadioSelect,
    )
    field_order = ["decision", "amount"]

    def clean(self) -> None:
        if self.cleaned_data.get("decision") == "decline":
            self.errors.pop("amount", None)
