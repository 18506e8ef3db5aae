"""A request's form is neither lost nor sent twice."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from tests.fixtures.browser import press
from tests.fixtures.parties import PASSWORD
from workorders.models import WorkOrder

pytestmark = pytest.mark.usefixtures("transactional_db", "current_year")


def test_a_request_outlives_its_sign_in_and_is_made_once(page_for, metered_point, retailer_user):
    page = page_for(retailer_user)
    page.goto(f"/requests/new/{metered_point.spid}/survey/")
    page.get_by_label("Access", exact=True).fill("Side gate, code 0412")
    Session.objects.all().delete()
    page.get_by_label("The work is wanted outside working hours").check()
    expect(page.get_by_role("alert")).to_contain_text("Your sign-in has expired")

    press(page, "Submit the request")
    page.get_by_label("Email").fill(retailer_user.email)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    press(page, "Send it now")
    order = WorkOrder.objects.get()
    assert (order.access_notes, order.facts) == ("Side gate, code 0412", {"out_of_hours": True})


def test_submit_back_and_submit_makes_one_request(page_for, metered_point, retailer_user):
    page = page_for(retailer_user)
    page.goto(f"/requests/new/{metered_point.spid}/survey/")
    page.get_by_label("Access", exact=True).fill("Side gate")
    press(page, "Submit the request")
    page.go_back()
    page.get_by_label("Access", exact=True).fill("Side gate, code 0412")
    press(page, "Submit the request")
    expect(page.get_by_role("main")).to_contain_text("You had already submitted that form")

    # A new form with the same answers is a repeat too, and one with other answers is not.
    for access, count in (("Side gate", 1), ("Back gate", 2)):
        page.goto(f"/requests/new/{metered_point.spid}/survey/")
        page.get_by_label("Access", exact=True).fill(access)
        press(page, "Submit the request")
        assert WorkOrder.objects.count() == count
