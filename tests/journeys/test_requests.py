"""A request's life as a retailer and the desk live it, with axe run on every page that they pass."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.fixtures.browser import accessibility_faults
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import pdf_file
from workorders.business_days import Calendar
from workorders.models import WorkOrder

pytestmark = pytest.mark.usefixtures("transactional_db", "current_year")


def press(page, name, role="button"):
    assert accessibility_faults(page) == []
    with page.expect_navigation():
        page.get_by_role("main").get_by_role(role, name=name, exact=not name[1:2].isdigit()).click()


def follow(page, name):
    press(page, name, "link")


def start(page, point, service):
    page.goto(f"/requests/new/{point.spid}/")
    follow(page, service)
    page.get_by_label("Access", exact=True).fill("Ask at reception for the key.")


def describe_meter(page, size, kind):
    page.locator("[name=meter_size_mm]").fill(size)
    page.locator("[name=meter_type]").select_option(label=kind)
    page.get_by_label("Where the meter goes").select_option(label="In an existing boundary box or pit")


def book(page, at, *, requested):
    follow(page, "Book a visit")
    page.get_by_label("Work", exact=True).check()
    page.get_by_label("Starts").fill(at)
    page.get_by_label("The retailer asked for this time").set_checked(requested)
    press(page, "Book a visit")


def start_completing(page):
    follow(page, "Complete")
    page.get_by_label("New meter's serial").fill("00123")


def complete(page):
    press(page, "Complete")
    expect(page.locator("#price")).to_contain_text("Being priced")
    run_jobs()


def test_a_b7_with_one_aborted_out_of_hours_visit_and_then_a_completed_one(
    page_for, metered_point, retailer_user, desk_user
):
    retailer, desk = page_for(retailer_user), page_for(desk_user)
    start(retailer, metered_point, "B7 Change a meter")
    describe_meter(retailer, "15", "Manifold (concentric)")
    expect(retailer.locator("#live tfoot")).to_contain_text("£198.00")
    retailer.get_by_label("The work is wanted outside working hours").check()
    expect(retailer.locator("#live tfoot")).to_contain_text("£325.00")
    press(retailer, "Submit the request")

    # The request is a week old, so that both visits can already have happened.
    day = Calendar().add(timezone.localdate(), -2)
    WorkOrder.objects.update(submitted_at=timezone.now() - timedelta(days=7))
    desk.goto(retailer.url)
    press(desk, "Accept")
    book(desk, f"{day}T19:00", requested=True)
    follow(desk, "Record the visit")
    desk.get_by_label("It was aborted").check()
    desk.get_by_label("The customer", exact=True).check()
    press(desk, "Record the visit")
    book(desk, f"{Calendar().add(day, 1)}T10:00", requested=False)
    follow(desk, "Record the visit")
    desk.get_by_label("It was made").check()
    press(desk, "Record the visit")
    start_completing(desk)
    # A question comes and goes, and what was typed stays.
    desk.get_by_label("Separate survey visit").fill(f"{timezone.localdate() - timedelta(days=6)}T10:00")
    expect(desk.get_by_label("Length of survey")).to_be_visible()
    desk.get_by_label("Separate survey visit").fill("")
    expect(desk.get_by_label("Length of survey")).to_have_count(0)
    expect(desk.get_by_label("New meter's serial")).to_have_value("00123")
    complete(desk)

    expect(desk.locator("#price")).to_contain_text("which doubles the charge")
    expect(desk.locator("#price tfoot").first).to_contain_text("£440.00")
    retailer.reload()
    press(retailer, "Close the request")
    expect(retailer.get_by_role("heading", level=1)).to_contain_text("Closed")


def test_a_non_standard_job_goes_through_its_quotation(page_for, unmeasured_point, retailer_user, desk_user):
    retailer, desk = page_for(retailer_user), page_for(desk_user)
    start(retailer, unmeasured_point, "B1 Install a meter")
    describe_meter(retailer, "300", "In-line")
    expect(retailer.locator("#live")).to_contain_text("By quotation")
    press(retailer, "Submit the request")

    desk.goto(retailer.url)
    press(desk, "Accept")
    expect(desk.get_by_role("heading", name="This job needs a quotation")).to_be_visible()
    follow(desk, "Offer a quotation")
    desk.get_by_label("The work").fill("A 300 mm meter in a new chamber")
    desk.get_by_label("Nearest standard charge").select_option("2.02")
    desk.get_by_label("Technician: hours").fill("3")
    desk.get_by_label("Technician: overtime").fill("2")
    expect(desk.get_by_label("Cost 2", exact=True)).to_be_hidden()
    for row in range(1, 9):
        desk.get_by_label(f"Cost {row}", exact=True).fill(f"Chamber section {row}")
        desk.get_by_label(f"Amount {row}", exact=True).fill("150")
    # £112, 3 hours at £57, 2 at £85.50, and eight costs of £150.
    expect(desk.locator("#live tfoot")).to_contain_text("£1,654.00")
    press(desk, "Offer a quotation")
    expect(desk.get_by_role("link", name="Book a visit")).to_have_count(0)

    retailer.reload()
    with retailer.expect_download() as download:
        retailer.get_by_role("link", name="Download the PDF").click()
    assert "£1,984.80" in PdfReader(download.value.path()).pages[0].extract_text()
    follow(retailer, "Accept the quotation")
    press(retailer, "Accept the quotation")

    desk.reload()
    book(desk, f"{timezone.localdate()}T00:00", requested=False)
    start_completing(desk)
    complete(desk)
    expect(desk.locator("#price tfoot").first).to_contain_text("£1,654.00")
    assert accessibility_faults(desk) == []


def test_an_i1_is_refused_for_a_school(page_for, metered_point, school_point, retailer_user):
    retailer = page_for(retailer_user)
    retailer.goto(f"/requests/new/{school_point.spid}/")
    expect(retailer.locator(".tile-closed", has_text="I1 Disconnect")).to_contain_text("Schedule 4A")

    # The register does not know that these premises are a school, but the retailer does.
    start(retailer, metered_point, "I1 Disconnect")
    retailer.get_by_label("What the premises are used for").select_option(label="A school or college")
    expect(retailer.locator("#live")).to_contain_text("This cannot be done")
    retailer.get_by_label("Date the final notice").fill(str(timezone.localdate() - timedelta(days=10)))
    notice = {"name": "notice.pdf", "mimeType": "application/pdf", "buffer": pdf_file().read()}
    retailer.get_by_label("A copy of the final notice").set_input_files(notice)
    press(retailer, "Submit the request")

    expect(retailer.get_by_role("alert")).to_contain_text("protected by Schedule 4A")
    assert accessibility_faults(retailer) == []
    assert not WorkOrder.objects.exists()
