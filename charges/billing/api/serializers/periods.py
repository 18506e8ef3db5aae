from rest_framework import serializers

from charges.billing.models import ClosedMonth, StandardVatRate, WriteOff
from portal.core.api.fields import MonthField, PartyCode, PenceField


class ClosedMonthSerializer(serializers.ModelSerializer[ClosedMonth]):
    month = MonthField()

    class Meta:
        model = ClosedMonth
        fields = ["month", "closed_at"]


class StandardVatRateSerializer(serializers.ModelSerializer[StandardVatRate]):
    class Meta:
        model = StandardVatRate
        fields = ["id", "starts_on", "percent"]


class WriteOffSerializer(serializers.ModelSerializer[WriteOff]):
    """A debt written off; or, when negative, recovered."""

    retailer = PartyCode()
    amount = PenceField(source="amount_pence")

    class Meta:
        model = WriteOff
        fields = ["id", "invoice", "retailer", "accounted_on", "amount", "reason"]
