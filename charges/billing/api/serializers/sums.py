from rest_framework import serializers

from charges.billing.models import CreditKind
from portal.core.api.fields import MonthField, PenceField, Plain


class ThreeSumsSerializer(Plain):
    due = PenceField(source="due_pence", help_text="On today's facts, before VAT.")
    conceded = PenceField(source="conceded_pence", help_text="By credits, less what falls have used up.")
    billed = PenceField(source="billed_pence", help_text="With what waits for the next invoice.")
    not_yet_invoiced = PenceField(source="uninvoiced_pence")


class ChargeSumsSerializer(ThreeSumsSerializer):
    ref = serializers.CharField(source="explanation.ref", allow_blank=True)
    description = serializers.CharField(source="explanation.description")


class BilledSerializer(Plain):
    id = serializers.IntegerField(source="document.pk")
    number = serializers.CharField(source="document.number")
    issued_on = serializers.DateField(source="document.issued_on")
    net = PenceField(source="pence")


class AgreedCreditSerializer(Plain):
    id = serializers.IntegerField(source="request.pk")
    kind = serializers.ChoiceField(CreditKind.choices)
    agreed = PenceField(source="pence")
    dispute = serializers.IntegerField(source="request.dispute_id", allow_null=True)
    credit_note = serializers.IntegerField(source="request.credit_note_id", allow_null=True)


class SumsSerializer(ThreeSumsSerializer):
    charges = ChargeSumsSerializer(many=True)
    documents = BilledSerializer(many=True, help_text="Each invoice or credit note that billed or corrected it.")
    credits = AgreedCreditSerializer(many=True)


class MonthSumsSerializer(SumsSerializer):
    month = MonthField(source="subject.starts_on")
    retailer = serializers.CharField(source="retailer.code")
    group_credits = AgreedCreditSerializer(
        many=True,
        help_text="Given on a line that it shares, naming no supply point. Only a cancellation is in its sums.",
    )
