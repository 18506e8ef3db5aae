from playwright.sync_api import expect

from tests.fixtures.browser import accessibility_faults
from tests.fixtures.tariffs import publish_shipped


def test_a_retailer_finds_a_service_and_sees_its_price_change_as_they_answer(page_for, retailer_user, thames_year):
    page = page_for(retailer_user)
    page.goto("/schedules/")
    page.get_by_role("link", name=str(thames_year), exact=True).click()
    page.get_by_label("Search the rates and services").fill("B7")
    page.get_by_role("link", name="Work out a price").click()

    price = page.locator("#result .figure")
    page.get_by_label("Where the meter goes").select_option("internal")
    page.get_by_label("Meter size").press_sequentially("25")
    expect(price).to_have_text("£267.00")
    page.get_by_label("The survey is a separate visit").check()
    page.get_by_label("The survey is out of hours").check()
    expect(price).to_have_text("£330.00")
    assert accessibility_faults(page) == []

    page.reload()
    expect(price).to_have_text("£330.00")


def test_a_new_appointees_customers_are_listed_and_their_rate_is_printed(page_for, retailer_user):
    publish_shipped("bristol/2023-24")
    page = page_for(retailer_user)
    page.goto("/calculators/")
    page.get_by_role("link", name="New appointees").click()
    page.get_by_role("link", name="Bulk supply rate").click()
    for row, (band, count) in enumerate([("F", "1"), ("G", "10"), ("household", "89")], start=1):
        page.get_by_label(f"Tariff band, row {row}").select_option(band)
        page.get_by_label(f"How many, row {row}").press_sequentially(count)
    expect(page.locator("#result")).to_contain_text("£1.2104")

    page.get_by_role("link", name="Printable quotation").click()
    page.get_by_label("Prepared for").fill("Mill Networks")
    expect(page.locator("#sheet")).to_contain_text("Mill Networks")
    assert accessibility_faults(page) == []
    page.emulate_media(media="print")
    expect(page.get_by_label("Prepared for")).to_be_hidden()
    expect(page.locator("#sheet")).to_contain_text("£1.2104")
