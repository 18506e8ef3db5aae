from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers import recurring
from charges.billing.api.views.base import BillingViewSet
from charges.billing.filters import RecurringItemFilter
from charges.billing.forms.recurring import EndRecurringItemForm, NewRecurringItemForm
from charges.billing.models import RecurringItem
from charges.billing.roles import HIRE_MANAGERS, READERS
from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import takes


class RecurringItemViewSet(BillingViewSet):
    """Data services and hires, charged for each period until they are ended."""

    queryset = RecurringItem.objects.select_related("wholesaler", "retailer", "opened_by", "deposit__batch")
    serializer_class = recurring.RecurringItemSerializer
    filterset_class = RecurringItemFilter
    lookup_url_kwarg = "recurring_item_id"
    roles = {"list": READERS, "retrieve": READERS, "create": HIRE_MANAGERS, "end": HIRE_MANAGERS}

    @takes(NewRecurringItemForm)
    def create(self, request: Request) -> Response:
        """Starts an item that had no request of its own."""
        wholesaler, data = wholesaler_of(self.user), self.arguments()
        return self.show(operations.start_recurring_item(wholesaler=wholesaler, **data, **acting(request)), 201)

    @takes(EndRecurringItemForm)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, **_: str) -> Response:
        """Stops the charges, and returns any deposit."""
        item, data = self.get_object(), self.arguments()
        return self.show(operations.end_recurring_item(item=item, **data, **acting(request)))
