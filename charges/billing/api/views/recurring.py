from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers import recurring
from charges.billing.api.views.base import BillingViewSet
from charges.billing.filters import RecurringItemFilter
from charges.billing.models import RecurringItem
from charges.billing.roles import HIRERS, READERS
from portal.accounts.access import wholesaler_of
from portal.accounts.api.base import acting, valid
from portal.accounts.api.permissions import caller


class RecurringItemViewSet(BillingViewSet):
    """Data services and hires, charged for each period until they are ended."""

    queryset = RecurringItem.objects.select_related("wholesaler", "retailer", "deposit")
    serializer_class = recurring.RecurringItemSerializer
    filterset_class = RecurringItemFilter
    lookup_url_kwarg = "recurring_item_id"
    roles = {"list": READERS, "retrieve": READERS, "create": HIRERS, "end": HIRERS}

    @extend_schema(request=recurring.NewRecurringItemSerializer)
    def create(self, request: Request) -> Response:
        """Starts an item that had no request of its own."""
        wholesaler, data = wholesaler_of(caller(request)), valid(recurring.NewRecurringItemSerializer, request.data)
        return self.show(operations.start_recurring_item(wholesaler=wholesaler, **data, **acting(request)), 201)

    @extend_schema(request=recurring.EndRecurringItemSerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, **_: Any) -> Response:
        """Stops the charges, and returns any deposit."""
        item, data = self.get_object(), valid(recurring.EndRecurringItemSerializer, request.data)
        return self.show(operations.end_recurring_item(item=item, **data, **acting(request)))
