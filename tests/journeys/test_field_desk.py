"""The desk's triage and diary, in a browser."""

import pytest
from playwright.sync_api import expect

from portal.accounts.roles import Role
from tests.fixtures.browser import accessibility_faults, press
from tests.fixtures.desk import new_request
from tests.fixtures.parties import make_user
from tests.fixtures.requests import london
from workorders.models import Visit, WorkOrder

pytestmark = pytest.mark.usefixtures("june_2022")


def leave_by(page, *keys):
    expect(page.locator("[name=slot]:checked")).to_be_focused()
    with page.expect_navigation():
        for key in keys:
            page.keyboard.press(key)


def test_twenty_requests_are_accepted_assigned_and_booked_by_keyboard_in_at_most_25_page_loads(
    page_for, wholesaler, retailer, desk_user, technician
):
    second = make_user(wholesaler, Role.TECHNICIAN, name="Second technician")
    colleague = make_user(wholesaler, Role.DESK, name="Supervisor")
    for _ in range(20):
        new_request(wholesaler, retailer)
    page, loads = page_for(desk_user), []
    page.on("load", lambda _: loads.append(page.url))

    page.goto("/home/")
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.locator(":focus").inner_text() == "Triage 20 new":
            break
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert accessibility_faults(page) == []
    expect(page.locator("main")).to_contain_text("£112.00")
    leave_by(page, "ArrowRight", "Tab", "S", "Tab", "Enter")
    for _ in range(19):
        leave_by(page, "Enter")

    expect(page.get_by_role("heading", name="There are no new requests")).to_be_visible()
    assert len(loads) <= 25
    orders = WorkOrder.objects.order_by("id")
    assert [each.assignee for each in orders] == [colleague, *[desk_user] * 19]
    assert {each.state for each in orders} == {"visit_scheduled"}
    assert orders[0].visits.get().starts_at == london("2022-06-10 10:00")
    theirs = Visit.objects.filter(assigned_to__in=[technician, second])
    assert len(set(theirs.values_list("assigned_to", "starts_at"))) == 20


def test_one_is_skipped_one_rejected_and_one_booked_later_from_the_diary_and_handed_over(
    page_for, wholesaler, retailer, desk_user, technician
):
    cover = make_user(wholesaler, Role.TECHNICIAN, name="Cover")
    orders = [new_request(wholesaler, retailer, name=name) for name in ("Mill", "Forge", "Bakery")]
    page = page_for(desk_user)

    page.goto("/triage/")
    leave_by(page, "s")
    leave_by(page, "r", "Space", "Enter")
    leave_by(page, "ArrowLeft", "Enter")
    assert [WorkOrder.objects.get(pk=each.pk).state for each in orders] == ["submitted", "rejected", "accepted"]

    press(page, "Open the diary", "link")
    page.get_by_role("link", name="Bakery").click()
    press(page, f"Book {technician} on Friday 10 June at 12:00")
    page.get_by_role("link", name="12:00 to 14:00").click()
    press(page, "Give to Cover")
    expect(page.get_by_role("heading", name="Visits")).to_be_visible()
    assert list(Visit.objects.values_list("assigned_to", "starts_at")) == [(cover.pk, london("2022-06-10 12:00"))]
