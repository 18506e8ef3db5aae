from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from portal.accounts.audit import record
from portal.jobs.models import Pulse
from tests.fixtures.parties import client_for

MIDSUMMER = datetime(2026, 6, 20, 23, 30, tzinfo=UTC)


@pytest.fixture
def trail(wholesaler, other_wholesaler, finance_user, retailer):
    record("invoice.issued", "=1+1", actor=finance_user, now=MIDSUMMER, wholesaler=wholesaler, retailer=retailer)
    record("tariff.published", "Earlier", actor=None, now=MIDSUMMER - timedelta(hours=1), wholesaler=wholesaler)
    record("secret.thing", "Not ours", actor=None, now=MIDSUMMER, wholesaler=other_wholesaler)


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ("", ["=1+1", "Earlier"]),
        ("since=2026-06-21", ["=1+1"]),
        ("until=2026-06-20", ["Earlier"]),
        ("action=tariff.published", ["Earlier"]),
        ("q=EARL", ["Earlier"]),
    ],
)
def test_the_audit_trail_is_ones_own_wholesalers_filtered_by_london_dates(trail, finance_user, query, shown):
    page = client_for(finance_user).get(f"/audit/?{query}")

    assert [row.record.summary for row in page.context["table"].paginated_rows] == shown
    assert "Secret thing" not in page.text


def test_the_audit_export_follows_the_filters_and_its_text_is_inert(trail, finance_user):
    response = client_for(finance_user).get("/audit/export/?since=2026-06-21")

    _, row = b"".join(response.streaming_content).decode("utf-8-sig").splitlines()
    assert row == f"2026-06-21T00:30:00+01:00,{finance_user.name},{finance_user.email},invoice.issued,'=1+1,brook"


def test_an_export_with_a_bad_filter_is_refused_rather_than_widened(trail, finance_user):
    assert client_for(finance_user).get("/audit/export/?since=yesterday").status_code == 409


@pytest.mark.parametrize(("part", "pulse"), [("beat", "beat"), ("workers", "worker")])
def test_a_part_is_down_once_it_has_been_silent_for_two_minutes(db, client, part, pulse):
    Pulse.note(pulse, now=timezone.now() - timedelta(seconds=60))
    assert client.get(f"/health/{part}/").json() == {"web": "up", part: "up"}

    Pulse.note(pulse, now=timezone.now() - timedelta(seconds=121))
    response = client.get(f"/health/{part}/")
    assert (response.status_code, response.json()[part]) == (503, "down")


def test_the_database_is_reported_up(db, client):
    assert client.get("/health/database/").status_code == 200


@pytest.mark.parametrize(
    ("who", "home"), [("finance_user", "/finance/"), ("tariff_admin", "/admin/"), ("wholesaler_admin", "/people/")]
)
def test_each_role_starts_in_its_own_part(request, db, who, home):
    assert client_for(request.getfixturevalue(who)).get("/").url.startswith(home)


def test_the_schema_documents_keys_and_errors(db, client):
    schema = client.get("/api/v1/schema/?format=json").json()

    me = schema["paths"]["/api/v1/me/"]["get"]
    assert me["security"] == [{"apiKey": []}]
    assert me["responses"]["429"]["content"]["application/json"]["schema"] == {"$ref": "#/components/schemas/Error"}
