from rest_framework import serializers

from charges.engine import Status
from charges.tariffs.models import Rate, Service, TariffYear


class TariffYearSerializer(serializers.ModelSerializer[TariffYear]):
    tariff = serializers.CharField(source="key", read_only=True, help_text="Its name when asking for a price.")
    wholesaler = serializers.CharField(source="wholesaler.code", read_only=True)

    class Meta:
        model = TariffYear
        fields = [
            "id",
            "tariff",
            "version",
            "title",
            "wholesaler",
            "kind",
            "starts",
            "ends",
            "effective_from",
            "illustrative",
            "correction_reason",
            "carried_from",
            "published_at",
        ]


class RateSerializer(serializers.ModelSerializer[Rate]):
    amount = serializers.CharField(
        read_only=True, allow_null=True, help_text="With all its places. Null if it is missing or on application."
    )

    class Meta:
        model = Rate
        fields = [
            "ref",
            "description",
            "amount",
            "status",
            "unit",
            "vat",
            "clause",
            "group",
            "recurrence",
            "deposit",
            "parameter",
            "note",
        ]


class FactChoiceSerializer(serializers.Serializer[object]):
    value = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]


class FactSerializer(serializers.Serializer[object]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    type = serializers.CharField()
    source = serializers.CharField(help_text="Who supplies it.")  # type: ignore[assignment]
    help = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(allow_blank=True)
    choices = FactChoiceSerializer(many=True)
    default = serializers.CharField(allow_null=True)


class ServiceSerializer(serializers.ModelSerializer[Service]):
    offered = serializers.BooleanField(source="details.offered", help_text="If not, it is always refused.")
    facts = FactSerializer(many=True, read_only=True, help_text="Every fact that its price can depend on.")

    class Meta:
        model = Service
        fields = ["code", "name", "kind", "process", "description", "clause", "wholesaler_only", "offered", "facts"]


class CaseSerializer(serializers.Serializer[object]):
    """Describes a case for the schema. The engine is what reads it."""

    id = serializers.JSONField(required=False, allow_null=True, help_text="Anything. It is sent back as it is.")
    tariff = serializers.CharField(help_text="A tariff's code and year, as code/2030-31.")
    service = serializers.CharField()
    facts = serializers.DictField(required=False)


class PricedLineSerializer(serializers.Serializer[object]):
    ref = serializers.CharField(allow_blank=True)
    description = serializers.CharField()
    quantity = serializers.CharField()
    unit = serializers.CharField(allow_blank=True)
    unit_price = serializers.CharField()
    amount = serializers.CharField()
    clause = serializers.CharField()
    reason = serializers.CharField()
    vat = serializers.CharField()
    rule = serializers.CharField()
    days = serializers.IntegerField(required=False)
    days_in_year = serializers.IntegerField(required=False)


class PriceSerializer(serializers.Serializer[object]):
    id = serializers.JSONField(allow_null=True)
    status = serializers.ChoiceField([status.value for status in Status])
    net = serializers.CharField(required=False, help_text="In pounds, before VAT. Only when it is priced.")
    lines = PricedLineSerializer(many=True, required=False)
    figures = serializers.DictField(child=serializers.CharField(), required=False)
    message = serializers.CharField(required=False, help_text="Why it has no price.")
