"""A technician's visits, and what they send from site."""

from collections.abc import Mapping
from contextlib import suppress

from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import APIException
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.access import acting
from portal.accounts.api.base import takes
from portal.accounts.roles import Role
from portal.files.downloads import download
from workorders.api.serializers.reports import (
    MyDaySerializer,
    MyVisitSerializer,
    ReportReceiptSerializer,
    ReportSerializer,
)
from workorders.api.views.base import RequestsView
from workorders.forms.reports import ArrivalInput, MyDayInput, PhotographsInput, VisitReportForm
from workorders.job_sheets import job_sheets_name, job_sheets_pdf
from workorders.models import Visit, VisitReport
from workorders.operations.reports import add_photographs, record_arrival, report_visit
from workorders.queries.jobs import SHEET_READERS, Job, find_own_visit, same_round, technicians_day
from workorders.queries.reports import photographs_for

REPORT_READERS = (Role.DESK, Role.FINANCE, Role.TECHNICIAN)
PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class TechniciansView(RequestsView):
    roles = (Role.TECHNICIAN,)

    def visit(self, visit_id: int) -> Visit:
        """The body is read only for its token, so that one which cannot be read does not hide a 404."""
        with suppress(Http404):
            return find_own_visit(self.user, visit_id)
        with suppress(APIException):
            if isinstance(body := self.request.data, Mapping):
                return find_own_visit(self.user, visit_id, body.get("token"))
        raise Http404


class MyDayView(TechniciansView):
    @takes(MyDayInput, in_query=True, responses=MyDaySerializer)
    def get(self, request: Request) -> Response:
        """Your visits on one day."""
        today = timezone.localdate()
        day = technicians_day(self.user, self.arguments().get("day") or today, today=today)
        return Response(MyDaySerializer(day).data)


class MyVisitView(TechniciansView):
    serializer_class = MyVisitSerializer

    def get(self, request: Request, visit_id: int) -> Response:
        """One of your visits: where it is, what to do, and what to answer."""
        return Response(self.get_serializer(Job(find_own_visit(self.user, visit_id))).data)


class ArrivalView(TechniciansView):
    @takes(ArrivalInput, responses=ReportReceiptSerializer)
    def post(self, request: Request, visit_id: int) -> Response:
        """Says that you have arrived."""
        return Response(vars(record_arrival(visit=self.visit(visit_id), **self.arguments(), **acting(request))))


class SendReportView(TechniciansView):
    @takes(VisitReportForm, responses=ReportReceiptSerializer)
    def post(self, request: Request, visit_id: int) -> Response:
        """Sends your report. Until the desk has confirmed it, another replaces it."""
        visit = self.visit(visit_id)
        arguments = self.arguments(job=Job(visit), user=self.user)
        return Response(vars(report_visit(visit=visit, **arguments, **acting(request))))


class AddPhotographsView(TechniciansView):
    parser_classes = [MultiPartParser]

    @takes(PhotographsInput, responses=ReportReceiptSerializer)
    def post(self, request: Request, visit_id: int) -> Response:
        """Adds photographs to your report."""
        return Response(vars(add_photographs(visit=self.visit(visit_id), **self.arguments(), **acting(request))))


class ReportView(RequestsView):
    roles = REPORT_READERS
    serializer_class = ReportSerializer

    def get(self, request: Request, visit_id: int) -> Response:
        """The technician's report of a visit."""
        return Response(self.get_serializer(VisitReport.objects.find(self.user, visit=visit_id)).data)


class PhotographView(RequestsView):
    roles = REPORT_READERS

    @extend_schema(responses={(200, kind): OpenApiTypes.BINARY for kind in ("image/jpeg", "image/png")})
    def get(self, request: Request, attachment_id: int) -> FileResponse:
        """Downloads one of a report's photographs."""
        found = get_object_or_404(photographs_for(self.user), pk=attachment_id)
        return download(found.file, found.name)


class JobSheetView(RequestsView):
    roles = SHEET_READERS

    @extend_schema(responses=PDF)
    def get(self, request: Request, visit_id: int) -> FileResponse:
        """Downloads a visit's job sheet."""
        return _sheets([Job(Visit.objects.find(self.user, pk=visit_id))])


class DaySheetsView(RequestsView):
    roles = SHEET_READERS

    @extend_schema(responses=PDF)
    def get(self, request: Request, visit_id: int) -> FileResponse:
        """Downloads a job sheet for each visit that this one's technician has booked on its day."""
        return _sheets(same_round(Visit.objects.find(self.user, pk=visit_id), self.user))


def _sheets(jobs: list[Job]) -> FileResponse:
    return download(job_sheets_pdf(jobs, timezone.now()), job_sheets_name(jobs))
