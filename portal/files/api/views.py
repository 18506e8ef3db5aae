from django.db.models import QuerySet
from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.access import acting
from portal.accounts.api.base import ApiView, takes
from portal.core.api.json import JSONParser
from portal.files.api import serializers
from portal.files.downloads import download
from portal.files.forms import ConfirmUploadForm, NewUploadForm
from portal.files.models import Upload
from portal.files.operations import confirm_upload, receive_upload
from portal.files.registry import UPLOADERS


class UploadViewSet(ApiView, viewsets.ReadOnlyModelViewSet[Upload]):
    """Files that the caller's party has sent."""

    roles = UPLOADERS
    queryset = Upload.objects.none()
    parser_classes = [MultiPartParser]
    lookup_url_kwarg = "upload_id"
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Upload]:
        uploads = Upload.objects.visible_to(self.user).select_related("job")
        return uploads.defer("report") if self.action == "list" else uploads

    def get_serializer_class(self) -> type[serializers.UploadSummarySerializer]:
        return serializers.UploadSummarySerializer if self.action == "list" else serializers.UploadSerializer

    @takes(NewUploadForm, responses={201: serializers.UploadSerializer})
    def create(self, request: Request) -> Response:
        """Checks a file and saves none of it. While `state` is `checking`, ask for the upload again."""
        upload = receive_upload(**self.arguments(), **acting(request))
        return Response(self.get_serializer(upload).data, 201)

    @takes(ConfirmUploadForm)
    @action(detail=True, methods=["post"], url_path="import", url_name="import", parser_classes=[JSONParser])
    def confirm(self, request: Request, upload_id: int) -> Response:
        """Imports a checked file. While `state` is `saving`, ask for the upload again."""
        upload = confirm_upload(upload=self.get_object(), **self.arguments(), **acting(request))
        return Response(self.get_serializer(upload).data)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True)
    def problems(self, request: Request, upload_id: int) -> FileResponse:
        """Every error and warning, as CSV."""
        if not (problems := self.get_object().problems):
            raise Http404
        return download(problems, f"upload-{upload_id}-problems.csv")
