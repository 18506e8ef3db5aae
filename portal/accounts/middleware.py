from collections.abc import Callable

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from portal.accounts.access import roles_of
from portal.core.api.errors import error_response

# Sign-in, the admin and the API each check their own visitors.
SELF_GUARDED = ("/accounts/", "/admin/", "/api/")


class ClosedByDefaultMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., object], *_: object) -> HttpResponse | None:
        if getattr(view, "is_public", False) or request.path_info.startswith(SELF_GUARDED):
            return None
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if not request.user.has_role(*roles_of(view)):
            raise PermissionDenied
        return None


class TwoFactorMiddleware(MiddlewareMixin):
    """Lets someone whose role needs a second factor go no further than setting it up."""

    def process_view(self, request: HttpRequest, view: Callable[..., object], *_: object) -> HttpResponse | None:
        if not settings.SLUICE_TWO_FACTOR_ROLES or request.path_info.startswith(("/accounts/", "/health/")):
            return None
        user = request.user
        if not user.is_authenticated or not user.needs_two_factor or is_mfa_enabled(user):
            return None
        reason = "Your role needs two-factor authentication. Set it up to carry on."
        if request.path_info.startswith("/api/"):
            return error_response(403, reason)
        messages.info(request, reason)
        return redirect("mfa_activate_totp")
