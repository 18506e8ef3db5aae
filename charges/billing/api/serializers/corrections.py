from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.billing.models import CreditKind, CreditRequest, Dispute
from portal.core.api.fields import PartyCode, PenceField, Plain


class CreditSerializer(serializers.ModelSerializer[CreditRequest]):
    retailer = PartyCode()
    gross = PenceField(source="gross_pence")
    kind = serializers.SerializerMethodField(help_text="Null for a job's new price, which has no credit note.")
    agreed = PenceField(source="agreed_pence", help_text="Before VAT. It is nil until the credit is given.")
    paid = PenceField(source="paid_pence", help_text="The net of its credit note: less, if a fall had met some of it.")
    requested_by = serializers.CharField(allow_null=True)
    approved_by = serializers.CharField(allow_null=True)

    class Meta:
        model = CreditRequest
        fields = [
            *("id", "state", "retailer", "invoice", "dispute", "gross", "reason", "requested_at", "requested_by"),
            *("decided_at", "approved_by", "rejection", "credit_note", "kind", "agreed", "paid"),
        ]

    @extend_schema_field(serializers.ChoiceField(CreditKind.choices, allow_null=True))
    def get_kind(self, credit: CreditRequest) -> str | None:
        return None if credit.rebills_id else credit.kind


class CreditAmountSerializer(Plain):
    net = PenceField(source="net_pence")
    vat = PenceField(source="vat_pence")
    gross = PenceField(source="gross_pence")


class CreditPartSerializer(Plain):
    position = serializers.IntegerField(source="line.position", help_text="The line's number on the invoice.")
    spid = serializers.CharField(allow_blank=True)
    kind = serializers.ChoiceField(CreditKind.choices)
    agreed = PenceField(source="amount_pence")


class LeftLineSerializer(Plain):
    id = serializers.IntegerField()
    position = serializers.IntegerField()
    net = PenceField(source="net_pence")


class CreditPreviewSerializer(Plain):
    """What a credit would do if it were given now."""

    kind = serializers.ChoiceField(CreditKind.choices)
    agreed = PenceField(source="credit.agreed.net_pence", help_text="Before VAT.")
    credit_note = CreditAmountSerializer(source="note", help_text="Given back at once. If nil, none is issued.")
    next_invoice = CreditAmountSerializer(source="credit.later", help_text="Taken off the next invoice.")
    already_met = PenceField(source="credit.met_pence", help_text="By a fall in the charge since it was invoiced.")
    beyond_the_charge = PenceField(source="beyond_pence", help_text="Not given, as the charge has less left.")
    parts = CreditPartSerializer(source="concessions", many=True)
    left_alone = LeftLineSerializer(many=True, help_text="The lines that crediting it all would not touch.")


class DisputeSerializer(serializers.ModelSerializer[Dispute]):
    wholesaler = PartyCode()
    retailer = PartyCode()
    net = PenceField(source="net_pence")
    gross = PenceField(source="gross_pence")
    outcome = serializers.CharField(help_text="The state in words, which say if a correction put it right.")

    class Meta:
        model = Dispute
        fields = [
            *("id", "state", "wholesaler", "retailer", "invoice", "line", "charge", "net", "gross", "query"),
            *("raised_at", "answer", "decided_at", "credit_note", "outcome", "was_corrected"),
        ]
