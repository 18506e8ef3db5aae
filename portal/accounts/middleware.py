from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from portal.accounts.access import roles_of

# Sign-in, the admin and the API each check their own visitors.
SELF_GUARDED = ("/accounts/", "/admin/", "/api/")


class ClosedByDefaultMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        if getattr(view, "is_public", False) or request.path_info.startswith(SELF_GUARDED):
            return None
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if not request.user.has_role(*roles_of(view)):
            raise PermissionDenied
        return None
