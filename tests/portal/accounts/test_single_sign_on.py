"""OpenID Connect, against a provider on loopback."""

import json
import re
import runpy
import time
from html import unescape
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, generate_totp_secret, hotp_value
from django.test import Client

from portal.accounts.models import User
from tests.fixtures.parties import PASSWORD
from tests.loopback import http_server


@pytest.fixture
def provider(db, settings, monkeypatch):
    def answer(request):
        claims = {"sub": "person-1", "email_verified": True} | server.claims
        token = {"iss": server.url, "aud": "sluice", "exp": time.time() + 60} | claims
        documents = {
            "/.well-known/openid-configuration": {
                "issuer": server.url,
                "jwks_uri": f"{server.url}/keys",
                **{f"{name}_endpoint": f"{server.url}/{name}" for name in ("authorization", "token", "userinfo")},
            },
            "/token": {"access_token": "access", "id_token": jwt.encode(token, "k" * 32)},
            "/userinfo": claims,
        }
        return 200, {"Content-Type": "application/json"}, json.dumps(documents[request.path]).encode()

    with http_server(answer) as server:
        values = {"ISSUER": server.url, "CLIENT_ID": "sluice", "CLIENT_SECRET": "secret", "DOMAINS": "example.com"}
        for name, value in values.items():
            monkeypatch.setenv(f"SLUICE_OIDC_{name}", value)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        settings.SOCIALACCOUNT_PROVIDERS = runpy.run_path(f"{settings.PACKAGE_DIR}/settings/sign_in.py")[
            "SOCIALACCOUNT_PROVIDERS"
        ]
        yield server


def sign_on(provider, *, state=None, **claims):
    provider.claims, client = claims, Client()
    button = re.search(r'href="([^"]+)">Sign in with single sign-on', client.get("/accounts/login/").text)
    asked = dict(parse_qsl(urlsplit(client.get(unescape(button[1])).url).query))
    assert asked["code_challenge_method"] == "S256"
    assert urlsplit(asked["redirect_uri"]).path == "/accounts/oidc/sso/callback/"
    return client.get(asked["redirect_uri"], {"code": "code", "state": state or asked["state"]}, follow=True)


def test_an_invited_person_signs_on_again_and_again_and_keeps_their_password(provider, wholesaler_admin):
    for _ in range(2):
        assert sign_on(provider, email=wholesaler_admin.email.upper()).wsgi_request.user == wholesaler_admin
    assert User.objects.get().check_password(PASSWORD)


@pytest.mark.parametrize(
    "fault",
    [{"email": "stranger@example.com"}, {"email_verified": False}, {"aud": "another"}, {"exp": 1}, {"state": "forged"}],
    ids=str,
)
def test_anything_doubtful_signs_nobody_in_and_makes_no_account(provider, wholesaler_admin, fault):
    page = sign_on(provider, **{"email": wholesaler_admin.email} | fault)

    assert not page.wsgi_request.user.is_authenticated
    assert "has not been invited" in page.text or "did not work" in page.text
    assert User.objects.count() == 1


def test_the_provider_cannot_vouch_for_another_domain(provider, retailer):
    person = User.objects.create_user("someone@retail.example", name="R", retailer=retailer, roles=["retailer"])

    assert not sign_on(provider, email=person.email).wsgi_request.user.is_authenticated


def test_someone_whose_access_was_removed_cannot_sign_on(provider, wholesaler_admin):
    sign_on(provider, email=wholesaler_admin.email)
    User.objects.update(is_active=False)

    assert not sign_on(provider, email=wholesaler_admin.email).wsgi_request.user.is_authenticated


def test_single_sign_on_does_not_skip_a_second_factor(provider, wholesaler_admin):
    TOTP.activate(wholesaler_admin, generate_totp_secret())

    assert sign_on(provider, email=wholesaler_admin.email).request["PATH_INFO"] == "/accounts/2fa/authenticate/"


def test_someone_with_no_password_can_set_up_the_second_factor_that_their_role_needs(provider, wholesaler, settings):
    settings.SLUICE_TWO_FACTOR_ROLES = ["finance"]
    person = User.objects.create_user("new@example.com", name="New", wholesaler=wholesaler, roles=["finance"])

    page = sign_on(provider, email=person.email)
    code = format_hotp_value(hotp_value(page.context["form"].secret, int(time.time()) // 30))
    codes = page.client.post(page.request["PATH_INFO"], {"code": code}, follow=True)

    assert codes.status_code == 200
    assert page.client.get("/audit/").status_code == 200
