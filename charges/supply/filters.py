"""One set of filters for each list, shared by its page and its API route."""

from typing import Any

import django_filters as filters
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from charges.supply.models import Connection, Period, ReadStatus
from charges.supply.models.services import SupplyService
from charges.supply.queries import search
from charges.supply.register import spids
from portal.accounts.filters import visible_retailers
from portal.core.filters import MonthFilter
from portal.core.forms import DateInput

OCCUPANCIES: dict[str, tuple[str, dict[str, Any]]] = {
    "occupied": ("Occupied", {"connection": Connection.CONNECTED, "is_vacant": False}),
    "vacant": ("Vacant", {"connection": Connection.CONNECTED, "is_vacant": True}),
    "disconnected": (Connection.DISCONNECTED.label, {"connection": Connection.DISCONNECTED}),
    "removed": (Connection.REMOVED.label, {"connection": Connection.REMOVED}),
}


class SpidFilter(filters.CharFilter):
    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        return super().filter(qs, spids.normalise(value or ""))


class RetailerFilterSet(filters.FilterSet):
    """A retailer has no other retailer to choose."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.request and getattr(self.request.user, "retailer_id", None):
            del self.filters["retailer"]


class SupplyPointFilter(RetailerFilterSet):
    q = filters.CharFilter(label="SPID, postcode or name", method="by_words", max_length=100)
    retailer = filters.ModelChoiceFilter(
        label="Retailer", queryset=visible_retailers, to_field_name="code", method="by_today"
    )
    service = filters.ChoiceFilter(label="Service", choices=SupplyService.choices, method="by_today")
    status = filters.ChoiceFilter(
        label="Occupancy", choices=[(code, label) for code, (label, _) in OCCUPANCIES.items()], method="by_today"
    )

    def by_words(self, points: Any, name: str, text: str) -> Any:
        return search(points, text)

    def by_today(self, points: Any, name: str, value: Any) -> Any:
        test = (
            OCCUPANCIES[value][1] if name == "status" else {"services__has_key" if name == "service" else name: value}
        )
        today = Period.objects.visible_to(self.request.user).on(timezone.localdate())
        return points.filter(Exists(today.filter(supply_point=OuterRef("pk"), **test)))


class ReadFilter(filters.FilterSet):
    spid = SpidFilter("meter__supply_point__spid", label="SPID")
    status = filters.ChoiceFilter(label="Status", choices=ReadStatus.choices)
    since = filters.DateFilter("day", "gte", label="From", widget=DateInput)
    until = filters.DateFilter("day", "lte", label="To", widget=DateInput)


class ChargeFilter(filters.FilterSet):
    month = MonthFilter("batch__month", label="Month")


class RunFilter(filters.FilterSet):
    month = MonthFilter(label="Month")


class HoldFilter(filters.FilterSet):
    month = MonthFilter("tranche__month", label="Month")
    spid = SpidFilter("supply_point__spid", label="SPID")


class BandFindingFilter(RetailerFilterSet):
    spid = SpidFilter("supply_point__spid", label="SPID")
    retailer = filters.ModelChoiceFilter(label="Retailer", queryset=visible_retailers, to_field_name="code")
    direction = filters.ChoiceFilter(
        label="Paying", choices=[("over", "Too much"), ("under", "Too little")], method="by_direction"
    )

    def by_direction(self, findings: Any, name: str, direction: str) -> Any:
        return findings.filter(change_pence__lt=0) if direction == "over" else findings.filter(change_pence__gt=0)
