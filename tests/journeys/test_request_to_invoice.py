"""The main job, in a browser, with a real Celery worker: fed through Redis when REDIS_URL is set."""

import re

from django.utils import timezone
from playwright.sync_api import expect

from tests.fixtures.billing import pdf_text
from tests.fixtures.browser import press
from tests.fixtures.jobs import wait_for_jobs
from tests.fixtures.parties import PASSWORD


def test_a_b1_becomes_an_invoice_for_279_pounds_60(
    page_for, worker, current_year, unmeasured_point, retailer_user, desk_user, finance_user
):
    retailer, desk, finance = page_for(), page_for(desk_user), page_for(finance_user)
    retailer.goto("/")
    retailer.get_by_label("Email").fill(retailer_user.email)
    retailer.get_by_label("Password").fill(PASSWORD)
    press(retailer, "Sign in")
    press(retailer, "Supply points", "link")
    press(retailer, unmeasured_point.spid, "link")
    press(retailer, "Raise a request", "link")
    press(retailer, re.compile("^B1 "), "link")
    retailer.get_by_label("Meter size").fill("15")
    retailer.get_by_label("Meter type").select_option("inline")
    retailer.get_by_label("Where the meter goes").select_option("existing_box")
    expect(retailer.locator("#live")).to_contain_text("£112.00")
    retailer.get_by_label("Access", exact=True).fill("Ask at reception for the key.")
    press(retailer, "Submit the request")
    reference = retailer.url.split("/")[-2]

    desk.goto("/")
    press(desk, reference, "link")
    press(desk, "Accept")
    press(desk, "Complete", "link")
    desk.get_by_label("New meter's serial").fill("00123")
    desk.get_by_label("Separate survey visit").fill(f"{timezone.localdate()}T09:00")
    desk.get_by_label("Visit for the work").fill(f"{timezone.localdate()}T11:00")
    press(desk, "Complete")
    for shown in ("£233.00", "7.01", "8.2(3)", "2.02"):
        expect(desk.locator("#price")).to_contain_text(shown)

    finance.goto(f"/month-end/?month={timezone.localdate():%Y-%m}")
    expect(finance.get_by_role("main")).to_contain_text("£233.00")
    press(finance, "Approve and issue")
    wait_for_jobs()

    press(retailer, "Invoices", "link")
    retailer.locator("tbody a").first.click()
    with retailer.expect_download() as download:
        retailer.get_by_role("link", name="Download PDF").click()
    text = pdf_text(download.value.path().read_bytes())
    for printed in ("£233.00", "£46.60", "£279.60", reference, "Brook Retail"):
        assert printed in text
