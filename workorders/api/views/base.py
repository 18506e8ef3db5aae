from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.response import Response

from portal.accounts.api.base import ApiView
from workorders.api.serializers.orders import WorkOrderSerializer
from workorders.models import WorkOrder


class RequestsView(ApiView):
    queryset: QuerySet[Any] = WorkOrder.objects.none()
    filter_backends: Sequence[type[DjangoFilterBackend]] = ()

    def order(self, reference: str) -> WorkOrder:
        orders = WorkOrder.objects.select_related("wholesaler", "retailer", "assignee", "supply_point__premises")
        parts = ("visits", "quotations__lines", "deferrals", "adjustments") if self.request.method == "GET" else ()
        return orders.prefetch_related(*parts).find(self.user, reference=reference)

    def show(self, reference: str, status: int = 200, location: str = "") -> Response:
        """The request as it now stands."""
        data = WorkOrderSerializer(self.order(reference), context=self.get_serializer_context()).data
        return Response(data, status, headers={"Location": location} if location else None)
