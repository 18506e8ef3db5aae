"""What is typed means the same on a page, by API and in a file."""

import pytest
from django.urls import reverse

from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import ACCESS, B1_FACTS
from workorders.models import WorkOrder

pytestmark = pytest.mark.usefixtures("june_2022")

AMOUNTS = [("4,50", []), ("4.505", []), ("4.50", [450]), ("£1,200", [120_000])]
QUOTATION = {"scope": "Dig", "valid_until": "2022-07-01"}


def by_page(user, order, slug, data):
    return client_for(user).post(reverse(f"workorders:{slug}", args=[order.reference]), data).status_code == 302


def by_api(user, order, slug, data):
    return api_for(user).post(f"/api/v1/requests/{order}/{slug}/", data).status_code == 200


@pytest.mark.parametrize("send", [by_page, by_api])
@pytest.mark.parametrize(("typed", "pence"), AMOUNTS)
def test_a_manual_charge_is_what_was_typed_or_is_refused(accepted_request, desk_user, send, typed, pence):
    taken = send(desk_user, accepted_request, "adjust", {"kind": "charge", "amount": typed, "reason": "Parking"})
    assert (taken, [each.amount_pence for each in accepted_request.adjustments.all()]) == (bool(pence), pence)


@pytest.mark.parametrize("send", [by_page, by_api])
@pytest.mark.parametrize(("typed", "pence"), AMOUNTS)
def test_a_quotations_cost_is_what_was_typed_or_is_refused(accepted_request, desk_user, send, typed, pence):
    rows = {"costs": [{"description": "Plant", "amount": typed}]}
    cost = rows if send is by_api else {"cost_0": "Plant", "amount_0": typed}
    taken = send(desk_user, accepted_request, "quote", QUOTATION | cost)
    assert (taken, [each.net_pence for each in accepted_request.quotations.all()]) == (bool(pence), pence)


@pytest.mark.parametrize(("typed", "pence"), [("", [11200]), ("2", [22400]), ("0", []), ("1,5", [])])
def test_only_a_blank_quantity_counts_as_one(accepted_request, desk_user, typed, pence):
    by_page(desk_user, accepted_request, "quote", QUOTATION | {"standard_0": "2.02", "quantity_0": typed})
    assert [each.net_pence for each in accepted_request.quotations.all()] == pence


def test_a_size_may_carry_its_unit_on_the_page_and_by_api(unmeasured_point, retailer_user):
    facts, spid = {**B1_FACTS, "meter_size_mm": "15mm"}, unmeasured_point.spid
    client_for(retailer_user).post(reverse("workorders:new", args=[spid, "B1"]), facts | ACCESS)
    api_for(retailer_user).post("/api/v1/requests/", {"spid": spid.lower(), "service": "B1", "facts": facts})
    assert [order.facts["meter_size_mm"] for order in WorkOrder.objects.all()] == ["15", "15"]


def test_a_visit_in_an_impossible_year_is_told_the_years_allowed(accepted_request, desk_user):
    body = {"purpose": "work", "starts_at": "0022-06-10T10:00:00Z"}
    error = api_for(desk_user).post(f"/api/v1/requests/{accepted_request}/book-visit/", body).json()["error"]
    assert (error["code"], error["fields"]) == ("invalid", {"starts_at": ["Enter a year from 1990 to 2200."]})
