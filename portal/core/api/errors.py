"""The one shape of an API error: `{"error": {"code": ..., "message": ..., "fields": {...}}}`."""

from collections.abc import Iterator
from typing import Any, TypedDict

from django.conf import settings
from django.core import exceptions as django_exceptions
from django.http import Http404, JsonResponse
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings

from portal.core.errors import ConflictError, RefusalError

CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    409: "conflict",
    411: "length_required",
    413: "too_large",
    415: "unsupported_media_type",
    422: "idempotency_key_reused",
    429: "rate_limited",
    500: "server_error",
    503: "unavailable",
}
NOT_FOUND = "There is nothing at this address that you may see."


class ErrorDetail(TypedDict):
    code: str
    message: str
    fields: dict[str, list[str]]


ErrorBody = dict[str, ErrorDetail]


def error_body(status: int, message: str, fields: dict[str, list[str]] | None = None, code: str = "") -> ErrorBody:
    return {"error": {"code": code or CODES.get(status, "error"), "message": message, "fields": fields or {}}}


def error_response(status: int, message: str) -> JsonResponse:
    """For an error that is met outside an API view."""
    return JsonResponse(error_body(status, message), status=status)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler  # That module loads the classes that import this one.

    if isinstance(error, RefusalError):
        status, code = (409, "conflict") if isinstance(error, ConflictError) else (400, "refused")
        fields: dict[str, list[str]] = {}
        for name, message in error.problems:
            if name:
                fields.setdefault(name, []).append(message)
        return Response(error_body(status, error.message, fields, code), status)
    if isinstance(error, django_exceptions.RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return Response(error_body(413, f"The body is too large. The limit is {limit} MB."), 413)
    if isinstance(error, django_exceptions.ValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    if isinstance(error, Http404):
        error = exceptions.NotFound(NOT_FOUND)
    if (response := exception_handler(error, context)) is not None:
        response.data = _describe(error, response)
    return response


def _describe(error: Exception, response: Response) -> ErrorBody:
    if not isinstance(error, exceptions.ValidationError):
        return error_body(response.status_code, str(response.data.get("detail", "")))
    fields: dict[str, list[str]] = {}
    sentences = []
    for name, message in _flatten(error.detail, ()):
        sentences.append(f"{name}: {message}" if name else message)
        if name:
            fields.setdefault(name, []).append(message)
    return error_body(400, " ".join(sentences[:10]), fields)


def _flatten(detail: object, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            general = name in (api_settings.NON_FIELD_ERRORS_KEY, django_exceptions.NON_FIELD_ERRORS)
            yield from _flatten(inner, path if general else (*path, str(name)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield ".".join(path), str(detail)
