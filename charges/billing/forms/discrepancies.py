from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet

from charges.billing.models import Discrepancy
from portal.accounts.models import User
from portal.core.forms import IdField
from portal.core.inputs import Input, declare


class DiscrepanciesField(forms.ModelMultipleChoiceField[Discrepancy]):
    default_error_messages = {
        "required": "Choose at least one discrepancy.",
        "invalid_choice": "There is no discrepancy with the id %(value)s.",
    }

    def clean(self, value: Iterable[int | str] | None) -> QuerySet[Discrepancy]:
        return super().clean([IdField().clean(each) for each in value or ()])


class DiscrepancyDecisionForm(Input):
    discrepancies = declare(
        DiscrepanciesField(None), api_help="Their ids. The retailer's others for the same subject are decided too."
    )
    decision = forms.ChoiceField(choices=Discrepancy.Decision.choices)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if isinstance(field := self.fields.get("discrepancies"), DiscrepanciesField):
            field.queryset = Discrepancy.objects.visible_to(user)
