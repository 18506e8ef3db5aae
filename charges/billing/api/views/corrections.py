from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers import corrections
from charges.billing.api.views.base import BillingViewSet
from charges.billing.filters import CreditRequestFilter, DisputeFilter
from charges.billing.forms.corrections import BillingReasonForm, DisputeAnswerForm, UpheldAmountForm, UpholdForm
from charges.billing.models import CreditRequest, Dispute
from charges.billing.queries.credits import with_agreed
from charges.billing.queries.previews import preview_approval, preview_upholding
from charges.billing.roles import BOTH_SIDES, FINANCE
from portal.accounts.access import acting
from portal.accounts.api.base import takes
from portal.accounts.roles import RETAILERS


class CreditViewSet(BillingViewSet):
    """Credits that have been asked for. Ask for one at its invoice."""

    queryset = with_agreed(CreditRequest.objects.select_related("retailer", "requested_by", "approved_by"))
    serializer_class = corrections.CreditSerializer
    filterset_class = CreditRequestFilter
    lookup_url_kwarg = "credit_request_id"
    roles = FINANCE

    @extend_schema(responses=corrections.CreditPreviewSerializer)
    @action(detail=True)
    def preview(self, request: Request, **_: str) -> Response:
        """What approving it now would do."""
        return Response(corrections.CreditPreviewSerializer(preview_approval(self.get_object())).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, **_: str) -> Response:
        """Approves somebody else's credit, and gives it. It takes a signed-in person, not a key."""
        return self.show(operations.approve_credit(request=self.get_object(), **acting(request)))

    @takes(BillingReasonForm)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **_: str) -> Response:
        """Turns the credit down."""
        credit = self.get_object()
        return self.show(operations.reject_credit(request=credit, **self.arguments(), **acting(request)))


class DisputeViewSet(BillingViewSet):
    """Retailers' queries. Raise one at its invoice line."""

    queryset = Dispute.objects.select_related("wholesaler", "retailer")
    serializer_class = corrections.DisputeSerializer
    filterset_class = DisputeFilter
    lookup_url_kwarg = "dispute_id"
    roles = dict.fromkeys(("preview", "uphold", "decline"), FINANCE) | {
        "list": BOTH_SIDES,
        "retrieve": BOTH_SIDES,
        "withdraw": RETAILERS,
    }

    @takes(UpheldAmountForm, in_query=True, responses=corrections.CreditPreviewSerializer)
    @action(detail=True)
    def preview(self, request: Request, **_: str) -> Response:
        """What upholding it now would do, and how much of it a correction has already met."""
        preview = preview_upholding(dispute=self.get_object(), **self.arguments())
        return Response(corrections.CreditPreviewSerializer(preview).data)

    @takes(UpholdForm)
    @action(detail=True, methods=["post"])
    def uphold(self, request: Request, **_: str) -> Response:
        """Credits the sum, less what a correction has met. It stays open while a large credit waits for approval."""
        dispute = self.get_object()
        operations.uphold_dispute(dispute=dispute, **self.arguments(), **acting(request))
        return self.show(dispute)

    @takes(DisputeAnswerForm)
    @action(detail=True, methods=["post"])
    def decline(self, request: Request, **_: str) -> Response:
        """The charge stands."""
        dispute, data = self.get_object(), self.arguments()
        return self.show(operations.decline_dispute(dispute=dispute, **data, **acting(request)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_: str) -> Response:
        """The retailer drops its query."""
        return self.show(operations.withdraw_dispute(dispute=self.get_object(), **acting(request)))
