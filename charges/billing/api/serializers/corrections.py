from typing import Any

from rest_framework import serializers

from charges.billing.api.serializers.fields import AmountField, BillingReasonSerializer, PartyCode, Plain
from charges.billing.api.serializers.invoices import ChargeQuery
from charges.billing.models import CreditRequest, Dispute
from portal.core.api import PenceField


class CreditedLineSerializer(Plain):
    line = serializers.IntegerField(min_value=1, max_value=2**63 - 1, help_text="The line's id.")
    net = AmountField()


class NewCreditSerializer(BillingReasonSerializer):
    lines = CreditedLineSerializer(
        many=True, required=False, allow_empty=False, help_text="Leave it out to credit all that is left."
    )

    def validate_lines(self, lines: list[dict[str, Any]]) -> dict[int, int]:
        amounts = {each["line"]: each["net"] for each in lines}
        if len(amounts) < len(lines):
            raise serializers.ValidationError("Give each line once.")
        return amounts


class CreditSerializer(serializers.ModelSerializer[CreditRequest]):
    retailer = PartyCode()
    gross = PenceField(source="gross_pence")
    requested_by = serializers.CharField(allow_null=True)
    approved_by = serializers.CharField(allow_null=True)

    class Meta:
        model = CreditRequest
        fields = [
            *("id", "state", "retailer", "invoice", "dispute", "gross", "reason", "requested_at", "requested_by"),
            *("decided_at", "approved_by", "rejection", "credit_note"),
        ]


class DisputeSerializer(serializers.ModelSerializer[Dispute]):
    wholesaler = PartyCode()
    retailer = PartyCode()
    net = PenceField(source="net_pence")
    gross = PenceField(source="gross_pence")

    class Meta:
        model = Dispute
        fields = [
            *("id", "state", "wholesaler", "retailer", "invoice", "line", "charge", "net", "gross", "query"),
            *("raised_at", "answer", "decided_at", "credit_note"),
        ]


class NewDisputeSerializer(ChargeQuery):
    query = serializers.CharField(max_length=4000)
    net = AmountField(source="net_pence", required=False, help_text="By default, all that is left of the line.")


class DisputeAnswerSerializer(Plain):
    answer = serializers.CharField(max_length=1000)


class UpholdSerializer(DisputeAnswerSerializer):
    net = AmountField(source="net_pence", required=False, help_text="By default, all that is disputed.")
