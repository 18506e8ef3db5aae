"""A technician's visits and reports, as the API shows them."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.tariffs.api.serializers import FactSerializer
from workorders.api.serializers.orders import AttachmentSerializer
from workorders.models import VisitReport
from workorders.queries.jobs import Job, token_for


class ReportSerializer(serializers.ModelSerializer[VisitReport]):
    status = serializers.CharField(allow_blank=True, help_text="`made` or `aborted`. Blank until it is sent.")
    fault = serializers.CharField(allow_blank=True)
    facts = serializers.DictField(help_text="To confirm them, pass them on when you complete the request.")
    sent_by = serializers.CharField(source="sent_by.name", allow_null=True, default=None)
    photographs = AttachmentSerializer(many=True)

    class Meta:
        model = VisitReport
        fields = ["visit", "arrived_at", "status", "fault", "facts", "note", "photographs", "sent_at", "sent_by"]


class ReportReceiptSerializer(serializers.Serializer):
    message = serializers.CharField()
    is_late = serializers.BooleanField(help_text="The desk had moved on, so it is only on the request's timeline.")


class SiteContactSerializer(serializers.Serializer):
    name = serializers.CharField(allow_blank=True)
    phone = serializers.CharField(allow_blank=True)


class SiteMeterSerializer(serializers.Serializer):
    serial = serializers.CharField(source="meter.serial")
    maker = serializers.CharField(source="meter.maker", allow_blank=True)
    size_mm = serializers.IntegerField(source="meter.size_mm", allow_null=True)
    digits = serializers.IntegerField(source="meter.digits", allow_null=True)
    last_read = serializers.DecimalField(13, 3, source="last_read.value", allow_null=True, default=None)
    last_read_on = serializers.DateField(source="last_read.day", allow_null=True, default=None)


class SiteQuestionSerializer(serializers.Serializer):
    fact = FactSerializer()
    only_if = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField(allow_blank=True)),
        help_text="For each question that it depends on, the answers under which it applies. A flag's are yes and no.",
    )


class DayVisitSerializer(serializers.Serializer[Job]):
    id = serializers.IntegerField(source="visit.pk")
    request = serializers.CharField(source="order.reference")
    title = serializers.CharField(source="order.title")
    purpose = serializers.CharField(source="visit.purpose")
    status = serializers.CharField(source="visit.status")
    starts_at = serializers.DateTimeField(source="visit.starts_at")
    ends_at = serializers.DateTimeField(source="visit.ends_at")
    premises = serializers.CharField(source="order.supply_point.premises.name")
    address = serializers.CharField(source="order.supply_point.premises.address")
    postcode = serializers.CharField(source="order.supply_point.premises.postcode")
    sensitive_customer = serializers.BooleanField(source="order.sensitive_customer")
    do_not_do = serializers.CharField(allow_blank=True, help_text="Why the job must not be done, if it must not.")
    reported_at = serializers.DateTimeField(source="report.sent_at", allow_null=True, default=None)


class MyDaySerializer(serializers.Serializer):
    day = serializers.DateField()
    visits = DayVisitSerializer(source="jobs", many=True)
    unreported = DayVisitSerializer(many=True, help_text="Others from before today that have no report.")


class MyVisitSerializer(DayVisitSerializer):
    spid = serializers.CharField(source="order.supply_point.spid")
    customer = SiteContactSerializer(allow_null=True, help_text="Null without the retailer's consent.")
    retailer = SiteContactSerializer()
    access_notes = serializers.CharField(source="order.access_notes", allow_blank=True)
    meters = SiteMeterSerializer(many=True)
    description = serializers.CharField(source="order.description", allow_blank=True)
    quoted_work = serializers.CharField(allow_blank=True)
    details = serializers.SerializerMethodField(help_text="The request's facts, in words.")
    questions = SiteQuestionSerializer(many=True)
    report = ReportSerializer(allow_null=True)
    token = serializers.SerializerMethodField(help_text="To send with the report. Blank before the day of the visit.")

    @extend_schema_field(serializers.DictField(child=serializers.CharField()))
    def get_details(self, job: Job) -> dict[str, str]:
        return dict(job.facts)

    def get_token(self, job: Job) -> str:
        return token_for(job.visit, self.context["request"].user, timezone.localdate())
