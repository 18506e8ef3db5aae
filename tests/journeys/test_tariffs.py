"""A charges analyst's year, and a wholesaler that is nothing but a file."""

import json
from io import StringIO

import time_machine
from django.core.management import call_command
from playwright.sync_api import expect

from portal.accounts.models import Wholesaler
from portal.accounts.roles import Role
from tests.fixtures.browser import accessibility_faults
from tests.fixtures.jobs import run_jobs
from tests.fixtures.moorside import MOORSIDE_FILE
from tests.fixtures.parties import make_party, make_user
from tests.fixtures.requests import accepted, charged, complete, london
from tests.fixtures.supply import UNMEASURED, make_supply_point


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role("main").get_by_role(role, name=name, exact=True).click()


def follow(page, *names):
    for name in names:
        press(page, name, "link")


def shows(page, *texts):
    for text in texts:
        expect(page.get_by_role("main")).to_contain_text(text)
    assert accessibility_faults(page) == []


def set_finding_of_the_charge(page, finding):
    """Changes the finding for which an accuracy test is charged."""
    follow(page, "Services and rules", "B3", "Edit rule 2")
    page.get_by_label("The meter is accurate").set_checked(finding == "accurate")
    page.get_by_label("The meter is faulty").set_checked(finding == "faulty")
    shows(page, f"When finding is “The meter is {finding}”")
    press(page, "Save")


def test_a_year_is_copied_raised_broken_mended_measured_and_published(
    page_for, priced_request, wholesaler, retailer, tariff_admin
):
    analyst = page_for(tariff_admin)
    analyst.goto("/admin/tariffs/tariffyear/")
    follow(analyst, "Affinity Water wholesale charges 2022/23", "Start next year")
    analyst.get_by_label("Uplift (%)").fill("5")
    press(analyst, "Make the draft")
    follow(analyst, "Compare")
    shows(analyst, "£121.00£127.05", "+5.0%")

    set_finding_of_the_charge(analyst, "faulty")
    follow(analyst, "Overview", "Publish")
    shows(analyst, "This cannot be published until its checks pass")
    expect(analyst.get_by_role("button", name="Send for approval")).to_have_count(0)
    follow(analyst, "See the checks")
    shows(analyst, "Service B3: No rule gives a price, a quotation or a refusal")

    set_finding_of_the_charge(analyst, "accurate")
    follow(analyst, "Checks")
    shows(analyst, "£233.00£244.65")
    analyst.get_by_label("Tick every example").check()
    press(analyst, "Confirm the ticked examples")
    shows(analyst, "Every check passes")

    follow(analyst, "Impact")
    press(analyst, "Measure the impact")
    expect(analyst.get_by_role("progressbar")).to_be_visible()
    run_jobs()
    shows(analyst, "Brook Retail (specimen)", "Install a meter", "+£11.65")
    expect(analyst.get_by_role("img", name="The change by retailer")).to_be_visible()

    follow(analyst, "Overview", "Publish")
    press(analyst, "Send for approval")
    approver = page_for(make_user(wholesaler, Role.TARIFF_ADMIN, name="Second Analyst"))
    approver.goto(analyst.url)
    follow(approver, "Review for approval")
    press(approver, "Approve and publish")
    shows(approver, "Published by Second Analyst")

    # Both are finished in April. The second is submitted on 1 April in London, though not yet by UTC.
    for submitted, pence in (("2023-03-31 22:30+00:00", 11200), ("2023-03-31 23:30+00:00", 11760)):
        order = accepted(make_supply_point(wholesaler, retailer, UNMEASURED), now=london(submitted))
        assert complete(order, now=london("2023-04-05 10:00")).net_pence == pence


def test_a_rule_is_written_from_choices_and_rates_are_typed_down_the_grid(page_for, moorside_draft, analyst):
    page = page_for(analyst)
    page.goto(f"/admin/tariffs/tariffyear/{moorside_draft.pk}/rates/")
    page.get_by_label("Amount of 7.01", exact=True).fill("100")
    page.keyboard.press("Enter")
    page.keyboard.type("30")
    press(page, "Save the amounts")
    shows(page, "2 rates changed")

    follow(page, "Services and rules", "B1", "Add a rule")
    page.get_by_label("Fact, row 1").first.select_option(label="Meter type")
    page.get_by_label("Electromagnetic").check()
    page.get_by_label("Then").select_option(label="Require a quotation")
    expect(page.get_by_label("Rate or table")).to_have_count(0)
    page.get_by_label("Reason").fill("It needs power.")
    press(page, "Save")

    shows(page, "When meter type is “Electromagnetic”, require a quotation: “It needs power.”")


def test_a_fourth_wholesaler_needs_one_file_to_take_a_request_to_an_invoice(retailer):
    """The file was written from docs/writing-a-tariff.md alone."""
    call_command("load_tariffs", MOORSIDE_FILE.with_name("heathland-2022-23.yaml"), verbosity=0)
    heathland = make_party(Wholesaler, "heathland", "Heathland Water (specimen)")
    point = make_supply_point(heathland, retailer, {"metered-water": {}}, size_mm=20)
    facts = {"fitting": "external_private", "remote_site": True, "track_km": "6.5"}
    order = accepted(point, "B3", facts, now=london("2022-06-08 10:00"))

    complete(order, {"finding": "accurate"})
    with time_machine.travel(london("2022-07-07 09:00")):
        call_command("invoice", "--wholesaler=heathland", "--month=2022-06", stdout=(out := StringIO()))

    # Travel is (6.5 - 2) km at £3.35, or £15.075. VAT is 20% of £127.68, or £25.536.
    invoice = json.loads(out.getvalue())
    assert charged(order) == [("T2", 11260), ("track", 1508)]
    assert [invoice[key] for key in ("retailer", "net", "vat", "gross")] == ["brook", "127.68", "25.54", "153.22"]


def test_what_is_typed_and_pressed_while_a_grid_is_drawn_again_is_not_lost(page_for, moorside_draft, analyst):
    page, held = page_for(analyst), []
    page.goto(f"/admin/tariffs/tariffyear/{moorside_draft.pk}/rates/")
    follow(page, "Services and rules", "Bands")
    page.get_by_role("link", name="Edit the bands").click()
    rows = page.locator(".cells tbody tr")
    before = rows.count()
    page.route(page.url, lambda route: held.append(route), times=1)

    page.get_by_role("button", name="Add a row", exact=True).click()
    rows.first.locator("input[name$=label]").fill("Typed meanwhile")
    page.get_by_role("button", name="Add a row", exact=True).click()
    held[0].continue_()

    expect(rows).to_have_count(before + 2)
    expect(rows.first.locator("input[name$=label]")).to_have_value("Typed meanwhile")
