from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.accounts.models import User
from workorders.api.serializers.orders import PersonSerializer, VisitSerializer
from workorders.models import Absence, Weekday
from workorders.queries.rota import week_of


class TechnicianSerializer(serializers.ModelSerializer[User]):
    days = serializers.SerializerMethodField(help_text="Their working days.")

    class Meta:
        model = User
        fields = ["id", "name", "days"]

    @extend_schema_field(serializers.ListField(child=serializers.ChoiceField(Weekday.choices)))
    def get_days(self, technician: User) -> list[str]:
        return week_of(technician).days


class AbsenceSerializer(serializers.ModelSerializer[Absence]):
    class Meta:
        model = Absence
        fields = ["id", "technician", "first_day", "last_day", "note"]


class UncoveredSerializer(serializers.Serializer):
    visit = VisitSerializer()
    reason = serializers.CharField()


class AddedAbsenceSerializer(serializers.Serializer):
    absence = AbsenceSerializer()
    to_reassign = UncoveredSerializer(many=True, help_text="This technician's visits that now need somebody else.")


class FreeSlotsSerializer(serializers.Serializer):
    technician = PersonSerializer()
    starts = serializers.ListField(child=serializers.DateTimeField(), help_text="Each begins two free hours.")
