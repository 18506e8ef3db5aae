"""One set of filters for each list, shared by its page and its API route."""

import django_filters as filters
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field

from charges.engine import Occupancy
from charges.supply.models import BandFinding, Connection, Period, ReadStatus
from charges.supply.models.points import SupplyPointQuerySet
from charges.supply.models.services import SERVICE_NAMES
from charges.supply.queries import search
from portal.accounts.filters import OtherSideFilterSet, visible_retailers
from portal.accounts.models import Retailer
from portal.core.filters import DateFilter, MonthFilter, SpidFilter

OCCUPANCIES: dict[str, tuple[str, Q]] = {
    Occupancy.OCCUPIED.value: ("Occupied", Q(connection=Connection.CONNECTED, is_vacant=False)),
    Occupancy.VACANT.value: ("Vacant", Q(connection=Connection.CONNECTED, is_vacant=True)),
    Connection.DISCONNECTED.value: (Connection.DISCONNECTED.label, Q(connection=Connection.DISCONNECTED)),
    Connection.REMOVED.value: (Connection.REMOVED.label, Q(connection=Connection.REMOVED)),
}


class SupplyPointFilter(OtherSideFilterSet):
    q = filters.CharFilter(label="SPID, name, address or meter serial", method="by_words", max_length=100)
    retailer = filters.ModelChoiceFilter(
        label="Retailer", queryset=visible_retailers, to_field_name="code", method="by_retailer"
    )
    service = filters.ChoiceFilter(label="Service", choices=list(SERVICE_NAMES.items()), method="by_service")
    status = filters.ChoiceFilter(
        label="Occupancy", choices=[(code, label) for code, (label, _) in OCCUPANCIES.items()], method="by_status"
    )

    def by_words(self, points: SupplyPointQuerySet, name: str, text: str) -> SupplyPointQuerySet:
        return search(points, text, self.request.user)

    @extend_schema_field(str)
    def by_retailer(self, points: SupplyPointQuerySet, name: str, retailer: Retailer) -> SupplyPointQuerySet:
        return self._today(points, Q(retailer=retailer))

    def by_service(self, points: SupplyPointQuerySet, name: str, service: str) -> SupplyPointQuerySet:
        return self._today(points, Q(services__has_key=service))

    def by_status(self, points: SupplyPointQuerySet, name: str, status: str) -> SupplyPointQuerySet:
        _, test = OCCUPANCIES[status]
        return self._today(points, test)

    def _today(self, points: SupplyPointQuerySet, test: Q) -> SupplyPointQuerySet:
        today = Period.objects.visible_to(self.request.user).on(timezone.localdate())
        return points.filter(Exists(today.filter(test, supply_point=OuterRef("pk"))))


class ReadFilter(filters.FilterSet):
    spid = SpidFilter("meter__supply_point__spid", label="SPID")
    status = filters.ChoiceFilter(label="Status", choices=ReadStatus.choices)
    since = DateFilter("day", "gte", label="From")
    until = DateFilter("day", "lte", label="To")


class ChargeFilter(filters.FilterSet):
    month = MonthFilter("batch__month", label="Month")


class RunFilter(filters.FilterSet):
    month = MonthFilter(label="Month")


class HoldFilter(filters.FilterSet):
    month = MonthFilter("tranche__month", label="Month")
    spid = SpidFilter("supply_point__spid", label="SPID")


class BandFindingFilter(OtherSideFilterSet):
    spid = SpidFilter("supply_point__spid", label="SPID")
    retailer = filters.ModelChoiceFilter(label="Retailer", queryset=visible_retailers, to_field_name="code")
    direction = filters.ChoiceFilter(
        label="Paying", choices=[("over", "Too much"), ("under", "Too little")], method="by_direction"
    )

    def by_direction(self, findings: QuerySet[BandFinding], name: str, direction: str) -> QuerySet[BandFinding]:
        return findings.filter(change_pence__lt=0) if direction == "over" else findings.filter(change_pence__gt=0)
