from rest_framework import serializers

from charges.billing.models import RecurringItem
from portal.core.api.fields import ExactField, PartyCode, PenceField


class RecurringItemSerializer(serializers.ModelSerializer[RecurringItem]):
    wholesaler = PartyCode()
    retailer = PartyCode()
    quantity = ExactField()
    deposit = PenceField(source="deposit_pence")

    class Meta:
        model = RecurringItem
        fields = [
            *("id", "reference", "wholesaler", "retailer", "spid", "their_reference", "ref", "description", "period"),
            *("quantity", "starts_on", "ends_on", "periods_charged", "deposit", "held_because"),
        ]
