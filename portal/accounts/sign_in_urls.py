"""The part of django-allauth that Sluice uses. There is no signing up, and nobody changes their own address."""

from allauth.account import urls as account_urls
from allauth.socialaccount import views as social_views
from allauth.socialaccount.providers.openid_connect import views as oidc_views
from django.urls import include, path

USED = {
    "account_change_password",
    "account_inactive",
    "account_login",
    "account_logout",
    "account_reauthenticate",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
    "account_set_password",
}

urlpatterns = [
    *(route for route in account_urls.urlpatterns if route.name in USED),
    path("2fa/", include("allauth.mfa.urls")),
    path("oidc/<provider_id>/login/", oidc_views.login, name="openid_connect_login"),
    path("oidc/<provider_id>/callback/", oidc_views.callback, name="openid_connect_callback"),
    path("oidc/cancelled/", social_views.login_cancelled, name="socialaccount_login_cancelled"),
]
