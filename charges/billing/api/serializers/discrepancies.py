from rest_framework import serializers

from charges.billing.models import Discrepancy
from charges.billing.queries.discrepancies import invoices_of
from portal.core.api.fields import PartyCode, PenceField


class DiscrepancySerializer(serializers.ModelSerializer[Discrepancy]):
    retailer = PartyCode()
    charge = serializers.CharField(source="explanation", allow_null=True)
    net = PenceField(source="amount_pence", help_text="To put it right: positive if too little was billed.")
    invoices = serializers.SerializerMethodField()
    decision = serializers.CharField(help_text="`put_right`, `leave`, or empty while it is undecided.")
    asked_by = serializers.CharField(allow_null=True)
    decided_by = serializers.CharField(allow_null=True)

    class Meta:
        model = Discrepancy
        fields = [
            *("id", "retailer", "source", "subject", "starts_on", "charge", "net", "cause", "invoices"),
            *("asked_by", "decision", "decided_at", "decided_by"),
        ]

    def get_invoices(self, discrepancy: Discrepancy) -> list[int]:
        return [invoice.pk for invoice in invoices_of(discrepancy)]


class DecidedSerializer(serializers.Serializer[object]):
    decided = serializers.IntegerField(help_text="How many jobs, items and months were decided.")
    waiting = serializers.IntegerField(help_text="How many are large refunds that wait for a second person.")
