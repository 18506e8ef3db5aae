from decimal import Decimal

from rest_framework import serializers

from charges.billing.api.serializers.fields import ExactField, PartyCode, Plain, RetailerChoice
from charges.billing.forms.recurring import SPID
from charges.billing.models import RecurringItem
from portal.core.api import PenceField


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


class NewRecurringItemSerializer(Plain):
    retailer = RetailerChoice()
    ref = serializers.CharField(max_length=60, help_text="A weekly, monthly or yearly rate of the tariff.")
    deposit_ref = serializers.CharField(max_length=60, required=False, allow_blank=True)
    starts_on = serializers.DateField()
    quantity = serializers.DecimalField(max_digits=8, decimal_places=2, min_value=Decimal("0.01"), required=False)
    spid = serializers.CharField(validators=[SPID], required=False, allow_blank=True)
    their_reference = serializers.CharField(max_length=200, required=False, allow_blank=True)


class EndRecurringItemSerializer(Plain):
    ends_on = serializers.DateField()
