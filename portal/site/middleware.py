import logging
import re
import time
from collections.abc import Callable
from http import HTTPStatus
from uuid import uuid4

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db import DataError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from portal.core.api.errors import NOT_FOUND, error_response
from portal.core.logs import log_context
from portal.site import drafts
from portal.site.views.errors import is_api, problem, too_large

logger = logging.getLogger("portal.access")

Handler = Callable[[HttpRequest], HttpResponse]

REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
RESET_KEY = re.compile(r"(?<=/password/reset/key/).+")
MAX_ID = 2**63 - 1
ROOM_FOR_FIELDS = 2**20


def log_requests(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        offered = request.headers.get("X-Request-ID", "")
        request_id = offered if REQUEST_ID.fullmatch(offered) else uuid4().hex
        began = time.perf_counter()
        with log_context(request_id=request_id):
            response = get_response(request)
            path = RESET_KEY.sub("…", request.path)
            fields = {
                "method": request.method,
                "path": path,
                "status": response.status_code,
                "ms": round((time.perf_counter() - began) * 1000, 1),
                "user_id": _user_id(request),
            }
            logger.info("%s %r %s", request.method, path, response.status_code, extra={"fields": fields})
        response["X-Request-ID"] = request_id
        return response

    return handle


def _user_id(request: HttpRequest) -> int | None:
    """Of a user who has already been looked up, so that logging never makes a query."""
    user = vars(request).get("user")
    return getattr(vars(user).get("_wrapped", user), "pk", None) if user is not None else None


def shape_api_errors(get_response: Handler) -> Handler:
    """Gives the API's error shape to an answer that no API view made, such as that to an unknown address."""

    def handle(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if not is_api(request):
            return response
        status = response.status_code
        if status == HTTPStatus.MOVED_PERMANENTLY:
            # A client that followed a 301 to add a trailing slash would turn its POST into a GET.
            response.status_code = HTTPStatus.PERMANENT_REDIRECT
        elif status >= 400 and "json" not in response.get("Content-Type", "json"):
            shaped = error_response(status, NOT_FOUND if status == 404 else f"{HTTPStatus(status).phrase}.")
            response.content, response["Content-Type"] = shaped.content, shaped["Content-Type"]
            response["Content-Length"] = len(shaped.content)
        return response

    return handle


class ExpiredSignInMiddleware(MiddlewareMixin):
    """Saves what was typed from an expired sign-in. It comes before the CSRF check, which would refuse an old form."""

    def process_view(self, request: HttpRequest, view: object, *_: object) -> HttpResponse | None:
        if is_api(request) or request.path_info.startswith("/accounts/") or getattr(view, "is_public", False):
            return None
        if request.headers.get("HX-Request"):
            # htmx would follow a redirect, and put the sign-in page in the middle of the form.
            is_signed_in = request.user.is_authenticated
            return None if is_signed_in else HttpResponse(render_to_string("site/signed_out.html"), status=401)
        if request.method != "POST" or request.headers.get("Sec-Fetch-Mode", "navigate") != "navigate":
            return None
        if sent := request.POST.get(drafts.SENT_FROM):
            drafts.drop_draft(request, sent)
        if any("password" in name for name in request.POST) or not (author := drafts.author_of_lapsed_form(request)):
            return None
        offer = reverse("site:draft", query={"key": drafts.keep_draft(request, author)})
        if request.user.is_authenticated:
            return redirect(offer)
        messages.info(request, "Your sign-in has expired. Sign in again to send your form, which has been kept.")
        return redirect_to_login(offer)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if not is_api(request):
            drafts.remember_sign_in(request, response)
        return response


class LimitsMiddleware(MiddlewareMixin):
    """Refuses what is too large before it is read, and values that no database can hold."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        if not length and "chunked" in request.headers.get("Transfer-Encoding", ""):
            return problem(request, 411, "Send the body with a Content-Length.")
        is_upload = request.content_type == "multipart/form-data"
        limit = settings.SLUICE_MAX_UPLOAD_BYTES if is_upload else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if length.isdecimal() and int(length[:20]) > limit + (ROOM_FOR_FIELDS if is_upload else 0):
            return too_large(request, limit)
        if "\x00" in request.path_info:
            return problem(request, 404, NOT_FOUND)
        if "%00" in request.META.get("QUERY_STRING", ""):
            return problem(request, 400, "The address holds a NUL character.")
        return None

    def process_view(self, request: HttpRequest, view: object, args: object, kwargs: dict[str, object]) -> None:
        if any(isinstance(value, int) and value > MAX_ID for value in kwargs.values()):
            raise Http404

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, DataError | OverflowError):
            return None
        logging.getLogger(__name__).warning("A value was out of range", exc_info=exception)
        return problem(request, 400, "A number or date is out of range, or some text cannot be stored.")
