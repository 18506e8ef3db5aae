import pytest
from django.db import OperationalError
from django.test import Client
from django.urls import path

from portal.accounts.access import public
from portal.accounts.models import User
from portal.urls import handler400, handler500  # noqa: F401
from portal.urls import urlpatterns as real_routes
from tests.fixtures.parties import client_for

FAULTS = {"bug": ZeroDivisionError, "database": OperationalError, "overflow": OverflowError}


@public
def faulty(request, fault):
    raise FAULTS[fault]("a secret detail")


urlpatterns = [path("fault/<fault>/", faulty), path("api/fault/<fault>/", faulty), *real_routes]


@pytest.mark.urls(__name__)
@pytest.mark.parametrize(("fault", "status"), [("bug", 500), ("database", 503), ("overflow", 400)])
def test_a_fault_shows_no_detail_on_a_page_or_in_the_api(db, fault, status):
    client = Client(raise_request_exception=False)

    page, call = client.get(f"/fault/{fault}/"), client.get(f"/api/fault/{fault}/")

    assert (page.status_code, call.status_code) == (status, status)
    assert set(call.json()["error"]) == {"code", "message", "fields"}
    assert b"secret" not in page.content + call.content


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/people/%00/", 404),
        (f"/people/{'9' * 30}/", 404),
        (f"/people/{'9' * 5000}/", 404),
        ("/audit/?q=%00", 400),
        (f"/audit/?actor={'9' * 30}&page={'9' * 30}", 200),
        ("/audit/?since=0001-01-01&until=9999-12-31", 200),
        ("/audit/?q=%ff%ed%a0%80", 200),
    ],
    ids=lambda value: str(value)[:40],
)
def test_an_impossible_address_is_never_a_server_error(wholesaler_admin, address, status):
    assert client_for(wholesaler_admin).get(address).status_code == status


def test_a_nul_in_a_form_is_a_form_error(wholesaler_admin):
    data = {"name": "a\x00b", "email": "a@example.com", "roles": ["desk"]}

    assert "Null characters" in client_for(wholesaler_admin).post("/people/invite/", data).text
    assert User.objects.count() == 1


@pytest.mark.parametrize(("kind", "limit"), [("multipart/form-data; boundary=x", 50), ("application/json", 5)])
def test_a_body_over_the_limit_is_refused_from_its_length_alone(client, kind, limit):
    response = client.generic("POST", "/api/v1/me/", "x", kind, CONTENT_LENGTH=str((limit + 2) * 2**20))

    assert response.status_code == 413
    assert response.json()["error"]["message"].startswith(f"The limit is {limit} MB")


def test_an_unknown_api_address_has_the_error_shape(db, client):
    response = client.get("/api/v1/nothing/")

    assert (response.status_code, response.json()["error"]["code"]) == (404, "not_found")


def test_a_missing_slash_keeps_an_api_calls_method(db, client):
    assert client.post("/api/v1/me").status_code == 308


def test_a_proxys_request_id_is_kept_only_if_it_is_plain(client):
    def answer_to(offered):
        return client.get("/health/web/", headers={"X-Request-ID": offered})["X-Request-ID"]

    assert answer_to("edge-12345678") == "edge-12345678"
    assert answer_to('"}{ injected').isalnum()


def test_pages_may_load_nothing_from_elsewhere(db, client):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]

    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
