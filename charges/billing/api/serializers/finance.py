"""Month end, reports and settings."""

from rest_framework import serializers

from charges.approvals import subjects
from charges.approvals.api.serializers import PendingApprovalsField
from charges.billing.forms.terms import BillingTermsForm
from charges.billing.models import BaseRate, DocumentType, Kind, Terms, VatTreatment
from charges.billing.queries.margins import MarginSource
from portal.core.api.fields import ExactField, MonthField, PenceField, Plain


class DraftHoldSerializer(Plain):
    retailer = serializers.CharField(source="retailer.code")
    kind = serializers.ChoiceField(Kind.choices)
    month = MonthField()
    reason = serializers.CharField()
    held_at = serializers.DateTimeField()
    held_by = serializers.CharField(allow_null=True)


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
    hold = DraftHoldSerializer(allow_null=True)


class HeldChargeSerializer(Plain):
    what = serializers.CharField()
    retailer = serializers.CharField()
    reason = serializers.CharField()
    url = serializers.CharField()


class MonthEndSerializer(Plain):
    month = MonthField()
    drafts = DraftInvoiceSerializer(many=True)
    held = HeldChargeSerializer(many=True)
    holds = DraftHoldSerializer(many=True, help_text="Every draft that finance has held, whatever its month.")
    through = serializers.IntegerField(help_text="Send it with the approval, to issue no more than these drafts show.")
    is_issuing = serializers.BooleanField()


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


class ExcessInterestSerializer(Plain):
    invoice = serializers.IntegerField(source="invoice.pk")
    number = serializers.CharField(source="invoice.number")
    amount = PenceField(source="pence")


class BillingTermsSerializer(serializers.ModelSerializer[Terms]):
    interest_margin = serializers.SerializerMethodField(help_text="The margin over base rate that applies today.")
    interest_margin_source = serializers.SerializerMethodField()
    pending_approvals = PendingApprovalsField(lambda _: subjects.BANK_ACCOUNT)

    class Meta:
        model = Terms
        fields = [*BillingTermsForm.Meta.fields, "interest_margin_source", "pending_approvals"]

    def get_interest_margin(self, _: Terms) -> str:
        return f"{self.context['margin'].percent:f}"

    def get_interest_margin_source(self, _: Terms) -> MarginSource:
        return self.context["margin"].source


class NumberSeriesSerializer(Plain):
    type = serializers.ChoiceField(DocumentType.choices)
    next_number = serializers.CharField()


class BaseRateSerializer(serializers.ModelSerializer[BaseRate]):
    class Meta:
        model = BaseRate
        fields = ["id", "starts_on", "percent"]
