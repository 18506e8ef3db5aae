from django import forms

from charges.billing.forms.fields import MAX_ROWS, RetailerField
from charges.billing.forms.periods import MonthForm
from charges.billing.models import Kind
from portal.accounts.models import Retailer
from portal.core.forms import IdField
from portal.core.inputs import Input, RowsField, declare


class ApprovedDraftForm(Input):
    retailer = RetailerField()
    kind = forms.ChoiceField(choices=Kind.choices)


class DraftForm(MonthForm, ApprovedDraftForm):
    """Which draft to preview."""


def _tick_boxes() -> list[tuple[str, str]]:
    return [(f"{pk}:{kind}", kind) for pk in Retailer.objects.values_list("pk", flat=True) for kind in Kind.values]


class MonthApprovalForm(MonthForm):
    through = declare(IdField(min_value=0), argument="through_batch_id", api_required=False)
    drafts = declare(
        RowsField(
            ApprovedDraftForm, max_rows=MAX_ROWS, allow_empty=False, make=lambda retailer, kind: (retailer.pk, kind)
        ),
        argument="approved",
        api_help="By default, all.",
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
