"""The OpenAPI schema, and its pages, which load nothing from elsewhere."""

from functools import cache

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.settings import APISettings

from portal.accounts.access import public


class FormatInQuery(DefaultContentNegotiation):
    settings = APISettings({"URL_FORMAT_OVERRIDE": "format"})  # type: ignore[assignment]


class GeneratedOnce(SchemaGenerator):
    """The schema is public and slow to generate, and it changes only with the code."""

    def get_schema(self, request: object = None, public: bool = False) -> object:
        return _schema()


@cache
def _schema() -> object:
    return SchemaGenerator().get_schema(public=True)


schema = public(SpectacularAPIView.as_view(content_negotiation_class=FormatInQuery, generator_class=GeneratedOnce))


@public
@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "site/api_reference.html")
