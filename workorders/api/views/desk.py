"""Many requests at once."""

from django.db.models import QuerySet
from django.utils import timezone
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.access import acting
from portal.accounts.api.base import ApiView, takes
from portal.accounts.models import User
from workorders.api.serializers import desk
from workorders.api.serializers.orders import PersonSerializer, VisitSerializer
from workorders.api.views.base import RequestsView
from workorders.filters import VisitFilter
from workorders.forms.desk import BulkAssignmentInput, PeriodInput, SelectionInput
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
        return assignees_for(self.user)


class VisitsView(ApiView, generics.ListAPIView[Visit]):
    """Visits, the last booked first."""

    roles = READERS
    queryset = Visit.objects.none()
    serializer_class = VisitSerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = VisitFilter

    def get_queryset(self) -> QuerySet[Visit]:
        return Visit.objects.visible_to(self.user).select_related("order")


class BulkAcceptView(RequestsView):
    roles = DESK

    @takes(SelectionInput, responses=desk.BulkResultSerializer)
    def post(self, request: Request) -> Response:
        """Accepts each of these requests that can be accepted."""
        return Response(vars(accept_many(**self.arguments(), **acting(request))))


class BulkAssignView(RequestsView):
    roles = DESK

    @takes(BulkAssignmentInput, responses=desk.BulkResultSerializer)
    def post(self, request: Request) -> Response:
        """Assigns these requests to one person, or to nobody."""
        return Response(vars(assign_many(**self.arguments(user=self.user), **acting(request))))


class PerformanceView(RequestsView):
    roles = BOTH_SIDES
    serializer_class = desk.PerformanceSerializer

    @takes(PeriodInput, in_query=True)
    def get(self, request: Request) -> Response:
        """Requests completed on time, and open ones still in time, against the market's standards."""
        found = performance(
            WorkOrder.objects.visible_to(self.user),
            party="wholesaler__code" if self.user.is_retailer else "retailer__code",
            today=timezone.localdate(),
            **self.arguments(),
        )
        return Response(self.get_serializer(found).data)
