import django_filters as filters

from charges.approvals.models import Approval, ApprovalKind


class ApprovalFilter(filters.FilterSet):
    state = filters.ChoiceFilter(choices=Approval.State.choices, label="Status")
    kind = filters.ChoiceFilter(choices=ApprovalKind.choices, label="Kind")

    class Meta:
        model = Approval
        fields = ["state", "kind"]
