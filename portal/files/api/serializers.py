from django.db import models
from rest_framework import serializers

from portal.core.api import PenceField
from portal.files.models import Upload


class RowStatus(models.TextChoices):
    GOOD = "good"
    UNCHANGED = "unchanged"
    ERROR = "error"


class ProblemSerializer(serializers.Serializer):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class PreviewRowSerializer(serializers.Serializer):
    row = serializers.IntegerField()
    verdict = serializers.ChoiceField(RowStatus.choices, source="status")
    note = serializers.CharField(allow_blank=True)
    price = PenceField(source="price_pence", allow_null=True)


class UploadReportSerializer(serializers.Serializer):
    """The first rows and problems. The `problems` route has every problem."""

    rows = PreviewRowSerializer(many=True, default=list)
    row_errors = ProblemSerializer(many=True, source="errors", default=list)
    row_warnings = ProblemSerializer(many=True, source="warnings", default=list)


class UploadSummarySerializer(serializers.ModelSerializer[Upload]):
    state = serializers.ChoiceField(Upload.State.choices)
    total = PenceField(source="total_pence", allow_null=True)

    class Meta:
        model = Upload
        fields = [
            "id",
            "kind",
            "name",
            "uploaded_at",
            "state",
            "row_count",
            "good_count",
            "unchanged_count",
            "error_count",
            "warning_count",
            "saved_count",
            "total",
        ]
        read_only_fields = fields


class UploadSerializer(UploadSummarySerializer):
    failure = serializers.CharField(source="job.error", default="", allow_blank=True)
    report = UploadReportSerializer()

    class Meta(UploadSummarySerializer.Meta):
        fields = [*UploadSummarySerializer.Meta.fields, "failure", "report"]
