from django import forms

from charges.billing.forms.corrections import MAX_REASON_LENGTH
from charges.billing.forms.fields import MAX_ROWS, RetailerField
from charges.billing.forms.periods import MonthForm
from charges.billing.models import Kind
from portal.accounts.models import Retailer
from portal.core.forms import IdField, LongTextField
from portal.core.inputs import Input, RowsField, declare


class ApprovedDraftForm(Input):
    retailer = RetailerField()
    kind = forms.ChoiceField(choices=Kind.choices)


class DraftForm(MonthForm, ApprovedDraftForm):
    """Which draft to preview."""


class HoldReasonForm(Input):
    reason = LongTextField(label="Why is it held?", max_length=MAX_REASON_LENGTH, help_text="Only your staff see it.")


class DraftHoldForm(DraftForm, HoldReasonForm):
    """Which draft to hold, and why. The page takes the draft from its address."""


def _tick_boxes() -> list[tuple[str, str]]:
    return [(f"{pk}:{kind}", kind) for pk in Retailer.objects.values_list("pk", flat=True) for kind in Kind.values]


class MonthApprovalForm(MonthForm):
    through = declare(IdField(min_value=0), argument="through_batch_id", api_required=False)
    drafts = declare(
        RowsField(
            ApprovedDraftForm, max_rows=MAX_ROWS, allow_empty=False, make=lambda retailer, kind: (retailer.pk, kind)
        ),
        argument="approved",
        api_help="The rest are then held. By default, all that are not held.",
        on_page=False,
    )
    draft = declare(
        forms.MultipleChoiceField(
            choices=_tick_boxes, error_messages={"required": "Tick at least one draft to issue."}
        ),
        argument="approved",
        in_api=False,
    )

    def clean_draft(self) -> list[tuple[int, str]]:
        return [(int(retailer), kind) for retailer, kind in (each.split(":") for each in self.cleaned_data["draft"])]
