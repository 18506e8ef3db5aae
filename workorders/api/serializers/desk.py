from rest_framework import serializers

from workorders.api.serializers.fields import AssigneeField
from workorders.operations.bulk import MOST_AT_ONCE


class SelectionSerializer(serializers.Serializer):
    references = serializers.ListField(
        child=serializers.CharField(max_length=32), min_length=1, max_length=MOST_AT_ONCE
    )


class BulkAssignmentSerializer(SelectionSerializer):
    assignee = AssigneeField()


class BulkResultSerializer(serializers.Serializer):
    done = serializers.ListField(child=serializers.CharField())
    refused = serializers.DictField(child=serializers.CharField(), help_text="The reason, by reference.")


class PerformanceQuerySerializer(serializers.Serializer):
    months = serializers.IntegerField(min_value=1, max_value=24, default=12, help_text="Counting this one.")


class ScoreSerializer(serializers.Serializer):
    standard = serializers.IntegerField(help_text="The percentage that is expected.")
    total = serializers.IntegerField()
    in_time = serializers.IntegerField()
    percent = serializers.DecimalField(4, 1, allow_null=True)


class ScoresSerializer(serializers.Serializer):
    completed = ScoreSerializer()
    open = ScoreSerializer()


class PerformanceSerializer(serializers.Serializer):
    overall = ScoresSerializer()
    by_month = serializers.DictField(child=ScoresSerializer(), help_text="By each month's first day.")
    by_service = serializers.DictField(child=ScoresSerializer())
    by_party = serializers.DictField(child=ScoresSerializer(), help_text="By the code of each party on the other side.")
