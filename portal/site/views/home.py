from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from portal.accounts.access import public
from portal.site.navigation import home_of


@public
def home(request: HttpRequest) -> HttpResponse:
    """Takes each person to where their day starts."""
    if not request.user.is_authenticated:
        return redirect_to_login("/")
    if link := home_of(request.user):
        return redirect(link.url)
    if request.user.is_superuser:
        return redirect("admin:index")
    raise PermissionDenied
