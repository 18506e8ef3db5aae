from rest_framework import serializers

from charges.billing.models import CreditRequest, Dispute
from portal.core.api.fields import PartyCode, PenceField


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
