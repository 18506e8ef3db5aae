from typing import Any

from django.db.models import QuerySet
from rest_framework.response import Response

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

    def show(self, reference: str, **response: Any) -> Response:
        """The request as it now stands."""
        return Response(
            WorkOrderSerializer(self.order(reference), context=self.get_serializer_context()).data, **response
        )
