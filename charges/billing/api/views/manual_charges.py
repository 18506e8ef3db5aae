from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers.manual_charges import ManualChargeSerializer
from charges.billing.api.views.base import BillingViewSet
from charges.billing.filters import ManualChargeFilter
from charges.billing.forms.corrections import BillingReasonForm
from charges.billing.forms.manual_charges import NewManualChargeForm
from charges.billing.models import ManualCharge
from charges.billing.roles import FINANCE
from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import takes


class ManualChargeViewSet(BillingViewSet):
    """Charges raised by hand, with no request behind them."""

    queryset = ManualCharge.objects.select_related("wholesaler", "retailer", "batch__invoice", "raised_by")
    serializer_class = ManualChargeSerializer
    filterset_class = ManualChargeFilter
    lookup_url_kwarg = "manual_charge_id"
    roles = FINANCE

    @takes(NewManualChargeForm)
    def create(self, request: Request) -> Response:
        """Puts a charge on the retailer's next non-primary invoice."""
        wholesaler, data = wholesaler_of(self.user), self.arguments()
        return self.show(operations.raise_manual_charge(wholesaler=wholesaler, **data, **acting(request)), 201)

    @takes(BillingReasonForm)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_: str) -> Response:
        """Takes back a charge that has not been invoiced."""
        charge, data = self.get_object(), self.arguments()
        return self.show(operations.withdraw_manual_charge(charge=charge, **data, **acting(request)))
