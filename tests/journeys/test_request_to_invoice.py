"""The main job, in a browser, with a real Celery worker: fed through Redis when REDIS_URL is set."""

import re
from datetime import date

from django.utils import timezone
from playwright.sync_api import expect

from tests.fixtures.billing import pdf_text
from tests.fixtures.browser import press
from tests.fixtures.jobs import run_jobs, wait_for_jobs
from tests.fixtures.parties import PASSWORD
from tests.fixtures.requests import london
from tests.fixtures.supply import read_meter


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


def test_a_b5_goes_through_the_diary_the_phone_and_an_amended_serial_to_its_invoice(
    page_for, affinity_year, time_machine, metered_point, retailer_user, desk_user, technician, finance_user
):
    time_machine.move_to(london("2022-06-08 09:00"))
    read_meter(metered_point, {"2022-05-01": 1170, "2022-06-01": 1200})
    retailer, desk = page_for(retailer_user), page_for(desk_user)
    retailer.goto(f"/requests/new/{metered_point.spid}/B5/")
    expect(retailer.locator("#live")).to_contain_text("1,200")
    retailer.get_by_label("What is wrong with the meter").select_option("damaged")
    retailer.get_by_label("Meter type").select_option("manifold")
    retailer.get_by_label("Where the meter goes").select_option("existing_box")
    retailer.get_by_label("Access", exact=True).fill("Ring at the side gate.")
    press(retailer, "Submit the request")
    reference = retailer.url.split("/")[-2]

    desk.goto(f"/requests/{reference}/")
    press(desk, "Accept")
    press(desk, "Visits", "link")
    desk.get_by_role("link", name="Café Olé").click()
    press(desk, f"Book {technician} on Friday 10 June at 10:00")

    time_machine.move_to(london("2022-06-10 10:30"))
    phone = page_for(technician, width=375)
    phone.goto("/")
    phone.get_by_role("link", name="Café Olé").click()
    for shown in ("Ring at the side gate.", "It is damaged", "0000001"):
        expect(phone.get_by_role("main")).to_contain_text(shown)
    phone.get_by_label("I made the visit").check()
    phone.locator("[name=finding][value=customer_damage]").check()
    phone.get_by_label("The meter's read on the day").fill("1209")
    phone.get_by_label("New meter's serial").fill("22M4471")
    phone.get_by_role("button", name="Send the report").click()
    expect(phone.get_by_text("Report sent", exact=True)).to_be_visible()

    desk = page_for(desk_user)
    desk.goto(f"/requests/{reference}/complete/")
    press(desk, "Complete")
    run_jobs()
    press(desk, "Amend the completion", "link")
    expect(desk.get_by_label("New meter's serial")).to_have_value("22M4471")
    desk.get_by_label("New meter's serial").fill("22M4417")
    desk.get_by_label("Why it is being amended").fill("Two digits were swapped.")
    press(desk, "Amend the completion")
    assert list(metered_point.meters.order_by("pk").values_list("serial", "removed_on")) == [
        ("0000001", date(2022, 6, 10)),
        ("22M4417", None),
    ]

    finance = page_for(finance_user)
    finance.goto("/month-end/?month=2022-06")
    press(finance, "Approve and issue")
    run_jobs()
    retailer = page_for(retailer_user)
    retailer.goto("/")
    press(retailer, "Invoices", "link")
    retailer.locator("tbody a").first.click()
    # Clause 8.2.3: a 15 mm manifold meter in its existing box.
    for printed in (reference, "£198.00", "£237.60"):
        expect(retailer.get_by_role("main")).to_contain_text(printed)
