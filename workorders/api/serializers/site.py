"""How a request stands against the register, as the API shows it."""

from rest_framework import serializers

from portal.core.api.fields import ExactField


class StopSerializer(serializers.Serializer):
    reason = serializers.CharField()
    choices = serializers.ListField(child=serializers.CharField(), help_text="The actions that deal with it.")


class RequestMeterSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="meter.pk")
    serial = serializers.CharField(source="meter.serial")
    size_mm = serializers.IntegerField(source="meter.size_mm", allow_null=True)
    meter_type = serializers.CharField(source="meter.meter_type", allow_blank=True)
    removed_on = serializers.DateField(source="meter.removed_on", allow_null=True)
    last_read = ExactField(source="last_read.value", allow_null=True, default=None)
    last_read_on = serializers.DateField(source="last_read.day", allow_null=True, default=None)
    other_jobs = serializers.ListField(child=serializers.CharField(), help_text="Other open requests on this meter.")


class MeterDiscrepancySerializer(serializers.Serializer):
    fact = serializers.CharField()
    stated = serializers.CharField()
    registered = serializers.CharField()


class InheritedRequestSerializer(serializers.Serializer):
    reference = serializers.CharField()
    service = serializers.CharField()
    service_name = serializers.CharField()
    is_stopped = serializers.BooleanField()
    next_visit = serializers.DateTimeField(allow_null=True)
