from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers.discrepancies import DecidedSerializer, DiscrepancySerializer
from charges.billing.filters import DiscrepancyFilter
from charges.billing.forms.discrepancies import DiscrepancyDecisionForm
from charges.billing.models import Discrepancy
from charges.billing.roles import FINANCE
from portal.accounts.access import acting
from portal.accounts.api.base import ScopedViewSet, takes


class DiscrepancyViewSet(mixins.ListModelMixin, ScopedViewSet):
    """Charges that were billed wrongly before an upgrade. Each difference is held back until it is put right."""

    queryset = Discrepancy.objects.select_related("retailer", "explanation", "asked_by", "decided_by")
    serializer_class = DiscrepancySerializer
    filterset_class = DiscrepancyFilter
    roles = FINANCE

    @takes(DiscrepancyDecisionForm, responses=DecidedSerializer)
    @action(detail=False, methods=["post"])
    def decide(self, request: Request) -> Response:
        """Puts them right on the next invoice, or leaves them. A large refund waits for a second person."""
        outcome = operations.decide_discrepancies(**self.arguments(user=self.user), **acting(request))
        return Response(DecidedSerializer(outcome).data)
