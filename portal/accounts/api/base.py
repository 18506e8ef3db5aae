"""What the apps' API views share."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from rest_framework import viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from portal.accounts.api.permissions import caller


# A docstring here would become the description of every route that has none of its own.
class ScopedViewSet(viewsets.GenericViewSet[Any]):
    def get_queryset(self) -> QuerySet[Any]:
        """The rows of `queryset` that the caller may see."""
        rows: Any = super().get_queryset()
        return rows.visible_to(self.request.user)

    def show(self, row: Any, status: int = 200) -> Response:
        """The row as it now stands, read again with whatever `queryset` adds to it."""
        return Response(self.get_serializer(self.get_queryset().get(pk=row.pk)).data, status)


def valid(serializer: type[Serializer[Any]], data: Any) -> dict[str, Any]:
    checked = serializer(data=data)
    checked.is_valid(raise_exception=True)
    return dict(checked.validated_data)


def acting(request: Request) -> dict[str, Any]:
    """The keywords that every operation takes."""
    return {"actor": caller(request), "now": timezone.now()}
