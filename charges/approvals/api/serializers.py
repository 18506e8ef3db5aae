from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.approvals.models import Approval
from charges.approvals.queries import approvals_for
from portal.core.api.fields import PartyCode, PenceField


class ApprovalSerializer(serializers.ModelSerializer[Approval]):
    retailer = PartyCode(allow_null=True)
    effect = PenceField(
        source="effect_pence", allow_null=True, help_text="What is given away counts with VAT. Null for a bank account."
    )
    earlier = PenceField(source="earlier_pence", help_text="Earlier pieces that counted towards the limit.")
    requested_by = serializers.CharField(allow_null=True)
    decided_by = serializers.CharField(allow_null=True)

    class Meta:
        model = Approval
        fields = [
            *("id", "kind", "state", "summary", "reason", "retailer", "effect", "earlier"),
            *("requested_at", "requested_by", "decided_at", "decided_by", "rejection"),
        ]


@extend_schema_field(ApprovalSerializer(many=True))
class PendingApprovalsField(serializers.ReadOnlyField):
    """What waits for a second person about the row. A whole page of rows costs two queries."""

    def __init__(self, subject_of: Callable[[Any], str]) -> None:
        self.subject_of = subject_of
        super().__init__(source="*", help_text="What waits for a second person. Always empty for a retailer.")

    def to_representation(self, row: object) -> object:
        return ApprovalSerializer(self._by_subject[self.subject_of(row)], many=True).data

    @cached_property
    def _by_subject(self) -> dict[str, list[Approval]]:
        found = defaultdict(list)
        pending = approvals_for(self.context["request"].user).pending().select_related("retailer", "requested_by")
        for approval in pending.prefetch_related("subjects"):
            for subject in approval.subjects.all():
                found[subject.name].append(approval)
        return found
