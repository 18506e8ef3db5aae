import time

import pytest
from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, generate_totp_secret, hotp_value

from portal.accounts.models import AuditEntry
from tests.fixtures.parties import PASSWORD, client_for


def sign_in(client, user, password=PASSWORD):
    return client.post("/accounts/login/", {"login": user.email.upper(), "password": password})


def code_for(secret):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30))


def is_signed_in(client):
    return client.get("/profile/").status_code == 200


def test_signing_in_is_audited(client, desk_user):
    sign_in(client, desk_user)

    assert is_signed_in(client)
    assert AuditEntry.objects.visible_to(desk_user).get().action == "user.signed_in"


def test_five_wrong_passwords_lock_out_even_the_right_one(client, desk_user):
    for _ in range(5):
        assert "do not match" in sign_in(client, desk_user, "wrong").text

    assert "too many failed attempts" in sign_in(client, desk_user).text
    assert not is_signed_in(client)


@pytest.mark.parametrize("address", ["/accounts/signup/", "/accounts/email/"])
def test_nobody_signs_up_or_changes_their_own_address(desk_user, address):
    assert client_for(desk_user).get(address).status_code == 404


def test_the_admin_has_no_sign_in_form_of_its_own(client, tariff_admin, desk_user):
    response = client.post("/admin/login/", {"username": tariff_admin.email, "password": PASSWORD})

    assert response.url == "/accounts/login/?next=/admin/"
    assert not is_signed_in(client)
    assert client_for(desk_user).get("/admin/", follow=True).status_code == 403


def test_a_role_that_needs_two_factor_can_do_nothing_until_it_is_set_up(client, finance_user, desk_user, settings):
    settings.SLUICE_TWO_FACTOR_ROLES = ["finance"]
    sign_in(client, finance_user)

    assert client.get("/audit/").url == "/accounts/2fa/totp/activate/"
    assert client.get("/api/v1/me/").status_code == 403
    assert client_for(desk_user).get("/api/v1/me/").status_code == 200

    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get("/accounts/2fa/totp/activate/").context["form"].secret
    assert client.post("/accounts/2fa/totp/activate/", {"code": code_for(secret)}, follow=True).status_code == 200
    assert client.get("/audit/").status_code == 200


def test_a_password_alone_is_not_enough_once_two_factor_is_on(client, desk_user):
    secret = generate_totp_secret()
    TOTP.activate(desk_user, secret)

    sign_in(client, desk_user)
    client.post("/accounts/2fa/authenticate/", {"code": "wrong"})
    assert not is_signed_in(client)

    client.post("/accounts/2fa/authenticate/", {"code": code_for(secret)})
    assert is_signed_in(client)


def test_an_admin_removes_the_second_factor_of_someone_who_has_lost_it(client, desk_user, wholesaler_admin):
    TOTP.activate(desk_user, generate_totp_secret())

    client_for(wholesaler_admin).post(f"/people/{desk_user.pk}/reset-two-factor/")
    sign_in(client, desk_user)

    assert is_signed_in(client)
    assert AuditEntry.objects.filter(action="user.two_factor_reset", actor=wholesaler_admin).exists()
