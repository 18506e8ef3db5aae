"""Many requests at once."""

from django.db.models import QuerySet
from django.utils import timezone
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api.base import ApiView
from portal.accounts.api.permissions import caller
from portal.accounts.models import User
from workorders.api.serializers import desk
from workorders.api.serializers.orders import PersonSerializer, VisitSerializer
from workorders.api.views.base import RequestsView
from workorders.filters import VisitFilter
from workorders.models import Visit, WorkOrder
from workorders.moves import BOTH_SIDES, DESK
from workorders.operations.bulk import accept_many, assign_many
from workorders.queries.choices import assignees_for
from workorders.queries.lists import READERS
from workorders.queries.performance import performance


class AssigneesView(ApiView, generics.ListAPIView[User]):
    """The people to whom a request can be assigned."""

    roles = DESK
    queryset = User.objects.none()
    serializer_class = PersonSerializer

    def get_queryset(self) -> QuerySet[User]:
        return assignees_for(caller(self.request))


class VisitsView(ApiView, generics.ListAPIView[Visit]):
    """Visits, the last booked first."""

    roles = READERS
    queryset = Visit.objects.none()
    serializer_class = VisitSerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = VisitFilter

    def get_queryset(self) -> QuerySet[Visit]:
        return Visit.objects.visible_to(caller(self.request)).select_related("order")


class BulkAcceptView(RequestsView):
    roles = DESK

    @extend_schema(request=desk.SelectionSerializer, responses=desk.BulkResultSerializer)
    def post(self, request: Request) -> Response:
        """Accepts each of these requests that can be accepted."""
        selection = dict.fromkeys(self.body(desk.SelectionSerializer)["references"])
        return Response(vars(accept_many(selection=selection, actor=self.user, now=timezone.now())))


class BulkAssignView(RequestsView):
    roles = DESK

    @extend_schema(request=desk.BulkAssignmentSerializer, responses=desk.BulkResultSerializer)
    def post(self, request: Request) -> Response:
        """Assigns these requests to one person, or to nobody."""
        body = self.body(desk.BulkAssignmentSerializer)
        selection = dict.fromkeys(body["references"])
        result = assign_many(selection=selection, assignee=body["assignee"], actor=self.user, now=timezone.now())
        return Response(vars(result))


class PerformanceView(RequestsView):
    roles = BOTH_SIDES
    serializer_class = desk.PerformanceSerializer

    @extend_schema(parameters=[desk.PerformanceQuerySerializer])
    def get(self, request: Request) -> Response:
        """Requests completed on time, and open ones still in time, against the market's standards."""
        query = desk.PerformanceQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        found = performance(
            WorkOrder.objects.visible_to(self.user),
            months=query.validated_data["months"],
            party="wholesaler__code" if self.user.is_retailer else "retailer__code",
            today=timezone.localdate(),
        )
        return Response(self.get_serializer(found).data)
