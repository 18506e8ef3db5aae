from urllib.parse import urlencode

import pytest
from django.core.management import call_command

from charges.billing import operations, tasks
from charges.billing.books import check_books
from charges.billing.models import DraftHold, Invoice
from charges.billing.operations import month_end
from charges.billing.queries.drafts import drafts_for
from portal.accounts.models import AuditEntry, Retailer
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.operations import enqueue
from tests.fixtures.billing import ISSUED_AT, JULY, JUNE, at, issue, post, post_water
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for

DRAFT = {"month": "2022-06", "retailer": "brook", "kind": "non-primary"}


@pytest.fixture(autouse=True)
def drafts(wholesaler, retailer, other_retailer):
    return [post(wholesaler, each, "10") for each in (retailer, other_retailer)]


def hold(wholesaler, retailer, *, kind="non-primary", reason="The read looks wrong."):
    return operations.hold_draft(
        wholesaler=wholesaler, retailer=retailer, kind=kind, month=JUNE, reason=reason, actor=None, now=ISSUED_AT
    )


def approve(wholesaler, *retailers, **more):
    approved = [(each.pk, "non-primary") for each in retailers]
    operations.invoice_month(wholesaler=wholesaler, month=JUNE, approved=approved, **more, actor=None, now=ISSUED_AT)


def invoiced():
    return sorted(Invoice.objects.values_list("retailer__code", "kind"))


def held():
    return list(DraftHold.objects.values_list("retailer__code", "kind"))


def test_a_draft_left_unticked_is_held_and_the_automatic_run_leaves_it(wholesaler, other_retailer):
    approve(wholesaler, other_retailer)
    for month in (7, 8):
        enqueue(tasks.billing_day)
        run_jobs(tasks.billing_day, tasks.issue_month, now=at(2022, month, 7))
    assert (invoiced(), held()) == ([("weir", "non-primary")], [("brook", "non-primary")])
    assert check_books() == []


def test_the_heading_is_ticked_only_while_every_draft_is(wholesaler, retailer, finance_user):
    def is_ticked():
        return '"Tick every draft" checked' in client_for(finance_user).get("/month-end/", {"month": "2022-06"}).text

    assert is_ticked()
    hold(wholesaler, retailer)
    assert not is_ticked()


def test_a_draft_that_came_after_the_approval_was_shown_is_not_held(wholesaler, retailer, other_retailer, drafts):
    post_water(wholesaler, retailer, {"A": 1})
    approve(wholesaler, retailer, other_retailer, through_batch_id=drafts[-1].pk)
    assert held() == []


def test_a_draft_that_could_not_be_ticked_is_not_held(wholesaler, other_retailer, monkeypatch):
    monkeypatch.setattr("charges.billing.queries.drafts.waiting_for", lambda *_: "The run is under way.")
    approve(wholesaler, other_retailer)
    assert held() == []


def test_approving_others_keeps_the_reason_for_a_hold(wholesaler, retailer, other_retailer):
    hold(wholesaler, retailer)
    approve(wholesaler, other_retailer)
    assert drafts_for(wholesaler, JULY)[0].hold.reason == "The read looks wrong."


def test_approving_a_held_draft_releases_it_even_if_it_then_fails(wholesaler, retailer, other_retailer):
    hold(wholesaler, retailer)
    hold(wholesaler, other_retailer)
    Retailer.objects.filter(pk=retailer.pk).update(address="")
    approve(wholesaler, retailer, other_retailer)
    assert (invoiced(), held()) == ([("weir", "non-primary")], [])


def test_issuing_one_held_draft_by_name_ends_its_hold(wholesaler, retailer):
    hold(wholesaler, retailer)
    assert (issue(wholesaler, retailer).net_pence, held()) == (1000, [])


def test_a_hold_placed_while_the_run_is_under_way_is_heeded(wholesaler, other_retailer):
    def report(done, total):
        hold(wholesaler, other_retailer)

    outcome = month_end.invoice_month(wholesaler=wholesaler, month=JUNE, report=report, actor=None, now=ISSUED_AT)
    assert str(outcome) == "Issued 1 document. Left 1 held draft."


def test_the_command_leaves_a_held_draft_and_says_so(wholesaler, retailer, capsys):
    post_water(wholesaler, retailer, {"A": 1})
    hold(wholesaler, retailer)
    call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06")
    assert invoiced() == [("brook", "primary"), ("weir", "non-primary")]
    assert f"The non-primary draft for {retailer} is held: The read looks wrong." in capsys.readouterr().err


def test_a_hold_needs_a_reason_and_a_draft(wholesaler, retailer):
    with pytest.raises(RefusalError, match="Say why"):
        hold(wholesaler, retailer, reason=" ")
    with pytest.raises(ConflictError, match="no primary draft for June 2022"):
        hold(wholesaler, retailer, kind="primary")


def test_finance_holds_and_releases_a_draft_by_page(finance_user, other_retailer):
    finance = client_for(finance_user)
    issue(finance_user.wholesaler, other_retailer)
    for _ in range(2):
        page = finance.post(f"/month-end/hold/?{urlencode(DRAFT)}", {"reason": "Ask the desk"}, follow=True).text
    assert "Ask the desk" in page
    assert ', Non-primary" checked' not in page
    home = finance.get("/finance/").text
    assert ("is held: Ask the desk" in home, "ready to invoice" in home) == (True, False)
    for _ in range(2):
        page = finance.post("/month-end/release/", DRAFT, follow=True).text
    assert ("Ask the desk" in page, ', Non-primary" checked' in page) == (False, True)
    trail = AuditEntry.objects.filter(actor=finance_user).order_by("id")
    assert list(trail.values_list("action", flat=True)) == ["draft.held", "draft.released"]


def test_a_program_holds_and_releases_a_draft(finance_user):
    api = api_for(finance_user)

    def approve_all():
        api.post("/api/v1/month-end/", {"month": "2022-06"})
        run_jobs(tasks.issue_month)
        return api.get("/api/v1/month-end/?month=2022-06").json()

    assert api.post("/api/v1/month-end/hold/", DRAFT | {"reason": "Ask"}).json()["reason"] == "Ask"
    state = approve_all()
    assert [draft["hold"] for draft in state["drafts"]] == state["holds"]
    assert [each["retailer"] for each in state["holds"]] == ["brook"]
    assert api.post("/api/v1/month-end/release/", {"retailer": "brook", "kind": "non-primary"}).status_code == 204
    assert approve_all()["drafts"] == []
