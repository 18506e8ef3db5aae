"""The OpenAPI schema, and its pages, which load nothing from elsewhere."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.views import SpectacularAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.settings import APISettings

from portal.accounts.access import public


class FormatInQuery(DefaultContentNegotiation):
    settings = APISettings({"URL_FORMAT_OVERRIDE": "format"})


schema = public(SpectacularAPIView.as_view(content_negotiation_class=FormatInQuery))


@public
@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "site/api_reference.html")
