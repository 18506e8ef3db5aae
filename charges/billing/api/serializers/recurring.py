from rest_framework import serializers

from charges.approvals.api.serializers import PendingApprovalsField
from charges.billing.models import RecurringItem
from charges.billing.queries.approvals import about_item
from portal.core.api.fields import ExactField, PartyCode, PenceField


class RecurringItemSerializer(serializers.ModelSerializer[RecurringItem]):
    wholesaler = PartyCode()
    retailer = PartyCode()
    quantity = ExactField()
    deposit = PenceField(source="deposit_pence", help_text="Nil for a retailer who did not pay it.")
    pending_approvals = PendingApprovalsField(about_item)

    class Meta:
        model = RecurringItem
        fields = [
            *("id", "reference", "wholesaler", "retailer", "spid", "their_reference", "ref", "description", "period"),
            *("quantity", "starts_on", "ends_on", "periods_charged", "deposit", "held_because", "pending_approvals"),
        ]
        extra_kwargs = {"periods_charged": {"help_text": "How many have ever been, including any since taken back."}}

    def to_representation(self, item: RecurringItem) -> dict[str, object]:
        data = super().to_representation(item)
        return data if item.shows_opening_to(self.context["request"].user) else data | {"deposit": "0.00"}
