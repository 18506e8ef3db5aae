"""A wholesaler that Sluice has never heard of, from nothing to its first invoice, by pages alone."""

import re
from decimal import ROUND_HALF_UP, Decimal

from playwright.sync_api import expect

from portal.accounts.models import User
from tests.fixtures.browser import press
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import london

PEOPLE = {"analyst": "tariff_admin", "approver": "tariff_admin", "desk": "desk", "finance": "finance"}
PRICES = {
    "MPW.meter.20": "36.50",
    "MPW.meter.50": "146.00",
    "MPW.meter.100": "401.50",
    "MPW.meter.over-100": "912.50",
    "MPW.fixed": "0.27",
    "MPW.volume.summer": "1.8342",
    "MPW.volume.winter": "1.1207",
    "B1.price": "180.00",
    "B1.abortive": "45.00",
}
SPID = "3999001046W14"


def fill(page, answers):
    for label, answer in answers.items():
        page.get_by_label(label, exact=True).fill(answer)


def follow(page, *names):
    for name in names:
        press(page, name, "link")


def shows(page, *texts):
    for text in texts:
        expect(page.get_by_role("main")).to_contain_text(text)


def add_the_wholesaler_and_its_people(page):
    page.goto("/admin/accounts/wholesaler/add/")
    details = {"code": "fenland", "name": "Fenland Water", "address": "1 Drove, Sampleton", "postcode": "ZZ3 3ZZ"}
    for name, answer in (details | {"vat_number": "GB999999973", "email": "bills@fenland.example"}).items():
        page.locator(f"#id_{name}").fill(answer)
    press(page, "Save")
    for name, role in PEOPLE.items():
        page.goto("/admin/accounts/user/add/")
        page.locator("#id_name").fill(f"Fenland {name}")
        page.locator("#id_email").fill(f"{name}@fenland.example")
        page.locator("#id_wholesaler").select_option(label="Fenland Water")
        page.locator(f"[name=roles][value={role}]").check()
        press(page, "Save")


def draft_the_year(page):
    page.goto("/")
    follow(page, "Start your first year")
    fill(page, {"First day": "2022-04-01"})
    for component, elements in {
        "Metered water": ["for each meter, by its size", "for each supply point", "rate for each season"],
        "B1 Install a meter": ["an aborted visit"],
    }.items():
        page.get_by_label(component, exact=True).check()
        for element in elements:
            page.get_by_role("group", name=f"{component}:").get_by_label(element).check()
    press(page, "Continue")
    fill(page, {"Meter sizes (mm)": "20 50", "Summer starts on": "16 June", "Winter starts on": "1 October"})
    page.get_by_label("Metered water").fill("4.2")
    press(page, "Make the draft")
    shows(page, "8 missing", "Metered water (6)", "Install a meter (2)")


def add_a_meter_size_by_keyboard(page):
    follow(page, "Services and rules", "Tables", "MPW.meter", "Edit the table")
    fill(page, {"Meter size, row 3": "over 100"})
    page.keyboard.press("Tab")
    page.keyboard.type("MPW.meter.over-100")
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Meter size, row 4")).to_be_focused()
    page.keyboard.type("over 50 upto 100")
    page.keyboard.press("Tab")
    page.keyboard.type("MPW.meter.100")
    page.get_by_label("Add any new reference as a rate").check()
    press(page, "Save")
    expect(page.get_by_label("Meter size, row 4")).to_have_accessible_description(re.compile("not a test of a number"))
    fill(page, {"Meter size, row 4": "over 50 up to 100"})
    page.get_by_role("button", name="Move up row 4").click()
    expect(page.get_by_label("Answer, row 3")).to_have_value("MPW.meter.100")
    press(page, "Save")
    follow(page, "Rates", "MPW.meter.over-50", "Remove")
    press(page, "Remove this rate")


def enter_the_prices(page):
    follow(page, "MPW.fixed")
    page.locator("#id_unit").fill("day")
    press(page, "Save")
    fill(page, {f"Amount of {ref}": amount for ref, amount in PRICES.items()})
    press(page, "Save the amounts")
    follow(page, "Checks")
    shows(page, "Every check passes", "There are none.")


def register_and_read(page, retailer):
    page.goto("/supply-points/new/")
    page.get_by_label("Serial number").fill("22M0001")
    page.get_by_role("textbox", name="SPID", exact=True).fill(SPID)
    page.get_by_label("Retailer").select_option(label=retailer.name)
    fill(page, {"Name of the premises": "Drove Nursery", "Address": "2 Drove", "Postcode": "ZZ3 3ZY"})
    fill(page, {"Charged from": "2022-06-01", "Size (mm)": "25"})
    page.get_by_label("First read").fill("0")
    press(page, "Add the supply point")
    page.goto(f"/supply-points/{SPID}/reads/new/")
    fill(page, {"Date": "2022-07-01", "Read": "90"})
    press(page, "Record the read")


def pounds(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def test_a_new_wholesaler_goes_from_nothing_to_a_published_year_and_its_first_invoice(page_for, retailer, time_machine):
    time_machine.move_to(london("2022-07-05 09:00"))
    add_the_wholesaler_and_its_people(page_for(User.objects.create_superuser("operator@example.com", name="Operator")))
    analyst, approver, desk, finance = (page_for(User.objects.get(email=f"{name}@fenland.example")) for name in PEOPLE)

    draft_the_year(analyst)
    add_a_meter_size_by_keyboard(analyst)
    enter_the_prices(analyst)
    follow(analyst, "Go on to publish")
    press(analyst, "Send for approval")
    approver.goto("/")
    follow(approver, "Fenland Water wholesale charges 2022/23", "Review for approval")
    press(approver, "Approve and publish")
    shows(approver, "Published by Fenland approver")

    register_and_read(desk, retailer)
    finance.goto("/runs/")
    finance.get_by_label("Month", exact=True).fill("2022-06")
    press(finance, "Run the month")
    run_jobs()
    finance.goto("/month-end/?month=2022-06")
    press(finance, "Approve and issue")
    finance.goto("/")  # The month's page reloads itself when its job ends.
    run_jobs()
    follow(finance, "Invoices")
    finance.locator("tbody a").first.click()

    # Summer starts halfway through June, so each season has 15 days and 45 m³, and lines of its own.
    price = {ref: Decimal(amount) for ref, amount in PRICES.items()}
    fixed = pounds(price["MPW.meter.50"] * 15 / 365) + pounds(price["MPW.fixed"] * 15)
    net = 2 * fixed + pounds(45 * price["MPW.volume.winter"]) + pounds(45 * price["MPW.volume.summer"])
    vat = pounds(net / 5)
    shows(finance, "Fenland Water", retailer.name, "Clause 4.2", f"£{net}", f"£{vat}", f"£{net + vat}")

    follow(finance, "Schedules of charges", "Fenland Water wholesale charges 2022/23", "Terms and bands")
    shows(finance, "1 April 2022 to 15 June 2022 and 1 October 2022 to 31 March 2023")
    finance.goto(f"/supply-points/{SPID}/charges/")
    shows(finance, "for 15 days", "for 15 of 365 days")
