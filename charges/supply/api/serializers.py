from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.approvals import subjects
from charges.approvals.api.serializers import PendingApprovalsField
from charges.supply.api.fields import PremisesNameField
from charges.supply.models import BandFinding, Hold, Meter, MeterPeriod, Period, Read, ReadType, Run, SupplyPoint
from charges.supply.queries.own_days import doubt_of, meter_for, terms_for
from portal.core.api.fields import MonthField, PartyCode, PenceField


class PeriodSerializer(serializers.ModelSerializer[Period]):
    retailer = PartyCode()
    last_day = serializers.DateField(allow_null=True)
    services = serializers.DictField(
        child=serializers.DictField(), help_text="Each service's code, with the facts that price it."
    )

    paired_spid = serializers.CharField(source="paired_with_id", allow_null=True)

    class Meta:
        model = Period
        fields = ["starts", "last_day", "retailer", "is_vacant", "connection", "services", "paired_spid", "reason"]


class MeterPeriodSerializer(serializers.ModelSerializer[MeterPeriod]):
    starts = serializers.DateField()
    last_day = serializers.DateField(allow_null=True)
    return_to_sewer_percent = serializers.DecimalField(5, 2, source="return_percent", allow_null=True)
    main_spid = serializers.CharField(source="main_supply_point.spid", allow_null=True)
    main_meter_serial = serializers.CharField(
        source="main_meter.serial",
        allow_null=True,
        help_text="The meter that was named. The link passes to any that replaces it.",
    )

    class Meta:
        model = MeterPeriod
        fields = [
            *("starts", "last_day", "water_size_mm", "sewerage_size_mm"),
            *("return_to_sewer_percent", "main_spid", "main_meter_serial"),
        ]


class MeterSerializer(serializers.ModelSerializer[Meter]):
    terms = serializers.SerializerMethodField(help_text="The days on which it is not simply charged as it measures.")

    class Meta:
        model = Meter
        fields = [
            "id",
            "serial",
            "maker",
            "size_mm",
            "meter_type",
            "digits",
            "service",
            "yearly_estimate_m3",
            "fitted_on",
            "removed_on",
            "terms",
        ]
        extra_kwargs = {
            "yearly_estimate_m3": {"help_text": "Null for a retailer, if another has had the supply point."}
        }

    def to_representation(self, meter: Meter) -> dict[str, object]:
        if retailer_id := self.context["request"].user.retailer_id:
            meter = meter_for(meter, list(meter.supply_point.periods.all()), retailer_id)
        return super().to_representation(meter)

    @extend_schema_field(MeterPeriodSerializer(many=True))
    def get_terms(self, meter: Meter) -> object:
        return MeterPeriodSerializer(terms_for(meter, self.context["request"].user.retailer_id), many=True).data


class SupplyPointSerializer(serializers.ModelSerializer[SupplyPoint]):
    wholesaler = PartyCode()
    name = PremisesNameField(source="*", help_text="For a retailer, as it was on the last of its own days.")
    address = serializers.CharField(source="premises.address")
    postcode = serializers.CharField(source="premises.postcode")
    is_protected = serializers.BooleanField(source="premises.is_protected")
    history = PeriodSerializer(source="visible_periods", many=True)
    meters = MeterSerializer(source="visible_meters", many=True)
    pending_approvals = PendingApprovalsField(lambda point: subjects.supply_point(point.spid))

    class Meta:
        model = SupplyPoint
        fields = [
            "spid",
            "wholesaler",
            "name",
            "address",
            "postcode",
            "is_protected",
            "history",
            "meters",
            "pending_approvals",
        ]


class ReadSerializer(serializers.ModelSerializer[Read]):
    spid = serializers.CharField(source="meter.supply_point.spid", max_length=20)
    meter_serial = serializers.CharField(source="meter.serial", max_length=40)
    date = serializers.DateField(source="day")
    read = serializers.DecimalField(source="value", max_digits=13, decimal_places=3, normalize_output=True)
    type = serializers.ChoiceField(ReadType.choices, source="read_type", allow_blank=True)
    reread = serializers.BooleanField(source="is_reread")

    class Meta:
        model = Read
        fields = [
            "id",
            "spid",
            "meter_serial",
            "date",
            "read",
            "type",
            "method",
            "rollover",
            "reread",
            "status",
            "doubt",
            "recorded_at",
        ]

    def to_representation(self, read: Read) -> dict[str, object]:
        return super().to_representation(read) | {"doubt": doubt_of(read, self.context["request"].user.retailer_id)}


class RunSerializer(serializers.ModelSerializer[Run]):
    month = MonthField()
    chunks = serializers.IntegerField(source="chunk_count")
    chunks_done = serializers.IntegerField()
    supply_points = serializers.IntegerField(source="supply_point_count")
    lines = serializers.IntegerField(source="line_count")
    net = PenceField(source="net_pence")
    held = serializers.IntegerField(source="held_count")

    class Meta:
        model = Run
        fields = ["id", "month", "started_at", "chunks", "chunks_done", "supply_points", "lines", "net", "held"]


class HoldSerializer(serializers.ModelSerializer[Hold]):
    spid = serializers.CharField(source="supply_point.spid")
    month = MonthField(source="tranche.month")

    class Meta:
        model = Hold
        fields = ["spid", "month", "reason"]


class BandFindingSerializer(serializers.ModelSerializer[BandFinding]):
    spid = serializers.CharField(source="supply_point.spid")
    retailer = PartyCode()
    yearly_change = PenceField(source="change_pence", allow_null=True)

    class Meta:
        model = BandFinding
        fields = [
            "spid",
            "retailer",
            "service",
            "reviewed_on",
            "yearly_m3",
            "due_band",
            "is_satellite",
            "yearly_change",
        ]
