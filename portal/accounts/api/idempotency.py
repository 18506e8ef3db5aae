"""`Idempotency-Key`: a call that is sent again gets its first answer, and does nothing more."""

import hashlib
import json
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import QueryDict
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api.permissions import caller
from portal.accounts.models import IdempotentCall
from portal.core.api.json import Encoder

HEADER = "Idempotency-Key"
LONGEST_KEY = 255
PARAMETER = OpenApiParameter(
    HEADER,
    {"type": "string", "maxLength": LONGEST_KEY},
    OpenApiParameter.HEADER,
    description="Any text that is unique to this call. Sent again with the same body, it returns the first answer.",
)

MethodT = TypeVar("MethodT", bound=Callable[..., Response])


class KeyReusedError(APIException):
    status_code = 422
    default_detail = f"That {HEADER} was used before, with another body or route."


def idempotent(method: MethodT) -> MethodT:
    """For a view's `create`, `post` or action. The answer is kept in the same transaction as the work."""

    @wraps(method)
    def once(view: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
        if not (key := request.headers.get(HEADER, "")):
            return method(view, request, *args, **kwargs)
        if len(key) > LONGEST_KEY or not key.isprintable():
            raise ValidationError({HEADER: f"Use at most {LONGEST_KEY} printable characters."})
        fingerprint = _fingerprint(request)
        with transaction.atomic():
            # A twin that arrives meanwhile waits on this row's unique index, then finds the answer.
            call, is_new = IdempotentCall.objects.get_or_create(
                user=caller(request), key=key, defaults={"fingerprint": fingerprint, "created_at": timezone.now()}
            )
            if not is_new:
                return _replay(call, fingerprint)
            response = method(view, request, *args, **kwargs)
            _keep(call, response)
            return response

    return cast(MethodT, extend_schema(parameters=[PARAMETER])(once))


def _keep(call: IdempotentCall, response: Response) -> None:
    if response.status_code >= 400:
        call.delete()
        return
    call.status_code, call.location = response.status_code, response.headers.get("Location", "")
    call.body = json.dumps(response.data, cls=Encoder)
    call.save(update_fields=["status_code", "location", "body"])


def _replay(call: IdempotentCall, fingerprint: str) -> Response:
    if call.fingerprint != fingerprint:
        raise KeyReusedError
    headers = {"Idempotent-Replayed": "true"} | ({"Location": call.location} if call.location else {})
    return Response(json.loads(call.body), call.status_code, headers=headers)


def _fingerprint(request: Request) -> str:
    """Of what the call means, so that the order of its keys and a multipart boundary make no difference."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    meaning = json.dumps([request.method, request.get_full_path(), data], sort_keys=True, default=_describe)
    return hashlib.sha256(meaning.encode()).hexdigest()


def _describe(value: object) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return f"{value.name}:{digest.hexdigest()}"
