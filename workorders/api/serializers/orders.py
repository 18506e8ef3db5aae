"""A request and its parts, as the API shows them."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.approvals.api.serializers import PendingApprovalsField
from charges.billing.api.serializers.sums import SumsSerializer
from charges.supply.api.fields import PremisesNameField
from portal.accounts.models import User
from portal.core.api.fields import ExactField, PenceField
from workorders.actions import actions_for
from workorders.api.serializers import site
from workorders.api.serializers.estimates import HIGHEST, LOWEST
from workorders.api.serializers.invoice_queries import InvoiceQueriesField
from workorders.models import (
    Adjustment,
    Attachment,
    Deferral,
    Event,
    Pricing,
    Quotation,
    QuotationLine,
    Visit,
    WorkOrder,
)
from workorders.queries.approvals import about_order
from workorders.queries.meters import discrepancies_for, meter_shown
from workorders.queries.rebills import price_of, sums_for
from workorders.queries.stops import stop_of
from workorders.queries.submissions import PARTICULARS
from workorders.queries.switches import answers_for


class PersonSerializer(serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = ["id", "name"]


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ["id", "name", "content_type", "size", "internal"]


class EventSerializer(serializers.ModelSerializer[Event]):
    actor = serializers.CharField(source="actor.name", allow_null=True, default=None, help_text="Null for the system.")
    attachments = AttachmentSerializer(many=True)

    class Meta:
        model = Event
        fields = ["id", "move", "at", "actor", "state", "reason", "summary", "text", "internal", "attachments"]


class VisitSerializer(serializers.ModelSerializer[Visit]):
    request = serializers.CharField(source="order.reference")
    fault = serializers.CharField(allow_blank=True, help_text="Whose fault it was, if it did not go ahead.")

    class Meta:
        model = Visit
        fields = [
            "id",
            "request",
            "purpose",
            "starts_at",
            "ends_at",
            "technician",
            "assigned_to",
            "time_requested",
            "status",
            "fault",
            "cancelled_at",
            "note",
        ]


class QuotationLineSerializer(serializers.ModelSerializer[QuotationLine]):
    amount = PenceField(source="amount_pence")

    class Meta:
        model = QuotationLine
        fields = ["kind", "ref", "description", "quantity", "unit", "unit_price", "amount", "clause"]


class QuotationSerializer(serializers.ModelSerializer[Quotation]):
    number = serializers.CharField()
    net = PenceField(source="net_pence")
    lines = QuotationLineSerializer(many=True)

    class Meta:
        model = Quotation
        fields = [
            "id",
            "number",
            "revision",
            "status",
            "scope",
            "net",
            "valid_until",
            "offered_at",
            "answered_at",
            "lines",
        ]


class AdjustmentSerializer(serializers.ModelSerializer[Adjustment]):
    amount = PenceField(source="amount_pence")

    class Meta:
        model = Adjustment
        fields = ["id", "kind", "amount", "reason", "status", "proposed_at", "decided_at"]


class DeferralSerializer(serializers.ModelSerializer[Deferral]):
    class Meta:
        model = Deferral
        fields = ["reason", "starts_on", "ends_on"]


class RequestChargeSerializer(serializers.Serializer):
    ref = serializers.CharField(source="explanation.ref", allow_blank=True)
    description = serializers.CharField(source="explanation.description")
    quantity = ExactField()
    unit_price = ExactField(source="explanation.unit_price")
    amount = PenceField(source="amount_pence")
    clause = serializers.CharField(source="explanation.clause", allow_blank=True)
    reason = serializers.CharField(source="explanation.reason", allow_blank=True)


class WorkOrderSummarySerializer(serializers.ModelSerializer[WorkOrder]):
    spid = serializers.CharField(source="supply_point.spid")
    premises = PremisesNameField(source="supply_point")
    wholesaler = serializers.CharField(source="wholesaler.code")
    retailer = serializers.CharField(source="retailer.code")
    assignee = PersonSerializer(allow_null=True, required=False, help_text="For the wholesaler's staff only.")
    hold_reason = serializers.CharField(allow_blank=True, required=False, help_text="For the wholesaler's staff only.")
    estimate = PenceField(source="estimate_pence", allow_null=True, help_text=HIGHEST)
    lowest_estimate = PenceField(source="lowest_estimate_pence", allow_null=True, help_text=LOWEST)
    net = PenceField(source="net_pence", allow_null=True, help_text="What it was charged, before VAT.")

    class Meta:
        model = WorkOrder
        fields = [
            "reference",
            "retailer_reference",
            "spid",
            "premises",
            "wholesaler",
            "retailer",
            "service",
            "service_name",
            "state",
            "stop_reason",
            "version",
            "assignee",
            "submitted_at",
            "updated_at",
            "due_on",
            "clock_stopped",
            "completed_on",
            "on_time",
            "estimate",
            "lowest_estimate",
            "estimate_basis",
            "pricing",
            "hold_reason",
            "net",
        ]

    @property
    def user(self) -> User:
        return self.context["request"].user

    def to_representation(self, order: WorkOrder) -> dict[str, object]:
        data = super().to_representation(order)
        if self.user.retailer_id:
            del data["assignee"], data["hold_reason"]
            data["pricing"] = Pricing.WAITING if order.pricing == Pricing.HELD else order.pricing
        return data


class WorkOrderSerializer(WorkOrderSummarySerializer):
    facts = serializers.DictField(help_text="What was asked for.")
    outcome = serializers.DictField(help_text="What the desk found.")
    stop = serializers.SerializerMethodField(help_text="Why it no longer holds, checked just now. Null if it does.")
    meter = serializers.SerializerMethodField(help_text="The one that it is about, as the register has it.")
    discrepancies = serializers.SerializerMethodField(help_text="Answers about the meter that are not the register's.")
    contact_email = serializers.CharField(allow_blank=True)
    customer_email = serializers.CharField(allow_blank=True)
    actions = serializers.SerializerMethodField(
        help_text="The routes under this request that the caller may post to now."
    )
    visits = VisitSerializer(many=True)
    quotations = serializers.SerializerMethodField()
    pending_approvals = PendingApprovalsField(about_order)
    invoice_queries = InvoiceQueriesField()
    deferrals = DeferralSerializer(many=True)
    adjustments = serializers.SerializerMethodField()
    attachments = serializers.SerializerMethodField()
    charges = serializers.SerializerMethodField()
    sums = serializers.SerializerMethodField(help_text="What is due, conceded and billed. Null until it is charged.")

    class Meta(WorkOrderSummarySerializer.Meta):
        fields = [
            *WorkOrderSummarySerializer.Meta.fields,
            *(name for name in PARTICULARS if name not in WorkOrderSummarySerializer.Meta.fields),
            *("channel", "closes_on", "facts", "outcome", "actions", "visits", "quotations", "deferrals"),
            *("adjustments", "attachments", "charges", "sums", "pending_approvals", "invoice_queries"),
            *("worked_on", "stop", "meter", "discrepancies"),
        ]

    def to_representation(self, order: WorkOrder) -> dict[str, object]:
        data = super().to_representation(order)
        data["facts"], data["outcome"] = answers_for(order, self.user)
        return data

    @extend_schema_field(site.StopSerializer(allow_null=True))
    def get_stop(self, order: WorkOrder) -> object:
        stop = stop_of(order, timezone.localdate())
        return stop and site.StopSerializer(stop).data

    @extend_schema_field(site.RequestMeterSerializer(allow_null=True))
    def get_meter(self, order: WorkOrder) -> object:
        meter = meter_shown(order.meter, self.user, besides=order)
        return meter and site.RequestMeterSerializer(meter).data

    @extend_schema_field(site.MeterDiscrepancySerializer(many=True))
    def get_discrepancies(self, order: WorkOrder) -> object:
        return site.MeterDiscrepancySerializer(discrepancies_for(order, self.user), many=True).data

    def get_actions(self, order: WorkOrder) -> list[str]:
        return list(actions_for(order, self.user))

    @extend_schema_field(QuotationSerializer(many=True))
    def get_quotations(self, order: WorkOrder) -> object:
        return QuotationSerializer(order.quotations.visible_to(self.user).prefetch_related("lines"), many=True).data

    @extend_schema_field(AdjustmentSerializer(many=True))
    def get_adjustments(self, order: WorkOrder) -> object:
        return AdjustmentSerializer(Adjustment.objects.visible_to(self.user).filter(order=order), many=True).data

    @extend_schema_field(AttachmentSerializer(many=True))
    def get_attachments(self, order: WorkOrder) -> object:
        return AttachmentSerializer(Attachment.objects.visible_to(self.user).filter(order=order), many=True).data

    @extend_schema_field(RequestChargeSerializer(many=True))
    def get_charges(self, order: WorkOrder) -> object:
        charges = price_of(order.batch) if order.batch else []
        return RequestChargeSerializer(charges, many=True).data

    @extend_schema_field(SumsSerializer(allow_null=True))
    def get_sums(self, order: WorkOrder) -> object:
        return SumsSerializer(sums_for(order.batch)).data if order.batch else None
