from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.approvals import operations
from charges.approvals.api.serializers import ApprovalSerializer
from charges.approvals.filters import ApprovalFilter
from charges.approvals.forms import RejectApprovalForm
from charges.approvals.models import Approval
from charges.approvals.queries import approvals_for
from charges.approvals.roles import READERS
from portal.accounts.access import acting
from portal.accounts.api.base import ScopedViewSet, takes


class ApprovalViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ScopedViewSet):
    """What gives money away or redirects it. Those that wait for a second person have the state `pending`."""

    queryset = Approval.objects.none()
    serializer_class = ApprovalSerializer
    filterset_class = ApprovalFilter
    lookup_url_kwarg = "approval_id"
    lookup_value_regex = "[0-9]{1,18}"
    roles = READERS

    def get_queryset(self) -> QuerySet[Approval]:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return approvals_for(self.user).select_related("retailer", "requested_by", "decided_by")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, **_: str) -> Response:
        """Approves what somebody else asked for, and carries it out. It takes a signed-in person, not a key."""
        return self.show(operations.approve(approval=self.get_object(), **acting(request)))

    @takes(RejectApprovalForm)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **_: str) -> Response:
        """Turns it down."""
        return self.show(operations.reject(approval=self.get_object(), **self.arguments(), **acting(request)))
