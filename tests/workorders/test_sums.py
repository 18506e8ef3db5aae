"""A request's three sums, on its page and in the API."""

from tests.fixtures.billing import credit, issue
from tests.fixtures.pages import words_of
from tests.fixtures.parties import api_for, client_for


def sums_for(user, order):
    return api_for(user).get(f"/api/v1/requests/{order.reference}/").json()["sums"]


def test_a_request_that_is_not_charged_has_no_sums(submitted_request, retailer_user):
    assert sums_for(retailer_user, submitted_request) is None


def test_a_request_shows_what_is_due_conceded_and_billed(priced_request, retailer_user, finance_user):
    assert sums_for(retailer_user, priced_request)["not_yet_invoiced"] == "233.00"
    invoice = issue(priced_request.wholesaler, priced_request.retailer)
    given = credit(invoice, 2100)

    sums = sums_for(retailer_user, priced_request)

    assert [sums[name] for name in ("due", "conceded", "billed")] == ["233.00", "21.00", "212.00"]
    assert [(each["number"], each["net"]) for each in sums["documents"]] == [
        (invoice.number, "233.00"),
        (given.credit_note.number, "-21.00"),
    ]
    page = client_for(finance_user).get(priced_request.get_absolute_url())
    assert "Total, before VAT £233.00 £21.00 £212.00" in words_of(page)
    assert [each.get_absolute_url() in page.text for each in (invoice, given, given.credit_note)] == [True] * 3
