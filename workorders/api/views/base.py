from typing import Any

from django.db.models import QuerySet
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from portal.accounts.api.base import ApiView
from workorders.api.serializers.orders import WorkOrderSerializer
from workorders.models import WorkOrder


class RequestsView(ApiView):
    queryset: QuerySet[Any] = WorkOrder.objects.none()
    filter_backends: Any = []

    def order(self, reference: str) -> WorkOrder:
        orders = WorkOrder.objects.select_related("wholesaler", "retailer", "assignee", "supply_point__premises")
        parts = ("visits", "quotations__lines", "deferrals", "adjustments") if self.request.method == "GET" else ()
        return orders.prefetch_related(*parts).find(self.user, reference=reference)

    def body(self, serializer_class: type[BaseSerializer[Any]]) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def show(self, reference: str, **response: Any) -> Response:
        """The request as it now stands."""
        return Response(
            WorkOrderSerializer(self.order(reference), context=self.get_serializer_context()).data, **response
        )
