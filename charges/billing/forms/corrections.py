import re

from django import forms

from charges.billing.forms.fields import MAX_ROWS, OnceForm
from charges.billing.models import CreditKind
from charges.billing.queries.concessions import Part
from portal.core.forms import AmountField, IdField, LongTextField, TextField
from portal.core.inputs import Input, RowsField, declare
from portal.core.readers import SPID

MAX_REASON_LENGTH = 1000
MAX_PASTED_LENGTH = 25_000
KINDS_EXPLAINED = [
    (CreditKind.OVERCHARGE, "Overcharge: the charge was too high, and this is the refund"),
    (CreditKind.GOODWILL, "Goodwill: the charge was right, and we are giving something back"),
    (CreditKind.CANCELLED, "Cancelled: none of it is ever to be charged"),
]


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
    spid = declare(
        TextField(SPID, required=False),
        api_help="On a primary line, the supply point that it is for. Without one, it is for the line as a group.",
        on_page=False,
    )


class CreditTermsForm(Input):
    """What decides a credit's effect."""

    kind = declare(
        forms.ChoiceField(choices=CreditKind.choices),
        api_required=False,
        api_help="By default `overcharge` for lines, and `cancelled` for the whole invoice.",
        on_page=False,
    )
    lines = declare(
        RowsField(CreditedLineForm, max_rows=MAX_ROWS, allow_empty=False),
        argument="amounts",
        api_help="Leave it out to credit all that is left.",
        on_page=False,
    )

    def clean_lines(self) -> dict[Part, int]:
        lines = self.cleaned_data["lines"]
        amounts = {Part(each["line"], each.get("spid") or ""): each["amount"] for each in lines}
        if len(amounts) < len(lines):
            raise forms.ValidationError("Give each line once.")
        return amounts


class NewCreditForm(OnceForm, CreditTermsForm):
    reason = LongTextField(max_length=MAX_REASON_LENGTH, help_text="It is printed on the credit note.")


class KindField(forms.ChoiceField):
    widget = forms.RadioSelect

    def to_python(self, value: object) -> str:
        return super().to_python(value) or CreditKind.OVERCHARGE


class SupplyPointAmountsField(LongTextField):
    """A SPID and an amount on each row, as typed or pasted from a spreadsheet. It cleans to pence by SPID."""

    def clean(self, value: object) -> dict[str, int]:
        amounts: dict[str, int] = {}
        for number, row in enumerate(super().clean(value).splitlines(), 1):
            if not (cells := re.split(r"[\s,]+", row.strip(), maxsplit=1))[0]:
                continue
            if len(cells) < 2:
                raise forms.ValidationError(f"Row {number}: give a SPID, and then its amount.")
            try:
                spid, pence = TextField(SPID).clean(cells[0]), AmountField().clean(cells[1])
            except forms.ValidationError as error:
                raise forms.ValidationError(f"Row {number}: {error.messages[0]}") from error
            if spid in amounts:
                raise forms.ValidationError(f"Row {number}: {spid} is already on an earlier row.")
            amounts[spid] = pence or 0
        return amounts


class LineCreditForm(NewCreditForm, CreditedLineForm):
    """A credit of the one line whose page this is."""

    kind = KindField(label="What kind of credit is it?", choices=KINDS_EXPLAINED, initial=CreditKind.OVERCHARGE)
    field_order = ["kind", "supply_points", "amount", "reason"]


class SharedLineCreditForm(LineCreditForm):
    """The same, for a primary line that adds up several supply points."""

    supply_points = SupplyPointAmountsField(
        label="Which supply points is it for?",
        help_text="One on each row: its SPID, a space, and the amount before VAT. You can paste two columns.",
        max_length=MAX_PASTED_LENGTH,
        required=False,
    )
    amount = AmountField(
        label="Or an amount for the whole line, before VAT (£)",
        help_text="It then belongs to the line's supply points as a group, and is in no one supply point's sums.",
        required=False,
    )

    def clean(self) -> None:
        given = [name for name in ("supply_points", "amount") if self.cleaned_data.get(name) or name in self.errors]
        if len(given) != 1:
            self.add_error("supply_points", "Either list the supply points, or give an amount for the whole line.")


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


class UpheldAmountForm(Input):
    amount = declare(
        AmountField(label="If upheld, the amount to credit, before VAT (£)", required=False),
        argument="net_pence",
        api_name="net",
        api_help="By default, all that is disputed.",
    )


class UpholdForm(UpheldAmountForm, DisputeAnswerForm):
    pass


class DecisionForm(UpholdForm):
    """One page both upholds and declines."""

    decision = forms.ChoiceField(
        choices=[("uphold", "Uphold it, and credit what is still owed"), ("decline", "Decline it: the charge stands")],
        widget=forms.RadioSelect,
    )
    field_order = ["decision", "amount"]

    def clean(self) -> None:
        if self.cleaned_data.get("decision") == "decline":
            self.errors.pop("amount", None)
