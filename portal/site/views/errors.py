"""Errors that are met before or outside a view. Their pages touch no database."""

import sys

from django.conf import settings
from django.core import exceptions
from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from portal.core.api.errors import error_response

TITLES = {413: "That is too large", 503: "Sluice is briefly unavailable"}


def is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def problem(request: HttpRequest, status: int, message: str) -> HttpResponse:
    if is_api(request):
        return error_response(status, message)
    context = {"title": TITLES.get(status, "That could not be understood"), "message": message}
    return HttpResponse(render_to_string("site/problem.html", context), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    match exception:
        case exceptions.RequestDataTooBig():
            return too_large(request, settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
        case exceptions.TooManyFieldsSent():
            return problem(request, 400, f"The limit is {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields.")
        case exceptions.TooManyFilesSent():
            return problem(request, 400, f"The limit is {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files at a time.")
        case exceptions.DisallowedHost():
            return problem(request, 400, "This host name is not one of those in SLUICE_ALLOWED_HOSTS.")
    return problem(request, 400, "What was sent is damaged or incomplete. Nothing was saved.")


def too_large(request: HttpRequest, limit: int) -> HttpResponse:
    return problem(request, 413, f"The limit is {limit // 2**20} MB. Nothing was saved.")


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        if pool := getattr(connection, "pool", None):
            pool.check()  # After a restart every pooled connection is dead, and each would fail one more visitor.
        response = problem(request, 503, "The database is not answering. Try again in a moment.")
        response["Retry-After"] = "5"
        return response
    if is_api(request):
        return error_response(500, "The fault is ours, and has been logged under this answer's X-Request-ID.")
    return HttpResponse(render_to_string("500.html"), status=500)
