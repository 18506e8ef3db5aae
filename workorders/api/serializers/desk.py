from rest_framework import serializers


class BulkResultSerializer(serializers.Serializer):
    done = serializers.ListField(child=serializers.CharField())
    refused = serializers.DictField(child=serializers.CharField(), help_text="The reason, by reference.")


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
