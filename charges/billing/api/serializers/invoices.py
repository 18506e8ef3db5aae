from rest_framework import serializers

from charges.approvals.api.serializers import PendingApprovalsField
from charges.billing.models import Charge, CreditRequest, Invoice, InvoiceLine, VatTotal, VatTreatment
from charges.billing.queries.approvals import about_invoice
from charges.billing.queries.balances import BalancedInvoice
from portal.core.api.fields import ExactField, MonthField, PartyCode, PenceField, Plain


class InvoicePartySerializer(Plain):
    name = serializers.CharField()
    address = serializers.CharField()
    postcode = serializers.CharField()
    vat_number = serializers.CharField()
    email = serializers.CharField()


class InvoiceSellerSerializer(InvoicePartySerializer):
    bank_account_name = serializers.CharField()
    sort_code = serializers.CharField()
    account_number = serializers.CharField()


class VatTotalSerializer(serializers.ModelSerializer[VatTotal]):
    vat_treatment = serializers.ChoiceField(VatTreatment.choices, source="vat")
    vat_percent = ExactField()
    net = PenceField(source="net_pence")
    vat = PenceField(source="vat_pence")

    class Meta:
        model = VatTotal
        fields = ["vat_treatment", "vat_percent", "net", "vat"]


class InvoiceSerializer(serializers.ModelSerializer[Invoice]):
    """An invoice, or a credit note, whose amounts are negative."""

    wholesaler = PartyCode()
    retailer = PartyCode()
    month = MonthField()
    seller = InvoiceSellerSerializer()
    buyer = InvoicePartySerializer()
    net = PenceField(source="net_pence")
    vat = PenceField(source="vat_pence")
    gross = PenceField(source="gross_pence")
    written_off = PenceField(source="written_off_pence")
    outstanding = PenceField(source="outstanding_pence")
    disputed = PenceField(source="disputed_pence")
    vat_totals = VatTotalSerializer(many=True)
    refers_to = serializers.ListField(child=serializers.CharField())
    is_void = serializers.BooleanField()
    pending_approvals = PendingApprovalsField(about_invoice)
    reissued_as = serializers.SerializerMethodField(help_text="For a void invoice, the one that now stands.")

    class Meta:
        model = Invoice
        fields = [
            *("id", "number", "type", "kind", "wholesaler", "retailer", "month"),
            *("tax_point", "accounted_on", "issued_on", "due_on"),
            *("net", "vat", "gross", "outstanding", "disputed", "written_off", "vat_totals", "seller", "buyer"),
            *("credits", "refers_to", "reason", "is_specimen", "is_void", "reissued_as", "voids", "original"),
            "pending_approvals",
        ]

    def get_reissued_as(self, invoice: BalancedInvoice) -> int | None:
        return invoice.current.pk if invoice.is_void else None


class InvoiceLineSerializer(serializers.ModelSerializer[InvoiceLine]):
    description = serializers.CharField(source="explanation.description")
    service = serializers.CharField(source="explanation.service")
    ref = serializers.CharField(source="explanation.ref")
    unit = serializers.CharField(source="explanation.unit")
    clause = serializers.CharField(source="explanation.clause")
    reason = serializers.CharField(source="explanation.reason")
    quantity = ExactField()
    unit_price = ExactField()
    vat_treatment = serializers.ChoiceField(VatTreatment.choices, source="vat")
    vat_percent = ExactField()
    net = PenceField(source="net_pence")
    remaining = PenceField(source="remaining_pence", help_text="The net that no credit note has taken back.")

    class Meta:
        model = InvoiceLine
        fields = [
            *("id", "invoice", "position", "description", "reference", "their_reference", "spid", "starts_on"),
            *("ends_on", "quantity", "unit", "unit_price", "net", "vat_treatment", "vat_percent", "remaining"),
            *("charge_count", "credits", "original", "service", "ref", "clause", "reason"),
        ]


class LedgerChargeSerializer(serializers.ModelSerializer[Charge]):
    quantity = ExactField()
    net = PenceField(source="amount_pence")

    class Meta:
        model = Charge
        fields = ["id", "spid", "starts_on", "ends_on", "quantity", "days", "days_in_year", "net"]


class TracedTariffSerializer(Plain):
    key = serializers.CharField()
    version = serializers.IntegerField()
    effective_from = serializers.DateField()
    published_at = serializers.DateTimeField()
    published_by = serializers.CharField(allow_null=True)


class EvidenceSerializer(Plain):
    title = serializers.CharField()
    headings = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))


class OriginSerializer(Plain):
    name = serializers.CharField(source="label")
    url = serializers.CharField()
    facts = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    evidence = EvidenceSerializer(many=True)


class CorrectedInvoiceSerializer(serializers.ModelSerializer[Invoice]):
    class Meta:
        model = Invoice
        fields = ["id", "number", "issued_on"]


class AdjustedCreditSerializer(serializers.ModelSerializer[CreditRequest]):
    class Meta:
        model = CreditRequest
        fields = ["id", "kind", "decided_at", "dispute", "credit_note"]


class TraceSerializer(Plain):
    line = InvoiceLineSerializer()
    charge = LedgerChargeSerializer(allow_null=True)
    origin = OriginSerializer(allow_null=True)
    rule = serializers.CharField()
    corrects = CorrectedInvoiceSerializer(source="links.invoices", many=True)
    adjusts_credits = AdjustedCreditSerializer(source="links.credits", many=True)
    tariff = TracedTariffSerializer(source="line.explanation.tariff_year", allow_null=True)


class InterestPeriodSerializer(Plain):
    first = serializers.DateField()
    last = serializers.DateField()
    days = serializers.IntegerField()
    owed = PenceField(source="owed_pence")
    percent = ExactField()


class InterestSerializer(Plain):
    periods = InterestPeriodSerializer(many=True)
    accrued = PenceField(source="accrued_pence")
    charged = PenceField(source="charged_pence")
