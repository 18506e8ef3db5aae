from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, viewsets
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from charges.tariffs.api import serializers
from charges.tariffs.filters import RateFilter, TariffYearFilter
from charges.tariffs.models import Rate, Service, TariffYear
from charges.tariffs.queries import compiled
from charges.tariffs.queries.prices import PriceList
from portal.accounts.api.base import ApiView
from portal.accounts.roles import EVERYONE


class PricesView(ApiView):
    roles = EVERYONE

    @extend_schema(request=serializers.CaseSerializer, responses=serializers.PriceSerializer)
    def post(self, request: Request) -> Response:
        """Prices one case, and saves nothing. A case with no price is still a 200: its `status` says why."""
        if not isinstance(request.data, dict):
            raise ValidationError("Send one object, with a tariff, a service and its facts.")
        prices = PriceList(TariffYear.objects.visible_to(self.user), today=timezone.localdate())
        return Response({"id": request.data.get("id"), **prices.price(request.data).as_json()})


class TariffYearViewSet(ApiView, viewsets.ReadOnlyModelViewSet[TariffYear]):
    """Every published version of every tariff year."""

    roles = EVERYONE
    queryset = TariffYear.objects.none()
    serializer_class = serializers.TariffYearSerializer
    filterset_class = TariffYearFilter
    lookup_url_kwarg = "tariff_year_id"
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[TariffYear]:
        return TariffYear.objects.visible_to(self.user).published().select_related("wholesaler")


class PartsView(ApiView, generics.ListAPIView[Any]):
    roles = EVERYONE
    ordering = "position"

    def year(self) -> TariffYear:
        return TariffYear.objects.published().find(self.user, pk=self.kwargs["tariff_year_id"])


class RatesView(PartsView):
    """A year's rates, in the order of its schedule."""

    queryset = Rate.objects.none()
    serializer_class = serializers.RateSerializer
    filterset_class = RateFilter

    def get_queryset(self) -> QuerySet[Rate]:
        return self.year().rates.all()


class ServicesView(PartsView):
    """A year's services, each with the facts that it asks for."""

    queryset = Service.objects.none()
    serializer_class = serializers.ServiceSerializer

    def get_queryset(self) -> QuerySet[Service]:
        return self.year().services.all()

    def paginate_queryset(self, queryset: Any) -> Any:
        tariff, services = compiled(self.year()), super().paginate_queryset(queryset)
        for service in services or []:
            service.facts = tariff.facts_of(service.code)
        return services
