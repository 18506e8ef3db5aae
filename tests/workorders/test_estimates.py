"""What the pages offer, and say that it will cost, before there is a price."""

import pytest
import time_machine
from django.urls import reverse
from django.utils.html import strip_tags

from charges.tariffs.queries import compiled
from tests.fixtures.requests import SUBMITTED, accepted, complete, london, visit
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import publish_shipped
from workorders import operations
from workorders.models import WorkOrder
from workorders.pricing.rates import work_rates
from workorders.queries.estimates import estimates

PLAINLY = (
    "Estimate: £0.00 to £572.00",
    "£572.00 if the meter is accurate",
    "A separate survey visit adds up to £121.00.",
    "£0.00 if the meter is faulty",
)


@pytest.fixture
def words(client):
    def read(user, url, **query):
        client.force_login(user)
        return " ".join(strip_tags(client.get(url, query).text).split())

    return read


def test_a_b3_reads_the_same_before_and_after_it_is_submitted(current_year, wholesaler, retailer, retailer_user, words):
    point = make_supply_point(wholesaler, retailer, size_mm=25)
    before = words(retailer_user, reverse("workorders:new", args=[point.spid, "B3"]), meter_type="inline")
    order = accepted(point, "B3", {"meter_size_mm": 25, "meter_type": "inline"})

    for sentence in PLAINLY:
        assert sentence in before
        assert sentence in words(retailer_user, order.get_absolute_url())


def test_once_a_survey_is_made_the_estimate_has_one_figure_for_a_finding(accepted_request, retailer_user, words):
    visit(accepted_request, "2022-06-10 10:00", "survey")
    page = words(retailer_user, accepted_request.get_absolute_url())

    assert "£233.00 if the meter was installed" in page
    assert "A separate survey visit adds" not in page


def test_completing_a_b1_prices_the_finding_that_the_form_starts_with(accepted_request, desk_user, words):
    page = words(desk_user, reverse("workorders:complete", args=[accepted_request.reference]))
    assert "Total, before VAT £112.00" in page
    assert "if a meter is impractical" not in page


@pytest.mark.parametrize(
    ("key", "work", "supply"),
    [
        ("affinity/2022-23", {"Surveys", "Fire hydrants"}, {"Central region", "Special agreements"}),
        ("thames/2020-21", {"Testing a meter", "Data services"}, {"Metered water", "Metered wastewater"}),
        ("bristol/2023-24", {"Metering", "Other services"}, {"Measured water", "Bulk supply to new appointees"}),
    ],
)
def test_charges_for_the_water_itself_are_not_offered_as_items_of_work(db, key, work, supply):
    tariff = compiled(publish_shipped(key))
    offered = {rate.group for rate in work_rates(tariff)}

    assert work <= offered
    assert supply <= {rate.group for rate in tariff.rates.values()} - offered


@pytest.mark.parametrize("move", ["cancel-visit", "cancel"])
@pytest.mark.parametrize(("now", "is_warned"), [("2022-06-10 10:00", False), ("2022-06-10 10:01", True)])
def test_a_retailer_is_told_the_cost_of_cancelling_late(accepted_request, retailer_user, words, move, now, is_warned):
    saturday = {"starts_at": london("2022-06-11 10:00"), "time_requested": True}
    operations.book_visit(order=accepted_request, purpose="work", **saturday, actor=None, now=SUBMITTED)
    with time_machine.travel(london(now), tick=False):
        page = words(retailer_user, reverse(f"workorders:{move}", args=[accepted_request.reference]))

    assert "Go back" in page
    assert ("You will be charged for an aborted visit: £242.00 before VAT." in page) is is_warned


def test_a_second_accuracy_test_is_ruled_out_before_any_question(thames_year, retailer, retailer_user, words):
    point = make_supply_point(thames_year.wholesaler, retailer, {"metered-water": {"band": "0-20"}})
    order = accepted(point, "B3", {"fitting": "existing_box"}, now=london("2020-06-10 09:00"))
    complete(order, {"finding": "accurate"})

    with time_machine.travel(london("2020-07-01 09:00")):
        assert "again from 10 September 2020" in words(retailer_user, reverse("workorders:choose", args=[point.spid]))


def test_the_final_notice_is_not_called_optional(current_year, metered_point, retailer_user, words):
    page = words(retailer_user, reverse("workorders:new", args=[metered_point.spid, "I1"]))
    assert "A copy of the final notice PDF" in page


def test_a_request_that_is_not_upheld_shows_no_saving(affinity_year, metered_point, desk_user, words):
    url = reverse("workorders:complete", args=[accepted(metered_point, "H5", {"band": "3-50"}).reference])
    assert "Effect on a year" in words(desk_user, url, finding="upheld")
    assert "Effect on a year" not in words(desk_user, url, finding="not_upheld")


@pytest.mark.parametrize(
    ("changes", "nets"),
    [({}, [121]), ({"submitted_at": london("2023-04-01 09:00")}, []), ({"service": "withdrawn"}, [])],
    ids=["offered", "no tariff in force", "not in the tariff"],
)
def test_only_a_service_of_the_tariff_in_force_has_an_estimate(affinity_year, metered_point, changes, nets):
    order = accepted(metered_point, "survey")
    WorkOrder.objects.update(**changes)
    order.refresh_from_db()

    assert [each.result.net for each in estimates(order)] == nets
