from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from charges.billing.operations import request_credit
from charges.supply.operations import change_premises
from charges.tariffs import operations as tariffs
from charges.tariffs.models import TariffChange, TariffChangeDetail
from charges.tariffs.operations.editing import revise
from charges.tariffs.operations.publishing import approvers_of, seal_of
from portal.accounts import audit
from portal.accounts.models import AuditDetail, AuditEntry, User
from portal.accounts.operations import create_api_key, invite_person
from tests.fixtures.parties import client_for
from tests.fixtures.tariffs import with_amounts
from workorders.operations import reject_request

MARKER = "Zebedee"
ERASED = "The details have been erased."
TRAILS = ["accounts_auditentry", "tariffs_tariffchange"]


def acting(user):
    return {"actor": user, "now": timezone.now()}


def text_of(table):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM {table}")
        return str(cursor.fetchall())


def assert_guarded(table):
    for sql in (f"UPDATE {table} SET action = 'other'", f"DELETE FROM {table}"):
        with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
            connection.cursor().execute(sql)


@pytest.fixture
def returned_draft(moorside_year, analyst, approver):
    """A correction that one person started and sent for approval, and another sent back."""
    draft = tariffs.start_correction(
        year=moorside_year, effective_from=moorside_year.starts, reason=f"{MARKER} rang", **acting(analyst)
    )
    tariffs.submit_for_approval(year=draft, seen=seal_of(draft), **acting(analyst))
    tariffs.return_to_draft(year=draft, reason=f"Ask {MARKER}", **acting(approver))
    return draft


def test_what_people_type_is_in_no_trail_that_cannot_be_changed(
    returned_draft, submitted_request, invoice, wholesaler, desk_user, finance_user
):
    point = submitted_request.supply_point
    premises = {"name": MARKER, "address": f"1 {MARKER} Road", "postcode": "ZZ1 1ZZ", "is_protected": False}
    change_premises(supply_point=point, **premises, **acting(desk_user))
    reject_request(order=submitted_request, reason="duplicate", text=f"{MARKER} is away", **acting(desk_user))
    request_credit(invoice=invoice, reason=f"{MARKER} complained", **acting(finance_user))
    invite_person(party=wholesaler, email=f"{MARKER}@example.com", name=MARKER, roles=["desk"], **acting(None))
    create_api_key(party=wholesaler, name=MARKER, roles=["desk"], **acting(None))

    told = {entry.action.partition(".")[0] for entry in AuditEntry.objects.filter(summary__contains=MARKER)}
    assert told >= {"tariff", "supply", "request", "user", "api_key"}
    assert MARKER in text_of("tariffs_tariffchangedetail")
    for table in TRAILS:
        assert MARKER.lower() not in text_of(table).lower()
        assert_guarded(table)


def test_an_entry_names_its_object_and_keeps_old_and_new_values_in_order(retailer):
    changes = {"limit": audit.Change(None, Decimal("7.10")), "day": audit.Change(3, date(2026, 4, 1))}

    audit.record("account.changed", "Changed it", about=retailer, changes=changes, **acting(None))

    entry = AuditEntry.objects.get()
    assert (entry.subject, entry.retailer) == (f"accounts.retailer:{retailer.pk}", retailer)
    assert entry.summary == "Changed it: limit from “” to “7.10”; day from “3” to “2026-04-01”."
    assert entry.detail.changes == [
        {"field": "limit", "old": None, "new": "7.10"},
        {"field": "day", "old": 3, "new": "2026-04-01"},
    ]


def test_an_erased_entry_is_still_listed_and_says_so(wholesaler, finance_user):
    entry = audit.record("user.invited", f"Invited {MARKER}", about=wholesaler, **acting(finance_user))
    finance, operator = client_for(finance_user), client_for(User.objects.create_superuser("o@example.com", name="O"))
    admin = "/admin/accounts/auditentry/"
    assert "Invited" in finance.get(f"/audit/?q={MARKER}").text
    assert "Invited" in operator.get(f"{admin}?q={MARKER}").text

    AuditDetail.objects.all().delete()

    assert "Nothing matches" in finance.get(f"/audit/?q={MARKER}").text
    export = b"".join(finance.get("/audit/export/").streaming_content).decode()
    pages = [finance.get("/audit/"), operator.get(admin), operator.get(f"{admin}{entry.pk}/change/")]
    assert all(ERASED in text and MARKER not in text for text in [export, *(page.text for page in pages)])


def test_erasing_a_years_words_keeps_its_history_and_who_may_approve(returned_draft, analyst, approver):
    TariffChangeDetail.objects.all().delete()

    assert list(approvers_of(returned_draft, sender=None)) == [approver]
    assert client_for(analyst).get(f"/admin/tariffs/tariffyear/{returned_draft.pk}/history/").text.count(ERASED) == 3


def test_the_released_trails_are_moved_whole_and_guarded_again(transactional_db, returned_draft, analyst):
    revise(
        year=returned_draft,
        change=lambda old: with_amounts(old, {old.rates[0].ref: "9.99"}),
        summary="Repriced",
        **acting(analyst),
    )
    tariffs.discard_draft(year=returned_draft, **acting(analyst))
    entries = AuditEntry.objects.values_list("id", "at", "actor", "wholesaler", "action", "summary", "url")
    history = TariffChange.objects.values_list("id", "at", "actor", "action", "summary", "differences")
    before = list(entries), list(history)
    latest = MigrationExecutor(connection).loader.graph.leaf_nodes()

    try:
        released = [("accounts", "0002_audit_is_append_only"), ("tariffs", "0002_published_years_are_frozen")]
        MigrationExecutor(connection).migrate(released)
        assert all(MARKER in text_of(table) for table in TRAILS)
    finally:
        MigrationExecutor(connection).migrate(latest)

    assert (list(entries.all()), list(history.all())) == before
    assert any(differences for *_, differences in history.all())
    for table in TRAILS:
        assert MARKER not in text_of(table)
        assert_guarded(table)
