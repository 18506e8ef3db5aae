"""The shortest forms of histories in which Sluice and the model disagreed."""

from datetime import date

import pytest

from portal.core.errors import RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for
from tests.fixtures.requests import B7_FACTS, accepted, complete, london, submit
from tests.fixtures.supply import read_meter
from tests.workorders.test_stops import settled, switch
from workorders import operations

pytestmark = pytest.mark.usefixtures("affinity_year")

NOW = london("2022-06-10 09:00")
BY = {"text": "It was wrong", "actor": None, "now": NOW}
UPHELD, INLINE = {"finding": "upheld"}, {"meter_type": "inline"}
EXCHANGED = {"new_meter_serial": "M2", "closing_read": 900}


def accepted_reads(point):
    return list(point.meters.get(serial="0000001").reads.accepted().values_list("value", flat=True))


def bands(point):
    return [(each.starts.day, each.services["metered-water"]["band"]) for each in point.periods.all()][1:]


def change_band(point, *changes):
    orders = [accepted(point, "H5", {"band": band, "effective_on": f"2022-06-{day}"}) for day, band in changes]
    return [complete(order, UPHELD, now=NOW) for order in orders]


def test_after_an_exchange_on_the_day_of_a_switch_each_retailer_sees_only_its_own_meters_read(
    metered_point, retailer_user, other_retailer_user
):
    complete(accepted(metered_point, "B7"), EXCHANGED, now=NOW)
    switch(metered_point, other_retailer_user.retailer)
    for user, serial in ((retailer_user, "0000001"), (other_retailer_user, "M2")):
        assert [each["meter_serial"] for each in api_for(user).get("/api/v1/reads/").data["results"]] == [serial]


def test_a_backdated_switch_hides_the_meter_that_a_request_was_pointed_at(metered_point, retailer_user, other_retailer):
    order = accepted(metered_point, "B3", INLINE)
    complete(accepted(metered_point, "B7"), EXCHANGED, now=NOW)
    operations.choose_meter(order=order, serial="M2", **BY)
    switch(metered_point, other_retailer, "2022-06-09")
    run_jobs(now=NOW)
    assert "meter M2" not in api_for(retailer_user).get(f"/api/v1/requests/{order}/events/").text


def test_a_backdated_switch_hides_the_amended_reads_of_work_that_left_the_register(
    metered_point, retailer_user, other_retailer
):
    order = complete(accepted(metered_point, "B7"), EXCHANGED, now=NOW, update_supply_point=False)
    operations.amend_completion(order=order, facts={"closing_read": 905}, **BY)
    switch(metered_point, other_retailer, "2022-06-09")
    run_jobs(now=NOW)
    assert "905 m³" not in api_for(retailer_user).get(f"/api/v1/requests/{order}/events/").text


def test_once_its_meter_is_taken_away_a_site_can_have_one_installed_and_none_exchanged(metered_point):
    complete(accepted(metered_point, "B3", INLINE), {"finding": "faulty", "meter_tested": "taken_away"})
    with pytest.raises(RefusalError, match="has no meter"):
        submit(metered_point, "B7", now=NOW)
    complete(accepted(metered_point, "B1", now=NOW))
    assert metered_point.meters.get(removed_on=None).serial == "NEW-001"


def test_amending_a_serial_leaves_a_read_that_has_been_corrected_since(metered_point):
    order = complete(accepted(metered_point, "B7"), EXCHANGED, now=NOW)
    read_meter(metered_point.meters.get(serial="0000001"), {"2022-06-10": 905})
    operations.amend_completion(order=order, facts={"new_meter_serial": "M9"}, **BY)
    assert accepted_reads(metered_point) == [905]


def test_a_read_that_was_undone_does_not_come_back_when_its_correction_is(metered_point):
    found = [{"finding": "working", "closing_read": read} for read in (900, 905)]
    for order in [complete(accepted(metered_point, "B5", B7_FACTS), each, now=NOW) for each in found]:
        operations.undo_completion(order=order, **BY)
    assert accepted_reads(metered_point) == []


def test_amending_the_date_of_a_decision_leaves_a_later_one(metered_point):
    first, _ = change_band(metered_point, (20, "3-50"), (20, "50+"))
    operations.amend_completion(order=first, completed_on=date(2022, 6, 9), **BY)
    assert bands(metered_point) == [(20, "50+")]


def test_a_disconnection_asked_for_when_a_switch_is_already_due_is_stopped(metered_point, other_retailer):
    switch(metered_point, other_retailer, "2022-06-20")
    assert "changed retailer" in settled(submit(metered_point, "I5")).stop_reason


def test_amending_the_date_of_work_that_was_completed_twice_moves_the_work(metered_point):
    order = complete(accepted(metered_point, "B7"), EXCHANGED)
    operations.reopen_request(order=order, **BY)
    operations.amend_completion(order=complete(order, {}, now=NOW), completed_on=date(2022, 6, 9), **BY)
    assert metered_point.meters.get(serial="M2").fitted_on == date(2022, 6, 9)


def test_settling_for_the_request_takes_back_a_size_that_a_c1_gave(metered_point):
    complete(accepted(metered_point, "C1", {"desktop": True}), {"finding": "data_wrong", "correct_size_mm": 20})
    order = accepted(metered_point, "B3", INLINE | {"meter_size_mm": 15}, now=NOW)
    operations.settle_discrepancy(order=order, right="request", **BY)
    assert metered_point.meters.get().size_mm == 15


@pytest.mark.parametrize(
    ("changes", "undone", "left"),
    [
        pytest.param([(20, "50+"), (15, "50+")], [1], [(20, "50+")]),
        ([(20, "50+"), (15, "3-50")], [0], [(15, "3-50")]),
        ([(15, "3-50"), (20, "50+")], [0, 1], []),
    ],
)
def test_undoing_changes_of_band_leaves_just_the_others(metered_point, changes, undone, left):
    orders = change_band(metered_point, *changes)
    for position in undone:
        operations.undo_completion(order=orders[position], **BY)
    assert bands(metered_point) == left
