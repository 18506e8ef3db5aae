from datetime import date
from decimal import Decimal

import pytest

from charges.tariffs import operations
from charges.tariffs.queries import check_year, tariff_in_force
from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.moorside import NOW, change, confirm_all
from tests.fixtures.parties import make_user
from tests.fixtures.tariffs import publish_copy_for


@pytest.fixture
def ready(moorside_draft):
    confirm_all(moorside_draft)
    return moorside_draft


def submit(year, actor):
    operations.submit_for_approval(year=year, seen=operations.seal_of(year), actor=actor, now=NOW)


def publish(year, actor, seen=None):
    return operations.publish_year(year=year, seen=seen or operations.seal_of(year), actor=actor, now=NOW)


def test_a_second_person_is_asked_and_approves(ready, moorside, analyst, approver, mailoutbox):
    submit(ready, analyst)
    run_jobs()
    year = publish(ready, approver)

    assert [mail.to for mail in mailoutbox] == [[approver.email]]
    assert (year.submitted_by, year.published_by, year.published_at) == (analyst, approver, NOW)
    assert tariff_in_force(moorside, date(2032, 4, 1)) == year


def test_nobody_publishes_alone(ready, analyst):
    with pytest.raises(RefusalError, match="Send it for approval first"):
        publish(ready, analyst)
    submit(ready, analyst)
    with pytest.raises(RefusalError, match="somebody else has to approve"):
        publish(ready, analyst)


def test_one_person_is_enough_where_the_setting_is_off(ready, analyst, settings):
    settings.SLUICE_TARIFF_SECOND_APPROVER = False

    assert publish(ready, analyst).is_published


def test_a_year_awaiting_approval_is_held_still_until_it_is_sent_back(ready, analyst, approver):
    submit(ready, analyst)
    with pytest.raises(ConflictError, match="awaiting approval"):
        change(ready, ("terms",), overtime_percent="10")

    operations.return_to_draft(year=ready, reason="Overtime is missing.", actor=approver, now=NOW)
    change(ready, ("terms",), overtime_percent="10")

    assert ready.is_draft


def test_an_approver_publishes_only_what_they_read(ready, analyst, approver):
    submit(ready, analyst)
    seen = operations.seal_of(ready)
    ready.rates.filter(ref="7.20").update(amount=Decimal(1))

    with pytest.raises(ConflictError, match="changed since you opened"):
        publish(ready, approver, seen)


def test_unconfirmed_examples_stop_publication(moorside_draft, analyst):
    with pytest.raises(RefusalError, match="An outdoor meter on the moor"):
        submit(moorside_draft, analyst)


@pytest.mark.parametrize(
    ("path", "changes", "cause"),
    [
        (("services", 1, "rules", 1), {"target": "7.99"}, "no rate or table called “7.99”"),
        (("services", 1, "rules", 1), {"when": {"colour": "red"}}, "no fact called “colour”"),
        (("services", 1, "rules", 1), {"when": {"finding": "accurate"}}, "Service B3: No rule gives a price"),
        ((), {"starts": "2032-03-31", "ends": "2033-03-30"}, "clash with Moorside Water wholesale charges 2031/32"),
    ],
)
def test_a_failed_check_stops_publication(ready, analyst, path, changes, cause):
    change(ready, path, **changes)

    with pytest.raises(RefusalError, match=cause):
        submit(ready, analyst)


def test_dates_are_checked_again_at_approval(moorside_year, analyst, approver):
    draft = operations.copy_year(source=moorside_year, starts=date(2033, 1, 1), actor=analyst, now=NOW)
    confirm_all(draft)
    submit(draft, analyst)
    publish_copy_for(moorside_year, date(2032, 4, 1))

    with pytest.raises(RefusalError, match="clash"):
        publish(draft, approver)


def test_missing_inferred_and_unused_rates_and_a_gap_only_warn(moorside_year):
    draft = operations.copy_year(source=moorside_year, starts=date(2035, 4, 1), actor=None, now=NOW)

    report = check_year(draft)

    assert report.passed
    assert [fault.place for fault in report.warnings] == ["Dates"]
    assert [fault.place for fault in report.standing] == ["Rate fell", "Rate quarry", "Rate quarry"]


def test_a_correction_is_the_next_version_within_the_same_dates(moorside_year, analyst):
    start = {"year": moorside_year, "reason": "7.01 was mistyped.", "actor": analyst, "now": NOW}
    with pytest.raises(RefusalError, match="must be in the tariff year"):
        operations.start_correction(effective_from=date(2032, 4, 1), **start)

    draft = operations.start_correction(effective_from=date(2031, 10, 1), **start)

    assert draft.label == "2031/32, version 2"
    with pytest.raises(RefusalError, match="must keep the kind and the dates"):
        change(draft, (), ends="2032-02-29")


def test_whoever_edited_the_draft_is_not_asked_and_cannot_approve(ready, analyst, approver, mailoutbox):
    third = make_user(ready.wholesaler, Role.TARIFF_ADMIN, name="Third Analyst")
    change(ready, ("terms",), actor=approver, overtime_percent="10")
    submit(ready, analyst)
    run_jobs()

    assert [mail.to for mail in mailoutbox] == [[third.email]]
    with pytest.raises(RefusalError, match="has not worked on this draft"):
        publish(ready, approver)
    assert publish(ready, third).is_published


def test_whoever_started_the_draft_cannot_approve_it_by_having_another_send_it(ready, analyst, approver, client):
    submit(ready, approver)
    client.force_login(analyst)

    page = client.get(f"/admin/tariffs/tariffyear/{ready.pk}/publish/").text
    assert "Nobody can approve it yet" in page
    assert "Approve and publish" not in page
    with pytest.raises(RefusalError, match="has not worked on this draft"):
        publish(ready, analyst)


def test_sending_a_draft_back_is_not_working_on_it(ready, analyst, approver):
    submit(ready, analyst)
    operations.return_to_draft(year=ready, reason="Look again.", actor=approver, now=NOW)
    submit(ready, analyst)

    assert publish(ready, approver).is_published


def test_a_year_is_sent_for_approval_once_and_keeps_its_sender(ready, analyst, approver):
    submit(ready, analyst)
    with pytest.raises(ConflictError, match="already waiting for approval"):
        submit(ready, approver)

    assert publish(ready, approver).submitted_by == analyst
    with pytest.raises(ConflictError, match="already published"):
        submit(ready, analyst)


@pytest.mark.parametrize("reason", ["", " \n"])
def test_a_correction_needs_a_reason(moorside_year, reason):
    with pytest.raises(RefusalError, match="Say what is being corrected"):
        operations.start_correction(
            year=moorside_year, effective_from=date(2031, 10, 1), reason=reason, actor=None, now=NOW
        )


def test_a_draft_cannot_be_corrected(moorside_draft):
    with pytest.raises(ConflictError, match="Only the latest published version"):
        operations.start_correction(
            year=moorside_draft, effective_from=date(2032, 10, 1), reason="A slip", actor=None, now=NOW
        )
