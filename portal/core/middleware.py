from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from portal.core.errors import RefusalError
from portal.core.pages import go_back


class RefusalMiddleware(MiddlewareMixin):
    """Shows a refusal that no form caught: after a button, on the page that the person came from."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, RefusalError):
            return None
        if request.method == "POST":
            return go_back(request, error=exception.message)
        return render(request, "core/refused.html", {"reason": exception.message}, status=409)
