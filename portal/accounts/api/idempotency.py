"""`Idempotency-Key`: a call that is sent again gets its first answer, and does nothing more."""

import hashlib
import json
from collections.abc import Callable

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import QueryDict
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api.permissions import caller
from portal.accounts.models import IdempotentCall
from portal.core.api.json import Encoder

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255
PARAMETER = OpenApiParameter(
    HEADER,
    {"type": "string", "maxLength": MAX_KEY_LENGTH},
    OpenApiParameter.HEADER,
    description="Any text that is unique to this call. Sent again with the same body, it returns the first answer.",
)


class KeyReusedError(APIException):
    status_code = 422
    default_detail = f"That {HEADER} was used before, with another body or route."


def run_once(handler: Callable[..., Response], request: Request, *args: object, **kwargs: object) -> Response:
    """Calls the handler, unless it has answered this key. The answer is kept in the same transaction as the work."""
    if not (key := request.headers.get(HEADER, "")):
        return handler(request, *args, **kwargs)
    if len(key) > MAX_KEY_LENGTH or not key.isprintable():
        raise ValidationError({HEADER: f"Use at most {MAX_KEY_LENGTH} printable characters."})
    fingerprint = _fingerprint(request)
    with transaction.atomic():
        # A twin that arrives meanwhile waits on this row's unique index, then finds the answer.
        call, is_new = IdempotentCall.objects.get_or_create(
            user=caller(request), key=key, defaults={"fingerprint": fingerprint, "created_at": timezone.now()}
        )
        if not is_new:
            return _replay(call, fingerprint)
        response = handler(request, *args, **kwargs)
        _keep(call, response)
        return response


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
    """Hashes what the call means, so that the order of its keys and a multipart boundary make no difference."""
    # A write that takes no input never reads its body, so a body of another type is no error there.
    body = request.data if DefaultContentNegotiation().select_parser(request, request.parsers or ()) else {}
    data = dict(body.lists()) if isinstance(body, QueryDict) else body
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
