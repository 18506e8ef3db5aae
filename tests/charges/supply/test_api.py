import pytest
from django.urls import reverse

from charges.supply.models import SupplyPoint
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for

pytestmark = pytest.mark.usefixtures("affinity_year")
SPID = "3999001003W15"
REGISTRATION = {
    "spid": SPID,
    "retailer": "brook",
    "day": "2022-04-01",
    "name": "Café Olé",
    "address": "1 High Street",
    "postcode": "ZZ9 9ZZ",
    "services": {"metered-water": {"region": "central", "band": "0-3"}},
    "meters": [{"serial": "0043432", "size_mm": 15, "digits": 5}],
}


def post(user, route, *args, **body):
    return api_for(user).post(reverse(f"api:{route}", args=args), body)


def test_a_supply_point_is_registered_read_switched_and_charged(desk_user, finance_user, retailer_user, other_retailer):
    assert post(desk_user, "supply-point-list", **REGISTRATION).status_code == 201
    for day, read in (("2022-06-01", 1200), ("2022-07-01", "1260")):
        assert post(retailer_user, "read-list", spid=SPID, date=day, read=read).json()["status"] == "accepted"
    post(desk_user, "supply-point-changes", SPID, day="2022-07-01", retailer="weir", reason="Switched")

    run = post(finance_user, "run-list", month="2022-06").json()
    run_jobs()

    assert api_for(finance_user).get(reverse("api:run-detail", args=[run["id"]])).json()["net"] == "61.12"
    seen = api_for(retailer_user).get(reverse("api:supply-point-detail", args=[SPID])).json()
    assert [(period["retailer"], period["last_day"]) for period in seen["history"]] == [("brook", "2022-06-30")]


def test_a_meter_is_exchanged_and_a_doubtful_read_reviewed(desk_user, metered_point):
    new_meter = {"serial": "B", "digits": 4, "first_read": 5000}
    new = post(desk_user, "meter-exchange", metered_point.meters.get().pk, day="2022-06-01", new_meter=new_meter).json()
    held = post(desk_user, "read-list", spid=metered_point.spid, date="2022-07-01", read=4990).json()

    assert (new["size_mm"], held["meter_serial"], held["status"]) == (15, "B", "held")
    assert post(desk_user, "read-reject", held["id"]).json()["status"] == "rejected"
    assert post(desk_user, "read-accept", held["id"]).status_code == 409


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"spid": "12"}, "is not a SPID"),
        ({"day": "9999-12-31"}, "not in a year from 1900 to 2199"),
        ({"services": {"metered-water": {"customers": [{"count": 1}]}}}, "not a fact that a service keeps"),
        ({"services": {"metered-water": "0-3"}}, "as an object"),
        ({"meter": {"serial": "A"}, "meters": [{"serail": "A"}]}, "Did you mean"),
        ({"services": {}}, "at least one service"),
        ({"services": {"B1": {}}}, "is not offered"),
        ({"services": {"metered-water": {"regoin": "east"}}}, "Did you mean"),
        ({"services": {"metered-water": {"region": {"a": 1}}}}, "must be text"),
        ({"meters": [{"serial": "A", "digits": 99}]}, "digits must be"),
        ({"meters": [{"serial": "A", "digits": 4, "first_read": 10000}]}, "more than the 4 digits"),
    ],
)
def test_a_faulty_registration_names_its_cause_and_saves_nothing(desk_user, retailer, fault, cause):
    response = post(desk_user, "supply-point-list", **REGISTRATION | fault)

    assert (response.status_code, cause in response.text) == (400, True)
    assert not SupplyPoint.objects.exists()


def test_another_retailers_spid_reads_as_unknown(other_retailer_user, metered_point):
    response = post(other_retailer_user, "read-list", spid=metered_point.spid, date="2022-06-01", read=1)

    assert response.json()["error"]["message"] == f"There is no supply point {metered_point.spid}."
