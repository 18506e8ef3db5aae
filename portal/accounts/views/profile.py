from allauth.mfa.utils import is_mfa_enabled
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from portal.accounts.access import UserRequest, public


@public
@login_required
@require_safe
def profile(request: UserRequest) -> HttpResponse:
    """Open to anyone signed in, since an operator may have no role."""
    return render(request, "accounts/profile.html", {"has_two_factor": is_mfa_enabled(request.user)})


def admin_sign_in(request: HttpRequest) -> HttpResponse:
    """Takes the place of the admin's own form, which has no rate limit and no second factor."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next", "/admin/"))
    if not request.user.is_staff:
        raise PermissionDenied
    return redirect("admin:index")
