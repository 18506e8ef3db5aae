from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from portal.accounts import operations
from portal.accounts.access import UserRequest, acting, allow, party_of
from portal.accounts.forms import ApiKeyForm
from portal.accounts.models import ApiKey
from portal.accounts.operations.keys import key_roles_open_to
from portal.accounts.roles import ADMINS
from portal.accounts.tables import ApiKeysTable
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, list_page


@allow(*ADMINS)
def keys(request: UserRequest) -> HttpResponse:
    rows = ApiKey.objects.visible_to(request.user).select_related("user", "created_by")
    return list_page(request, rows, table=ApiKeysTable, template="accounts/keys.html")


@allow(*ADMINS)
@never_cache
def new_key(request: UserRequest) -> HttpResponse:
    party = party_of(request.user)

    def save(data: Arguments) -> HttpResponse:
        key, secret = operations.create_api_key(party=party, **data, **acting(request))
        # Shown in this answer, since carrying it over a redirect would mean storing it.
        return render(request, "accounts/key_created.html", {"key": key, "secret": secret})

    return form_page(
        request,
        bind(ApiKeyForm, request, roles=key_roles_open_to(party)),
        save=save,
        title="Create an API key",
        submit="Create the key",
        back_url=reverse("accounts:keys"),
    )


@allow(*ADMINS)
def revoke_key(request: UserRequest, api_key_id: int) -> HttpResponse:
    key = ApiKey.objects.find(request.user, pk=api_key_id)

    def save(data: Arguments) -> HttpResponse:
        operations.revoke_api_key(key=key, **acting(request))
        return done(request, f"Revoked “{key}”.", "accounts:keys")

    return form_page(
        request,
        bind(forms.Form, request),
        save=save,
        title=f"Revoke “{key}”?",
        lede="Whatever uses this key stops working at once. This cannot be undone.",
        submit="Revoke the key",
        danger=True,
        back_url=reverse("accounts:keys"),
    )
