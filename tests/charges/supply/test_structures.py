"""Seasons, yearly blocks, sites, trade effluent and flagged reads, in the monthly run."""

from datetime import date
from decimal import Decimal

import pytest

from charges.supply import operations
from charges.supply.models import ReadStatus
from charges.supply.operations import NewMeter
from charges.supply.queries import what_if
from portal.core.errors import RefusalError
from tests.charges.supply.helpers import BY, june
from tests.charges.supply.market import AUGUST, JULY, charged, publish_round_prices, sewerage_point, water_point
from tests.fixtures.supply import JUNE, read_meter, run_month

SITE = {"name": "Works", "address": "1 Mill Lane"}


@pytest.fixture(autouse=True)
def round_prices(wholesaler):
    return publish_round_prices(wholesaler)


def test_each_season_takes_the_volume_that_the_reads_give_its_days(wholesaler, retailer):
    point = water_point(wholesaler, retailer, facts={"plan": "seasonal"})
    read_meter(point, {JUNE: 0, june(21): 20, JULY: 120})
    run_month(wholesaler)
    assert charged(point) == {"small": 30, "water": 20, "peak": 300}


def test_a_free_allowance_is_used_once_through_a_switch_and_a_correction(wholesaler, retailer, other_retailer):
    point = water_point(wholesaler, retailer, 60, facts={"plan": "allowance"})
    read_meter(point, {AUGUST: 150})
    operations.change_supply_point(supply_point=point, day=JULY, retailer=other_retailer, **BY)
    for month in (JULY, JUNE):
        run_month(wholesaler, month)
    assert (charged(point), charged(point, JULY)) == ({"small": 30}, {"small": 31, "water": 50})
    operations.grant_allowance(
        supply_point=point, first_day=JUNE, last_day=june(9), volume_m3=Decimal(20), reason="A leak", **BY
    )
    assert charged(point, JULY)["water"] == 30
    read_meter(point, {JULY: 140})
    assert (charged(point)["water"], charged(point, JULY)["water"]) == (20, 10)


def test_a_yearly_block_leaves_out_the_year_before(wholesaler, retailer):
    point = water_point(wholesaler, retailer, facts={"plan": "allowance"}, day=date(2022, 3, 1))
    read_meter(point, {"2022-03-01": 0, "2022-04-01": 500, JUNE: 590, JULY: 620})
    run_month(wholesaler)
    assert charged(point)["water"] == 20


def test_one_supply_point_pays_for_the_site_and_another_takes_over_when_it_cannot(wholesaler, retailer, other_retailer):
    small = water_point(wholesaler, retailer, 0, **SITE)
    first, second = (
        water_point(wholesaler, each, 0, facts={"plan": "large"}, **SITE) for each in (retailer, other_retailer)
    )
    run_month(wholesaler)
    assert [charged(each).get("site") for each in (small, first, second)] == [None, 3000, None]
    operations.change_supply_point(supply_point=first, day=june(21), is_vacant=True, **BY)
    assert [charged(each).get("site") for each in (first, second)] == [2000, 1000]
    elsewhere = {"name": "Annexe", "address": "2 Mill Lane", "postcode": "ZZ9 9ZZ"}
    operations.change_premises(supply_point=second, only_this=True, **elsewhere, **BY)
    assert [charged(each).get("site") for each in (first, second)] == [2000, 3000]


def test_a_sites_charge_that_depends_on_the_meter_is_not_left_to_one_that_pays_none(wholesaler, retailer):
    waters = [water_point(wholesaler, retailer, 0) for _ in range(2)]
    small, large = (
        sewerage_point(wholesaler, retailer, water, {"metered-wastewater": {"plan": plan}}, **SITE)
        for water, plan in zip(waters, ("flat", "large"), strict=True)
    )
    run_month(wholesaler)
    assert [charged(each).get("site") for each in (small, large)] == [None, 3000]


def test_of_two_empty_supply_points_the_one_whose_meter_moved_pays_for_the_site(wholesaler, retailer, settings):
    settings.SLUICE_RUN_CHUNK_SIZE = 1
    still, moving = (
        water_point(wholesaler, retailer, m3, facts={"plan": "large"}, is_vacant=True, **SITE) for m3 in (0, 5)
    )
    run_month(wholesaler)
    assert [charged(each).get("site") for each in (still, moving)] == [None, 3000]
    read_meter(still, {JULY: 1})
    assert [charged(each).get("site") for each in (still, moving)] == [3000, None]


@pytest.mark.parametrize(
    ("facts", "metered_m3", "effluent_m3"),
    [({}, None, 100), ({"effluent_percent": 40}, None, 40), ({"calculated_discharge_m3": 365}, None, 30), ({}, 25, 25)],
)
def test_effluent_comes_off_the_sewerage_volume_and_leaves_its_fixed_charge(
    wholesaler, retailer, facts, metered_m3, effluent_m3
):
    water = water_point(wholesaler, retailer, 100)
    meters = [NewMeter(serial="TE", size_mm=50, service="trade-effluent")] if metered_m3 else []
    point = sewerage_point(
        wholesaler, retailer, water, {"metered-wastewater": {}, "trade-effluent": facts}, meters=meters
    )
    if metered_m3:
        read_meter(point, {JUNE: 0, JULY: metered_m3})
    run_month(wholesaler)
    assert {"foul": 0, **charged(point)} == {"small": 30, "foul": 2 * (100 - effluent_m3), "effluent": 5 * effluent_m3}


def test_a_calculated_discharge_needs_no_meter_at_all(wholesaler, retailer):
    services = {"trade-effluent": {"calculated_discharge_m3": 730}}
    point = sewerage_point(wholesaler, retailer, water_point(wholesaler, retailer, 0), services, paired_spid="")
    run_month(wholesaler)
    assert charged(point) == {"effluent": 300}


def test_an_allowance_reaches_the_sewer_in_the_meters_proportion(wholesaler, retailer):
    point = water_point(wholesaler, retailer, 100, meter={"return_percent": Decimal(50)})
    operations.change_tariff(supply_point=point, day=JUNE, service="metered-wastewater", facts={}, **BY)
    allowance = {
        "supply_point": point,
        "first_day": JUNE,
        "last_day": june(30),
        "reason": "A leak",
        "reference": "R1",
        **BY,
    }
    operations.grant_allowance(volume_m3=Decimal(20), **allowance)
    run_month(wholesaler)
    assert (charged(point)["water"], charged(point)["foul"]) == (80, 80)
    operations.grant_allowance(volume_m3=Decimal(20), services=["metered-wastewater"], **allowance)
    assert (charged(point)["water"], charged(point)["foul"]) == (100, 80)


def test_a_special_agreement_holds_from_its_day(wholesaler, retailer):
    point = water_point(wholesaler, retailer, 300)
    operations.change_tariff(supply_point=point, day=june(11), facts={"special_agreement_percent": "50"}, **BY)
    run_month(wholesaler)
    assert charged(point) == {"small": 20, "water": 200}


@pytest.mark.parametrize(
    ("value", "flags", "status"),
    [
        (10_000, {}, ReadStatus.HELD),
        (10_000, {"rollover": True}, ReadStatus.ACCEPTED),
        (70_000, {"rollover": True}, ReadStatus.HELD),
        (100, {"rollover": False}, ReadStatus.HELD),
    ],
)
def test_a_reads_rollover_flag_is_believed_where_it_can_be_true(wholesaler, retailer, value, flags, status):
    point = water_point(wholesaler, retailer)
    read_meter(point, {JUNE: 99_000 if value == 100 else 60_000})
    read = operations.record_read(meter=point.meters.get(), day=JULY, value=value, **flags, **BY)
    assert (read.status, read.rollover) == (status, flags.get("rollover"))


def test_a_reread_confirms_a_high_use_and_a_rollover_needs_the_digits(wholesaler, retailer):
    meter = water_point(wholesaler, retailer, 10, meter={"digits": None}).meters.get()
    assert operations.record_read(meter=meter, day=AUGUST, value=5000, **BY).status == ReadStatus.HELD
    again = operations.record_read(meter=meter, day=date(2022, 8, 3), value=5010, is_reread=True, method="visual", **BY)
    assert (again.status, again.how_taken) == (ReadStatus.ACCEPTED, "Visual, re-read")
    with pytest.raises(RefusalError, match="needs the number of digits"):
        operations.record_read(meter=meter, day=date(2022, 9, 1), value=5, rollover=True, **BY)


def test_a_years_estimate_takes_effluent_from_its_own_meter(wholesaler, retailer):
    water = water_point(wholesaler, retailer, meter={"yearly_estimate_m3": 1000})
    outfall = NewMeter(serial="TE", service="trade-effluent", yearly_estimate_m3=200)
    point = sewerage_point(
        wholesaler, retailer, water, {"metered-wastewater": {}, "trade-effluent": {}}, meters=[outfall]
    )
    assert what_if(point, day=JULY).before.net == 365 + 2 * 800 + 5 * 200
