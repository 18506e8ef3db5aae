import pytest

from tests.charges.tariffs.management.test_price_command import JOB
from tests.fixtures.parties import api_for


def test_a_retailer_prices_a_case(moorside_year, retailer_user):
    result = api_for(retailer_user).post("/api/v1/prices/", JOB).json()

    assert (result["id"], result["status"], result["net"]) == ("a", "priced", "95.50")


def test_a_case_with_no_price_is_an_answer_and_not_an_error(moorside_year, retailer_user):
    response = api_for(retailer_user).post("/api/v1/prices/", JOB | {"facts": {}})

    assert (response.status_code, response.json()["status"]) == (200, "invalid")


def test_misspelt_facts_are_not_passed_over(moorside_year, retailer_user):
    case = {"tariff": JOB["tariff"], "service": JOB["service"], "fact": JOB["facts"]}

    result = api_for(retailer_user).post("/api/v1/prices/", case).json()

    assert result["message"] == "There is no key called “fact”. Did you mean “facts”?"


def test_a_key_replays_its_own_case_and_no_other(moorside_year, retailer_user):
    api, key = api_for(retailer_user), {"Idempotency-Key": "first"}

    first, again = (api.post("/api/v1/prices/", JOB, headers=key) for _ in range(2))

    assert again.json() == first.json()
    assert api.post("/api/v1/prices/", JOB | {"id": "b"}, headers=key).status_code == 422


def test_a_body_that_is_not_an_object_is_an_error(retailer_user):
    assert api_for(retailer_user).post("/api/v1/prices/", [JOB]).json()["error"]["code"] == "invalid"


def test_staff_see_only_their_own_wholesalers_tariffs(moorside_year, desk_user):
    api = api_for(desk_user)

    assert api.post("/api/v1/prices/", JOB).json()["status"] == "invalid"
    assert api.get("/api/v1/tariff-years/").json()["results"] == []
    assert api.get(f"/api/v1/tariff-years/{moorside_year.pk}/rates/").status_code == 404


@pytest.mark.parametrize("part", ["", "rates/", "services/"])
def test_a_draft_is_not_in_the_api(moorside_draft, retailer_user, part):
    assert api_for(retailer_user).get(f"/api/v1/tariff-years/{moorside_draft.pk}/{part}").status_code == 404


def test_years_rates_and_services_can_be_read(moorside_year, retailer_user):
    api, year = api_for(retailer_user), f"/api/v1/tariff-years/{moorside_year.pk}/"

    years = api.get("/api/v1/tariff-years/", {"wholesaler": "moorside", "covers": "2031-06-01"}).json()["results"]
    rates = api.get(f"{year}rates/", {"q": "water", "group": "Water"}).json()["results"]
    services = api.get(f"{year}services/").json()["results"]

    assert [each["tariff"] for each in years] == ["moorside/2031-32"]
    assert [rate["amount"] for rate in rates] == ["1.2500", "0.9957", None]
    assert "The site is on open moorland" in [fact["label"] for fact in services[0]["facts"]]


@pytest.mark.parametrize(("part", "queries"), [("rates", 2), ("services", 3)])
def test_a_list_makes_a_fixed_number_of_queries(affinity_year, retailer_user, django_assert_num_queries, part, queries):
    api, url = api_for(retailer_user), f"/api/v1/tariff-years/{affinity_year.pk}/{part}/"
    api.get(url)

    with django_assert_num_queries(queries):
        assert len(api.get(url).json()["results"]) > 20
