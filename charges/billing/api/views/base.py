from collections.abc import Callable, Iterable

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from portal.accounts.api.base import HandlerT, ScopedViewSet


class BillingViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ScopedViewSet):
    """Lists and shows the rows of `queryset` that the caller may see."""

    lookup_value_regex = "[0-9]{1,18}"


def sends_file(content_type: str) -> Callable[[HandlerT], HandlerT]:
    return extend_schema(responses={(200, content_type): OpenApiTypes.BINARY})


class AnyAccept(DefaultContentNegotiation):
    """For routes that send files: `Accept: application/pdf` is not refused, and an error is still JSON."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
