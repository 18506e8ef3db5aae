from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from portal.accounts.api.permissions import caller


class ScopedViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Any]):
    """Lists and shows the rows of `queryset` that the caller may see."""

    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        rows: Any = super().get_queryset()
        return rows.visible_to(self.request.user)

    def show(self, row: Any, status: int = 200) -> Response:
        """The row as it now stands, read again with its balances."""
        return Response(self.get_serializer(self.get_queryset().get(pk=row.pk)).data, status)


def valid(serializer: type[Serializer[Any]], data: Any) -> dict[str, Any]:
    checked = serializer(data=data)
    checked.is_valid(raise_exception=True)
    return dict(checked.validated_data)


def acting(request: Request) -> dict[str, Any]:
    return {"actor": caller(request), "now": timezone.now()}


def sends_file(content_type: str, **more: Any) -> Any:
    return extend_schema(responses={(200, content_type): OpenApiTypes.BINARY}, **more)


class AnyAccept(DefaultContentNegotiation):
    """For routes that send files: `Accept: application/pdf` is not refused, and an error is still JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type
