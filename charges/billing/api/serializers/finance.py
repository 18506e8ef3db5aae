"""Month end, reports and settings."""

from decimal import Decimal

from rest_framework import serializers

from charges.billing.api.serializers.fields import ExactField, MonthField, MonthQuery, Plain, RetailerChoice
from charges.billing.forms.terms import ACCOUNT_NUMBER, SORT_CODE, TermsForm
from charges.billing.models import BaseRate, DocumentType, Kind, Terms, VatTreatment
from portal.core.api import PenceField


class DraftInvoiceSerializer(Plain):
    retailer = serializers.CharField(source="retailer.code")
    kind = serializers.ChoiceField(Kind.choices)
    net = PenceField(source="sums.net_pence")
    vat = PenceField(source="sums.vat_pence")
    gross = PenceField(source="sums.gross_pence")
    previous_net = PenceField(source="previous_net_pence", allow_null=True)
    charge_count = serializers.IntegerField()
    waiting_for = serializers.CharField()
    failure = serializers.CharField()


class HeldChargeSerializer(Plain):
    what = serializers.CharField()
    retailer = serializers.CharField()
    reason = serializers.CharField()
    url = serializers.CharField()


class MonthEndSerializer(MonthQuery):
    drafts = DraftInvoiceSerializer(many=True)
    held = HeldChargeSerializer(many=True)
    through = serializers.IntegerField(help_text="Send it with the approval, to issue no more than these drafts show.")
    is_issuing = serializers.BooleanField()


class ApprovedDraftSerializer(Plain):
    retailer = RetailerChoice()
    kind = serializers.ChoiceField(Kind.choices)


class MonthApprovalSerializer(MonthQuery):
    drafts = ApprovedDraftSerializer(many=True, required=False, allow_empty=False, help_text="By default, all.")
    through = serializers.IntegerField(required=False, min_value=0, max_value=2**63 - 1)


class JournalPostingSerializer(Plain):
    day = serializers.DateField()
    document = serializers.CharField()
    retailer = serializers.CharField()
    account_code = serializers.CharField()
    account_name = serializers.CharField()
    service = serializers.CharField()
    debit = PenceField(source="debit_pence")
    credit = PenceField(source="credit_pence")


class VatSummarySerializer(Plain):
    month = MonthField()
    vat_treatment = serializers.ChoiceField(VatTreatment.choices, source="treatment")
    vat_percent = ExactField(source="percent")
    invoiced = PenceField(source="invoiced_pence")
    credited = PenceField(source="credited_pence")
    net = PenceField(source="net_pence")
    vat = PenceField(source="vat_pence")


class RevenueSerializer(Plain):
    month = MonthField()
    retailer = serializers.CharField()
    kind = serializers.ChoiceField(Kind.choices)
    service = serializers.CharField()
    net = PenceField(source="net_pence")


class BillingTermsSerializer(serializers.ModelSerializer[Terms]):
    sort_code = serializers.CharField(validators=[SORT_CODE], required=False, allow_blank=True)
    account_number = serializers.CharField(validators=[ACCOUNT_NUMBER], required=False, allow_blank=True)

    class Meta:
        model = Terms
        fields = TermsForm.Meta.fields


class NumberSeriesSerializer(Plain):
    type = serializers.ChoiceField(DocumentType.choices)
    next_number = serializers.CharField(max_length=45)


class BaseRateSerializer(serializers.ModelSerializer[BaseRate]):
    percent = serializers.DecimalField(max_digits=4, decimal_places=2, min_value=Decimal(0))

    class Meta:
        model = BaseRate
        fields = ["id", "starts_on", "percent"]
