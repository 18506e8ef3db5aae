"""Affinity's charges to new appointees. The figures are the document's."""

from decimal import Decimal as D  # noqa: N817

import pytest

from charges.engine import price
from tests.charges.engine.shipped import answers_of, pounds, shipped

KEY = "affinity-nav/2018-19"
cost = answers_of(KEY)
LEAST_FEES = 750 + 750 + 550
# work, smallest and largest main, then the price in a road, a footpath and a verge
WORKS = [
    ("main", 80, 100, 295, 200, 95),
    ("main", 101, 130, 300, 200, 105),
    ("main", 131, 190, 375, 255, 125),
    ("main", 191, 260, 445, 300, 185),
    ("main", 261, 320, 560, 380, 245),
    ("air_valve", 100, 190, 1200, 1010, 850),
    ("air_valve", 191, 320, 2020, 1925, 1885),
    ("sluice_valve", 50, 190, 695, 695, 695),
    ("sluice_valve", 191, 320, 960, 960, 960),
    ("non_return_valve", 50, 130, 720, 720, 720),
    ("non_return_valve", 131, 190, 885, 885, 885),
    ("non_return_valve", 191, 260, 1400, 1400, 1400),
    ("non_return_valve", 261, 320, 2015, 2015, 2015),
    ("inline_hydrant", 50, 190, 975, 905, 835),
    ("inline_hydrant", 191, 320, 1345, 1315, 1305),
    ("end_hydrant", 50, 190, 855, 785, 715),
    ("end_hydrant", 191, 320, 1030, 990, 985),
    ("temporary_hydrant", 50, 190, 425, 425, 425),
    ("temporary_hydrant", 191, 320, 665, 665, 665),
    ("hydrant_removal", 50, 190, 2280, 1665, 1185),
    ("hydrant_removal", 191, 320, 2885, 2230, 1710),
    ("meter", 80, 80, 1595, 1535, 1230),
    ("meter", 100, 100, 1740, 1680, 1340),
    ("meter", 150, 150, 2010, 1935, 1530),
    ("meter", 200, 200, 2310, 2250, 1960),
    ("meter", 250, 250, 2720, 2650, 2325),
    ("connection", 50, 190, 1430, 1380, 1280),
    ("connection", 191, 260, 1845, 1795, 1695),
    ("connection", 261, 320, 2210, 2160, 2060),
]
BARRIER = {80: 15, 101: 20, 131: 25, 191: 30, 261: 35}
UNITS = {"wc": 2, "house_basin": "1.5", "other_basin": 3, "bath": 10, "large_bath": 22, "shower": 3, "sink": 3}
UNITS |= {"large_sink": 5, "spray_tap": "0.5", "bidet": "1.5", "domestic_appliance": 3, "commercial_appliance": 10}
UNITS |= {"other": 3}


@pytest.mark.parametrize(
    ("properties", "fee"),
    [(1, 750), (50, 750), (51, 900), (100, 900), (101, 1050), (200, 1050), (201, 1200), (300, 1200), (301, 1350)],
)
def test_design_and_redesign_fees_count_part_of_a_hundred_as_a_whole(properties, fee):
    assert cost("nav-connection", properties=properties, mains_length_m="2.5") == 750 + fee + 550 + 90
    assert cost("nav-connection", properties=properties, pre_development_report=True) == 375 + fee + 550
    assert cost("nav-redesign", properties=properties, change="minor") == fee * D("0.25")
    assert cost("nav-redesign", properties=properties, change="major") == fee * D("0.8")


@pytest.mark.parametrize("row", WORKS, ids=str)
def test_works_are_priced_by_size_and_surface_and_nine_tenths_is_offset(row):
    work, smallest, largest, *prices = row
    for surface, each in zip(["road", "footpath", "verge"], prices, strict=True):
        for size in (smallest, largest):
            entry = {"work": work, "pipe_size_mm": size, "surface": surface, "extent": 10}
            with_barrier = each + (BARRIER[smallest] if work == "main" else 0)
            fees = LEAST_FEES + (10 * 36 if work == "main" else 0)
            assert cost("nav-connection", works=[entry], soil_report=True) == fees + each
            assert cost("nav-connection", works=[entry]) == fees + with_barrier
            assert cost("nav-connection", nav_works=[entry], soil_report=True) == LEAST_FEES - 9 * each
            assert cost("nav-connection", nav_works=[entry]) == LEAST_FEES - 9 * with_barrier


def test_a_listed_main_pays_the_fee_for_its_length_once_and_is_barrier_pipe_unless_the_soil_is_clean():
    main = {"work": "main", "pipe_size_mm": 100, "surface": "road", "extent": 100}

    assert cost("nav-connection", works=[main]) == 8750
    assert cost("nav-connection", works=[main | {"barrier_pipe": True}], mains_length_m=100) == 8750
    assert cost("nav-connection", works=[main | {"barrier_pipe": True}], soil_report=True) == 8750
    assert cost("nav-connection", works=[main | {"extent": 60}, main | {"extent": 40}]) == 8750
    assert cost("nav-connection", works=[main], soil_report=True) == 8750 - 150
    assert cost("nav-connection", works=[main], mains_length_m=110) == 8750 + 360


def test_unlisted_or_exceptional_work_needs_a_quotation_and_third_parties_get_no_offset():
    assert cost("nav-connection", works=[{"work": "main", "pipe_size_mm": 400, "surface": "road"}]) == "quote_required"
    assert cost("nav-connection", exceptional=True) == "quote_required"
    assert cost("nav-connection", third_party_costs=1000, works_cost=1000) == LEAST_FEES + 1000 + 100


@pytest.mark.parametrize(("fitting", "units"), UNITS.items())
def test_a_fitting_counts_for_its_loading_units(fitting, units):
    assert cost("nav-infrastructure", fittings=[{"water_fitting": fitting, "count": 7}]) == pounds(
        7 * D(units) * 375 / 24
    )


@pytest.mark.parametrize(("appliances", "units"), [(1, 24), (8, 24), (9, 27)])
def test_each_house_has_at_least_six_units_of_appliances(appliances, units):
    fittings = [{"water_fitting": "wc", "count": 12}, {"water_fitting": "domestic_appliance", "count": appliances}]
    expected = pounds(2 * 375, D(24 + units) * 375 / 24)
    assert cost("nav-infrastructure", fittings=fittings, houses=4, connections=2) == expected


@pytest.mark.parametrize(
    ("region", "band", "wholesale", "discounted", "fixed"),
    [
        ("central", "household", "0.9540", True, 0),
        ("east", "household", "1.6258", True, 0),
        ("southeast", "household", "1.7301", True, 0),
        ("central", "0-3", "0.9650", True, 0),
        ("central", "3-50", "0.9102", False, 0),
        ("central", "50+", "0.5913", False, "15945.00"),
        ("east", "0-5", "1.6367", True, 0),
        ("east", "5-25", "1.4583", False, 0),
        ("east", "25-50", "1.1218", False, "8412.48"),
        ("east", "50-100", "0.9725", False, "15877.48"),
        ("east", "100+", "0.8402", False, "29107.48"),
        ("southeast", "0-3", "1.7408", True, 0),
        ("southeast", "3-50", "1.6407", False, 0),
        ("southeast", "50+", "1.2212", False, 0),
    ],
)
def test_only_standard_rates_are_discounted_and_only_large_fixed_charges_kept(
    region, band, wholesale, discounted, fixed
):
    customers = [{"region": region, "band": band, "count": 2, "meter_size_mm": 50, "volume_m3": 10_000}]
    result = price(shipped(KEY), "nav-bulk-rate", {"customers": customers})
    rate = (D(wholesale) * (D("0.9425") if discounted else 1)).quantize(D("0.0001"), "ROUND_HALF_UP")

    assert result.figures == {"rate_per_m3": rate, "wacc_deduction_per_m3": 0, "fixed_per_year": 2 * D(fixed)}
    assert result.net == 10_000 * rate + 2 * D(fixed)


@pytest.mark.parametrize(
    ("customers", "cause"),
    [
        ([], "customers"),
        ([{"region": "east", "band": "household", "volume_m3": 0}], "add up to nothing"),
        ([{"region": "east", "band": "household"}], "volume_m3"),
        ([{"region": "east", "band": "50+", "volume_m3": 5}], "not offered in its region"),
        ([{"region": "east", "band": "household", "volume": 5}], "entry 1"),
        ("many", "list of entries"),
        ([{}] * 501, "at most 500"),
    ],
)
def test_customers_that_cannot_give_a_rate_are_sent_back_with_the_cause(customers, cause):
    result = price(shipped(KEY), "nav-bulk-rate", {"customers": customers}).as_json()
    assert result["status"] == "invalid"
    assert cause in result["message"]


def test_a_group_with_no_customers_adds_nothing():
    homes = {"region": "central", "band": "household", "count": 10, "volume_m3": 1000}
    nobody = {"region": "central", "band": "50+", "count": 0, "volume_m3": 0}
    assert cost("nav-bulk-rate", customers=[homes, nobody]) == D("899.10")


def test_a_deduction_larger_than_the_charge_never_gives_a_negative_rate():
    customers = [{"region": "east", "band": "household", "volume_m3": 1}]
    assert cost("nav-bulk-rate", customers=customers, on_site_assets=1_000_000) == "quote_required"
