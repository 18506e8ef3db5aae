from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers import corrections
from charges.billing.api.serializers.fields import BillingReasonSerializer
from charges.billing.api.views.base import BillingViewSet
from charges.billing.filters import CreditRequestFilter, DisputeFilter
from charges.billing.models import CreditRequest, Dispute
from charges.billing.roles import BOTH_SIDES, FINANCE
from portal.accounts.api.base import acting, valid
from portal.accounts.roles import RETAILERS


class CreditViewSet(BillingViewSet):
    """Credits that have been asked for. Ask for one at its invoice."""

    queryset = CreditRequest.objects.select_related("retailer", "requested_by", "approved_by")
    serializer_class = corrections.CreditSerializer
    filterset_class = CreditRequestFilter
    lookup_url_kwarg = "credit_request_id"
    roles = FINANCE

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, **_: Any) -> Response:
        """Approves somebody else's credit, and issues its credit note. It takes a signed-in person, not a key."""
        return self.show(operations.approve_credit(request=self.get_object(), **acting(request)))

    @extend_schema(request=BillingReasonSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **_: Any) -> Response:
        """Turns the credit down."""
        credit = self.get_object()
        return self.show(
            operations.reject_credit(request=credit, **valid(BillingReasonSerializer, request.data), **acting(request))
        )


class DisputeViewSet(BillingViewSet):
    """Retailers' queries. Raise one at its invoice line."""

    queryset = Dispute.objects.select_related("wholesaler", "retailer")
    serializer_class = corrections.DisputeSerializer
    filterset_class = DisputeFilter
    lookup_url_kwarg = "dispute_id"
    roles = {"list": BOTH_SIDES, "retrieve": BOTH_SIDES, "uphold": FINANCE, "decline": FINANCE, "withdraw": RETAILERS}

    @extend_schema(request=corrections.UpholdSerializer)
    @action(detail=True, methods=["post"])
    def uphold(self, request: Request, **_: Any) -> Response:
        """Credits the disputed sum, or part of it. The dispute stays open while a large credit waits for approval."""
        dispute = self.get_object()
        operations.uphold_dispute(
            dispute=dispute, **valid(corrections.UpholdSerializer, request.data), **acting(request)
        )
        return self.show(dispute)

    @extend_schema(request=corrections.DisputeAnswerSerializer)
    @action(detail=True, methods=["post"])
    def decline(self, request: Request, **_: Any) -> Response:
        """The charge stands."""
        dispute, data = self.get_object(), valid(corrections.DisputeAnswerSerializer, request.data)
        return self.show(operations.decline_dispute(dispute=dispute, **data, **acting(request)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_: Any) -> Response:
        """The retailer drops its query."""
        return self.show(operations.withdraw_dispute(dispute=self.get_object(), **acting(request)))
