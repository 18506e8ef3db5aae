"""Technicians, the work that is waiting for them, and triage."""

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import ApiView, takes
from portal.accounts.models import User
from workorders.api.serializers import diary
from workorders.api.serializers.orders import WorkOrderSerializer, WorkOrderSummarySerializer
from workorders.api.views.base import RequestsView
from workorders.forms.desk import FirstDayInput
from workorders.forms.technicians import NewAbsenceForm, WorkingDaysForm
from workorders.forms.triage import TriageForm
from workorders.models import Absence, WorkOrder
from workorders.moves import DESK
from workorders.operations.technicians import add_absence, remove_absence, set_working_days
from workorders.operations.triage import triage_request
from workorders.queries.listing import for_listing
from workorders.queries.rota import KEEPERS, find_technician, first_day_with_notice, next_free_slots, technicians_of
from workorders.queries.unbooked import first_uncovered, requests_to_book

MAX_UNCOVERED = 500


class TriageView(RequestsView):
    roles = DESK

    @takes(TriageForm, responses=WorkOrderSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Accepts a new request, assigns it and, given `starts_at`, books a visit. If one is refused, none is done."""
        order = self.order(reference)
        triage_request(order=order, **self.arguments(order=order, user=self.user), **acting(request))
        return self.show(reference)


class FreeSlotsView(RequestsView):
    roles = DESK
    pagination_class = None

    @takes(FirstDayInput, in_query=True, responses=diary.FreeSlotsSerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """Each technician's next few free times in the request's working hours, over four weeks."""
        order = self.order(reference)
        free = next_free_slots(order, self.arguments().get("day") or first_day_with_notice(order, timezone.localdate()))
        rows = [{"technician": technician, "starts": starts} for technician, starts in free]
        return Response(diary.FreeSlotsSerializer(rows, many=True).data)


class ToBookView(RequestsView, generics.ListAPIView[WorkOrder]):
    """Accepted requests whose work is still to be done on site, and that have no visit booked."""

    roles = DESK
    serializer_class = WorkOrderSummarySerializer

    def get_queryset(self) -> QuerySet[WorkOrder]:
        return for_listing(requests_to_book(self.user))


class ToReassignView(RequestsView):
    roles = DESK
    pagination_class = None

    @extend_schema(responses=diary.UncoveredSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The soonest 500 booked visits that have no technician, or one who has left or is off that day."""
        found = first_uncovered(wholesaler_of(self.user).pk, timezone.localdate(), MAX_UNCOVERED)
        return Response(diary.UncoveredSerializer(found, many=True).data)


class TechniciansView(ApiView, generics.ListAPIView[User]):
    """The people to whom a visit can be given."""

    roles = KEEPERS
    queryset = User.objects.none()
    serializer_class = diary.TechnicianSerializer

    def get_queryset(self) -> QuerySet[User]:
        return technicians_of(self.user.wholesaler_id)


class WorkingDaysView(ApiView):
    roles = KEEPERS

    @takes(WorkingDaysForm, responses=diary.TechnicianSerializer)
    def put(self, request: Request, technician_id: int) -> Response:
        """Sets the days of the week on which a technician works."""
        technician = find_technician(self.user, technician_id)
        set_working_days(technician=technician, **self.arguments(), **acting(request))
        return Response(diary.TechnicianSerializer(technician).data)


class AbsencesView(ApiView, generics.ListAPIView[Absence]):
    """A technician's absences, the last added first."""

    roles = KEEPERS
    queryset = Absence.objects.none()
    serializer_class = diary.AbsenceSerializer

    def get_queryset(self) -> QuerySet[Absence]:
        technician = find_technician(self.user, self.kwargs["technician_id"])
        return Absence.objects.visible_to(self.user).filter(technician=technician)

    @takes(NewAbsenceForm, responses={201: diary.AddedAbsenceSerializer})
    def post(self, request: Request, technician_id: int) -> Response:
        """Adds an absence. Their visits on those days stay booked, and need another technician."""
        technician = find_technician(self.user, technician_id)
        absence = add_absence(technician=technician, **self.arguments(), **acting(request))
        found = first_uncovered(absence.wholesaler_id, timezone.localdate(), MAX_UNCOVERED, technician)
        return Response(diary.AddedAbsenceSerializer({"absence": absence, "to_reassign": found}).data, 201)


class AbsenceView(ApiView):
    roles = KEEPERS

    @extend_schema(responses={204: None})
    def delete(self, request: Request, absence_id: int) -> Response:
        """Removes an absence. The visits that are still theirs no longer need another technician."""
        remove_absence(absence=Absence.objects.find(self.user, pk=absence_id), **acting(request))
        return Response(status=204)
