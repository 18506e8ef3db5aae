from rest_framework import serializers

from charges.billing.models import ManualCharge, VatTreatment
from portal.core.api.fields import PartyCode, PenceField


class ManualChargeSerializer(serializers.ModelSerializer[ManualCharge]):
    wholesaler = PartyCode()
    retailer = PartyCode()
    net = PenceField(source="net_pence")
    vat_treatment = serializers.ChoiceField(VatTreatment.choices, source="vat")
    state = serializers.ChoiceField(ManualCharge.State.choices)
    invoice = serializers.IntegerField(source="invoice.pk", allow_null=True, help_text="The invoice that carries it.")
    raised_by = serializers.CharField(allow_null=True)

    class Meta:
        model = ManualCharge
        fields = [
            *("id", "reference", "wholesaler", "retailer", "description", "net", "vat_treatment", "supplied_on"),
            *("spid", "their_reference", "reason", "state", "invoice", "raised_at", "raised_by"),
            *("withdrawal", "withdrawn_at"),
        ]
