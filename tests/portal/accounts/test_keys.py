import re

import pytest
import time_machine
from django.core import serializers
from django.utils import timezone

from portal.accounts.models import ApiKey, AuditEntry, User
from portal.accounts.operations import create_api_key
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from tests.fixtures.parties import client_for


def key_for(party, role):
    return create_api_key(party=party, name="CRM", roles=[role], actor=None, now=timezone.now())


def call(client, secret):
    return client.get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"})


def test_a_key_is_shown_once_stored_as_a_hash_and_works_until_revoked(retailer_admin, client):
    admin = client_for(retailer_admin)
    page = admin.post("/api-keys/new/", {"name": "CRM", "roles": ["retailer"]})
    secret = re.search(r'value="(sluice_[\w-]+)"', page.text)[1]

    assert call(client, secret).json() == {
        "name": "CRM (API)",
        "wholesaler": None,
        "retailer": "brook",
        "roles": ["retailer"],
    }
    assert secret not in serializers.serialize("json", [*ApiKey.objects.all(), *AuditEntry.objects.all()])
    assert secret not in admin.get("/api-keys/").text
    assert ApiKey.objects.get().last_used_on == timezone.localdate()

    admin.post(f"/api-keys/{ApiKey.objects.get().pk}/revoke/")
    assert call(client, secret).status_code == 401


@pytest.mark.parametrize("secret", ["", "sluice_unknown", "é" * 500])
def test_an_unknown_key_is_refused(db, client, secret):
    response = call(client, secret)

    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")


def test_a_key_opens_no_page_and_is_not_listed_among_people(wholesaler, client):
    _, secret = key_for(wholesaler, Role.FINANCE)

    assert client.get("/audit/", headers={"Authorization": f"Bearer {secret}"}).url.startswith("/accounts/login/")
    assert not User.objects.with_role(Role.FINANCE).exists()


@pytest.mark.parametrize("role", [Role.DESK, Role.RETAILER_ADMIN])
def test_a_retailers_key_cannot_be_staff_or_an_admin(retailer, role):
    with pytest.raises(RefusalError, match="Choose one or more of: Retailer"):
        key_for(retailer, role)


def test_each_key_has_its_own_allowance_every_minute(retailer, client, settings):
    settings.SLUICE_API_CALLS_PER_MINUTE = 2
    (_, busy), (_, quiet) = key_for(retailer, Role.RETAILER), key_for(retailer, Role.RETAILER)

    with time_machine.travel("2026-06-01T09:00:45Z", tick=False) as clock:
        *allowed, refused = (call(client, busy) for _ in range(3))
        assert [each.status_code for each in (*allowed, refused, call(client, quiet))] == [200, 200, 429, 200]
        assert (refused["Retry-After"], refused.json()["error"]["code"]) == ("15", "rate_limited")
        clock.shift(15)
        assert call(client, busy).status_code == 200
