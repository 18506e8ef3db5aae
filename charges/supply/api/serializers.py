from typing import Any

from rest_framework import serializers

from charges.supply.models import BandFinding, Connection, Hold, Meter, Period, Read, Run, SupplyPoint
from charges.supply.operations import NewMeter
from portal.accounts.models import Retailer
from portal.core.api import PenceField

MONTH = "%Y-%m"


def code_of(source: str) -> serializers.CharField:
    return serializers.CharField(source=f"{source}.code", read_only=True)


def read_field(**kwargs: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=13, decimal_places=3, normalize_output=True, **kwargs)


class ServicesField(serializers.DictField):
    child = serializers.DictField()

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(help_text="Each service's code, with the facts that price it.", **kwargs)


class PeriodSerializer(serializers.ModelSerializer[Period]):
    retailer = code_of("retailer")
    last_day = serializers.DateField(allow_null=True)
    services = ServicesField()

    class Meta:
        model = Period
        fields = ["starts", "last_day", "retailer", "is_vacant", "connection", "services", "reason"]


class MeterSerializer(serializers.ModelSerializer[Meter]):
    class Meta:
        model = Meter
        fields = [
            "id",
            "serial",
            "maker",
            "size_mm",
            "digits",
            "service",
            "yearly_estimate_m3",
            "fitted_on",
            "removed_on",
        ]


class SupplyPointSerializer(serializers.ModelSerializer[SupplyPoint]):
    wholesaler = code_of("wholesaler")
    name = serializers.CharField(source="premises.name")
    address = serializers.CharField(source="premises.address")
    postcode = serializers.CharField(source="premises.postcode")
    is_protected = serializers.BooleanField(source="premises.is_protected")
    history = PeriodSerializer(source="visible_periods", many=True)
    meters = MeterSerializer(source="visible_meters", many=True)

    class Meta:
        model = SupplyPoint
        fields = ["spid", "wholesaler", "name", "address", "postcode", "is_protected", "history", "meters"]


class NewMeterSerializer(serializers.Serializer[Any]):
    serial = serializers.CharField(max_length=40)
    maker = serializers.CharField(max_length=60, required=False)
    size_mm = serializers.IntegerField(required=False)
    digits = serializers.IntegerField(required=False)
    yearly_estimate_m3 = serializers.IntegerField(required=False)
    service = serializers.CharField(max_length=60, required=False, help_text="If it measures only one service.")
    first_read = read_field(required=False)

    def validate(self, attrs: Any) -> Any:
        return NewMeter(**attrs)


class RegistrationSerializer(serializers.Serializer[Any]):
    spid = serializers.CharField(max_length=20)
    retailer = serializers.SlugRelatedField(slug_field="code", queryset=Retailer.objects.all())
    day = serializers.DateField(help_text="The first day charged.")
    name = serializers.CharField(max_length=200)
    address = serializers.CharField(max_length=300)
    postcode = serializers.CharField(max_length=9)
    is_protected = serializers.BooleanField(required=False)
    is_vacant = serializers.BooleanField(required=False)
    services = ServicesField()
    meters = serializers.ListField(child=NewMeterSerializer(), max_length=50, required=False)


class SupplyChangeSerializer(serializers.Serializer[Any]):
    day = serializers.DateField(help_text="The first day on which the change holds.")
    reason = serializers.CharField(max_length=200)
    retailer = serializers.SlugRelatedField(slug_field="code", queryset=Retailer.objects.all(), required=False)
    is_vacant = serializers.BooleanField(required=False)
    connection = serializers.ChoiceField(Connection.choices, required=False)
    services = ServicesField(required=False)


class MeterFittingSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    meter = NewMeterSerializer()


class MeterRemovalSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    final_read = read_field(required=False)


class MeterExchangeSerializer(MeterRemovalSerializer):
    new_meter = NewMeterSerializer()


class ReadSerializer(serializers.ModelSerializer[Read]):
    spid = serializers.CharField(source="meter.supply_point.spid", max_length=20)
    meter_serial = serializers.CharField(source="meter.serial", max_length=40)
    date = serializers.DateField(source="day")
    read = read_field(source="value")

    class Meta:
        model = Read
        fields = ["id", "spid", "meter_serial", "date", "read", "status", "doubt", "recorded_at"]


class NewReadSerializer(serializers.Serializer[Any]):
    spid = serializers.CharField(max_length=20)
    meter_serial = serializers.CharField(max_length=40, required=False, help_text="Where there is more than one meter.")
    date = serializers.DateField()
    read = read_field()


class MonthSerializer(serializers.Serializer[Any]):
    month = serializers.RegexField(r"^(19|20|21)[0-9]{2}-(0[1-9]|1[0-2])$", help_text="YYYY-MM")


class RunSerializer(serializers.ModelSerializer[Run]):
    month = serializers.SerializerMethodField()
    chunks = serializers.IntegerField(source="chunk_count")
    chunks_done = serializers.IntegerField()
    supply_points = serializers.IntegerField(source="supply_point_count")
    lines = serializers.IntegerField(source="line_count")
    net = PenceField(source="net_pence")
    held = serializers.IntegerField(source="held_count")

    class Meta:
        model = Run
        fields = ["id", "month", "started_at", "chunks", "chunks_done", "supply_points", "lines", "net", "held"]

    def get_month(self, run: Run) -> str:
        return run.month.strftime(MONTH)


class HoldSerializer(serializers.ModelSerializer[Hold]):
    spid = serializers.CharField(source="supply_point.spid")
    month = serializers.SerializerMethodField()

    class Meta:
        model = Hold
        fields = ["spid", "month", "reason"]

    def get_month(self, hold: Hold) -> str:
        return hold.tranche.month.strftime(MONTH)


class BandFindingSerializer(serializers.ModelSerializer[BandFinding]):
    spid = serializers.CharField(source="supply_point.spid")
    retailer = code_of("retailer")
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
