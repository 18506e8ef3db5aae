"""A wrong read is queried and corrected, and a credit is given for something else."""

from playwright.sync_api import expect

from charges.supply.operations import recharge_waiting
from tests.fixtures.billing import issue
from tests.fixtures.browser import press
from tests.fixtures.supply import LATER, read_meter, run_month
from tests.fixtures.tariffs import publish_correction


def test_a_query_is_put_right_by_a_corrected_read_and_goodwill_stands_on_top(
    page_for, wholesaler, retailer, affinity_year, volume_ref, metered_point, retailer_user, finance_user
):
    publish_correction(affinity_year, {volume_ref: "2"})
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 100})
    run_month(wholesaler)
    invoice = issue(wholesaler, retailer, kind="primary")
    line = invoice.lines.get(explanation__ref=volume_ref)
    brook, finance = page_for(retailer_user), page_for(finance_user)

    brook.goto(invoice.get_absolute_url())
    press(brook, f"Query line {line.position}", "link")
    brook.get_by_label("What do you think is wrong?").fill("The meter read 80, and not 100.")
    brook.get_by_label("Amount that you dispute").fill("40")
    press(brook, "Send the query")

    finance.goto(brook.url)
    expect(finance.locator("#preview")).to_contain_text("£48.00")
    finance.get_by_label("the amount to credit").fill("10")
    expect(finance.locator("#preview")).to_contain_text("£12.00")
    press(finance, "the supply point's page", "link")
    press(finance, "Add a read", "link")
    finance.get_by_label("Date").fill("2022-07-01")
    finance.get_by_role("textbox", name="Read").fill("80")
    press(finance, "Record the read")
    recharge_waiting(wholesaler=wholesaler, now=LATER)

    finance.goto(brook.url)
    expect(finance.get_by_role("main")).to_contain_text("A correction has already met this query")
    finance.get_by_label("Uphold it").check()
    finance.get_by_label("Answer to the retailer").fill("We have corrected the read.")
    press(finance, "Send the decision")
    brook.reload()
    expect(brook.get_by_role("heading", level=1)).to_contain_text("Upheld: put right by a correction")

    finance.goto(invoice.get_absolute_url())
    press(finance, f"Credit line {line.position}", "link")
    finance.get_by_label("Goodwill").check()
    finance.get_by_label("Amount to credit").fill("10")
    finance.get_by_label("Reason").fill("For your trouble.")
    press(finance, "See what it will do")
    expect(finance.get_by_role("main")).to_contain_text("£12.00")
    press(finance, "Give the credit")
    expect(finance.get_by_role("main")).to_contain_text("AFF-CN-000001 has been issued")

    brook.goto(metered_point.get_absolute_url())
    press(brook, "June 2022", "link")
    sums = brook.get_by_role("row").filter(has=brook.get_by_role("rowheader", name=line.explanation.description))
    expect(sums.get_by_role("cell")).to_contain_text(["£160.00", "£10.00", "£150.00"])
