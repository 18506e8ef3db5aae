from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from charges.supply.models import SupplyPoint
from portal.accounts.roles import RETAILERS
from workorders.api.serializers.site import InheritedRequestSerializer
from workorders.api.views.base import RequestsView
from workorders.queries.switches import inherited_requests


class InheritedRequestsView(RequestsView):
    roles = RETAILERS
    pagination_class = None

    @extend_schema(responses=InheritedRequestSerializer(many=True))
    def get(self, request: Request, spid: str) -> Response:
        """What the previous retailer still has open at a supply point that has switched to you. It pays for that."""
        found = inherited_requests(SupplyPoint.objects.find(self.user, spid=spid), self.user, timezone.localdate())
        return Response(InheritedRequestSerializer(found, many=True).data)
