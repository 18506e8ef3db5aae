"""Closed months, rates of VAT and bad debts."""

from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers import periods
from charges.billing.api.views.base import BillingViewSet
from charges.billing.forms.periods import MonthForm
from charges.billing.forms.terms import VatRateForm
from charges.billing.models import ClosedMonth, StandardVatRate, WriteOff
from charges.billing.roles import FINANCE, SETTINGS_EDITORS
from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import ScopedViewSet, takes


class ClosedMonthViewSet(mixins.ListModelMixin, ScopedViewSet):
    """The months whose reports are final."""

    queryset = ClosedMonth.objects.all()
    serializer_class = periods.ClosedMonthSerializer
    roles = FINANCE

    @takes(MonthForm)
    def create(self, request: Request) -> Response:
        """Closes the first open month, once it has ended. It cannot be reopened."""
        data = self.arguments()
        return self.show(operations.close_month(wholesaler=wholesaler_of(self.user), **data, **acting(request)), 201)


class VatRateViewSet(BillingViewSet):
    """The standard rate of VAT, from each day that it changed."""

    queryset = StandardVatRate.objects.all()
    serializer_class = periods.StandardVatRateSerializer
    lookup_url_kwarg = "vat_rate_id"
    roles = SETTINGS_EDITORS

    @takes(VatRateForm)
    def create(self, request: Request) -> Response:
        """Sets the rate from a day, in place of any that starts on that day. Issued documents stay as they are."""
        data = self.arguments()
        return self.show(operations.set_vat_rate(wholesaler=wholesaler_of(self.user), **data, **acting(request)), 201)

    def destroy(self, request: Request, **_: str) -> Response:
        operations.remove_vat_rate(rate=self.get_object(), **acting(request))
        return Response(status=204)


class WriteOffViewSet(mixins.ListModelMixin, ScopedViewSet):
    """Debts written off and recovered."""

    queryset = WriteOff.objects.select_related("retailer")
    serializer_class = periods.WriteOffSerializer
    roles = FINANCE
