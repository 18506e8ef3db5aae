"""Listing, reading and submitting requests."""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from charges.supply.models import SupplyPoint
from charges.supply.queries import look_up
from portal.accounts.access import acting
from portal.accounts.api.base import takes
from workorders.api.serializers import estimates as serializers
from workorders.api.serializers.orders import EventSerializer, WorkOrderSerializer, WorkOrderSummarySerializer
from workorders.api.views.base import RequestsView
from workorders.filters import RequestFilter
from workorders.forms.requests import SubmissionInput
from workorders.models import Channel, Event, WorkOrder
from workorders.moves import BOTH_SIDES
from workorders.operations import Submission, check_submission, submit_request
from workorders.processes import Site
from workorders.queries.choices import offers_at
from workorders.queries.context import schedule_on
from workorders.queries.estimates import outlook_of
from workorders.queries.listing import for_listing
from workorders.queries.lists import READERS
from workorders.queries.submissions import retailer_to_charge


class SubmittingView(RequestsView):
    def submission(self) -> Submission:
        arguments = self.arguments()
        return Submission(supply_point=look_up(self.user, arguments.pop("spid")), channel=Channel.API, **arguments)


class RequestViewSet(mixins.ListModelMixin, viewsets.ViewSetMixin, SubmittingView):
    """Requests, newest first."""

    roles = {"list": READERS, "retrieve": READERS, "create": BOTH_SIDES}
    serializer_class = WorkOrderSummarySerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = RequestFilter
    lookup_field = "reference"
    lookup_value_converter = "str"

    def get_queryset(self) -> QuerySet[WorkOrder]:
        return for_listing(WorkOrder.objects.visible_to(self.user))

    @extend_schema(responses=WorkOrderSerializer)
    def retrieve(self, request: Request, reference: str) -> Response:
        """A request, with its visits, quotations, attachments and charges."""
        return self.show(reference)

    @takes(SubmissionInput, responses={201: WorkOrderSerializer})
    def create(self, request: Request) -> Response:
        """Submits a request. A refusal lists every fault at once."""
        order = submit_request(submission=self.submission(), **acting(request))
        location = reverse("api:request-detail", args=[order.reference])
        return self.show(order.reference, status=201, location=location)


class SubmissionEstimateView(SubmittingView):
    roles = BOTH_SIDES

    @takes(SubmissionInput, responses=serializers.SubmissionEstimateSerializer)
    def post(self, request: Request) -> Response:
        """Checks and prices a request exactly as submitting it would, and saves nothing."""
        checked = check_submission(self.submission(), **acting(request))
        return Response(serializers.SubmissionEstimateSerializer(checked).data)


class RequestEstimateView(RequestsView):
    roles = READERS
    serializer_class = serializers.RequestEstimateSerializer

    def get(self, request: Request, reference: str) -> Response:
        """What an open request would cost under each finding that is still possible."""
        outlook = outlook_of(self.order(reference), self.user, timezone.localdate())
        return Response(self.get_serializer(outlook).data)


class OfferedServicesView(RequestsView):
    roles = BOTH_SIDES
    pagination_class = None

    @extend_schema(responses=serializers.OfferedServiceSerializer(many=True))
    def get(self, request: Request, spid: str) -> Response:
        """What the caller can ask for at a supply point today, and each service's questions."""
        site = Site(SupplyPoint.objects.find(self.user, spid=spid), timezone.localdate())
        retailer_to_charge(site, self.user)
        offers = offers_at(site, schedule_on(site.point.wholesaler, site.day).tariff, self.user)
        return Response(serializers.OfferedServiceSerializer(offers, many=True).data)


class EventsView(mixins.ListModelMixin, RequestsView):
    roles = READERS
    queryset = Event.objects.none()
    serializer_class = EventSerializer
    ordering = "pk"

    def get_queryset(self) -> QuerySet[Event]:
        order = WorkOrder.objects.find(self.user, reference=self.kwargs["reference"])
        events = Event.objects.visible_to(self.user).filter(order=order)
        return events.select_related("actor").prefetch_related("attachments")

    def get(self, request: Request, reference: str) -> Response:
        """A request's timeline, oldest first: every move, message and attachment."""
        return self.list(request)
