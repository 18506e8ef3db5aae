from playwright.sync_api import expect

from tests.fixtures.browser import accessibility_faults


def test_the_desk_adds_a_supply_point_as_the_questions_follow_its_answers(page_for, affinity_year, desk_user, retailer):
    page = page_for(desk_user)
    page.goto("/supply-points/new/")
    page.get_by_role("textbox", name="SPID", exact=True).fill("3999001046W14")
    page.get_by_label("Retailer").select_option(label=retailer.name)
    page.get_by_label("Name of the premises").fill("Riverside Garden Centre")
    page.get_by_label("Address").fill("5 High Street")
    page.get_by_label("Postcode", exact=True).fill("zz9 9zz")

    page.get_by_label("Service", exact=True).select_option("unmeasured-water")
    expect(page.get_by_label("Serial number")).to_have_count(0)
    page.get_by_label("Region").select_option("east")
    expect(page.get_by_label("Charging area")).to_have_count(0)
    page.get_by_label("Rateable value").fill("£2,234")
    page.get_by_role("button", name="Add the supply point").click()

    expect(page.get_by_text("3999001046W14 is registered.")).to_be_visible()
    expect(page.get_by_role("definition").filter(has_text="234")).to_be_visible()
    assert accessibility_faults(page) == []
