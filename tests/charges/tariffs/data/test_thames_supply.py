"""Parts A and B. Unless a test gives dates, it prices the whole year."""

from decimal import Decimal

import pytest

from charges.engine import KnownFact, Vat, price
from tests.charges.engine.shipped import answers_of, pounds, shipped

KEY = "thames/2020-21"
YEAR = {"from": "2020-04-01", "to": "2021-03-31"}
JUNE = {"from": "2020-06-01", "to": "2020-06-30"}
QUOTE = "quote_required"

# Table B.1.1-3: full, then abated. The unmetered and assessed tables repeat it up to 100 mm.
WASTEWATER_FIXED = {
    (12, 15): ("44.71", "16.27"),
    (20, 22): ("126.98", "55.15"),
    (25, 28): ("227.03", "98.76"),
    (30, 32, 35): ("354.03", "153.92"),
    (40, 42): ("509.23", "220.61"),
    (50, 54): ("904.28", "392.50"),
    (65,): ("1414.78", "614.40"),
    (75, 80): ("2035.62", "883.78"),
    (100,): ("3619.71", "1571.27"),
    (125,): ("5655.34", "2455.06"),
    (150,): ("8143.71", "3535.05"),
    (200,): ("14477.57", "6285.12"),
    (250,): ("22620.01", "9820.18"),
    (300,): ("32573.55", "14141.50"),
}
FIXED = {size: tuple(map(Decimal, columns)) for sizes, columns in WASTEWATER_FIXED.items() for size in sizes}
# Table A.2-1, by the first and last percentage of each row.
ACTUAL_SIZES = [20, 25, 30, 40, 50, 80, 100, 125, 150, 200, 250]
CHARGEABLE_SIZES = {
    (10, 30): [20, 25, 30, 40, 50, 80, 100, 125, 150, 200, 250],
    (31, 35): [20, 25, 30, 30, 50, 80, 100, 125, 125, 200, 250],
    (36, 43): [20, 25, 25, 30, 50, 80, 100, 100, 125, 200, 200],
    (44, 55): [20, 20, 25, 30, 40, 80, 80, 100, 125, 150, 200],
    (56, 60): [12, 20, 25, 25, 40, 50, 80, 100, 100, 150, 200],
    (61, 63): [12, 20, 25, 25, 30, 50, 80, 100, 100, 125, 200],
    (64, 74): [12, 20, 20, 25, 30, 50, 80, 80, 100, 125, 150],
    (75, 82): [12, 12, 20, 20, 25, 40, 50, 80, 80, 100, 125],
    (83,): [12, 12, 20, 20, 25, 30, 50, 80, 80, 100, 125],
    (84, 85): [12, 12, 12, 20, 25, 30, 50, 50, 80, 100, 100],
    (86, 88): [12, 12, 12, 20, 20, 30, 40, 50, 80, 80, 100],
    (89, 90): [12, 12, 12, 12, 20, 25, 40, 50, 50, 80, 100],
    (91, 93): [12, 12, 12, 12, 20, 25, 30, 40, 50, 80, 80],
    (94, 95): [12, 12, 12, 12, 12, 20, 25, 30, 40, 50, 80],
    (96,): [12, 12, 12, 12, 12, 12, 25, 25, 30, 40, 50],
    (97,): [12, 12, 12, 12, 12, 12, 20, 25, 30, 40, 50],
    (98,): [12, 12, 12, 12, 12, 12, 20, 20, 25, 30, 40],
    (99, 100): [12, 12, 12, 12, 12, 12, 12, 12, 20, 25, 30],
}


def cost(service, **facts):
    return answers_of(KEY)(service, **{**YEAR, **facts})


def sewerage(**facts):
    return cost("metered-wastewater", **{"band": "0-100", "volume_m3": 0, **facts})


@pytest.mark.parametrize(
    ("band", "pence", "yearly"),
    [("0-20", "138.18", 0), ("20-50", "126.43", 2350), ("50-250", "103.64", 13745), ("250+", "82.91", 65570)],
)
def test_metered_water_is_charged_after_the_rebate_with_one_large_user_charge_a_site(band, pence, yearly):
    facts = {"band": band, "meter_size_mm": 50, "volume_m3": 100}
    assert cost("metered-water", **facts) == Decimal(pence) + yearly
    assert cost("metered-water", **facts, **JUNE) == pounds(pence, Decimal(yearly) * 30 / 365)
    assert cost("metered-water", **facts, satellite=True) == Decimal(pence)


@pytest.mark.parametrize(
    ("band", "pence", "yearly"),
    [
        ("0-100", "89.63", "44.71"),
        ("100+", "71.70", "17970.71"),
        ("TMSSEW1", "56.96", "21461.05"),
        ("TMSSEW2", "59.16", "21461.05"),
    ],
)
def test_metered_wastewater_in_each_band_and_agreement(band, pence, yearly):
    assert sewerage(band=band, meter_size_mm=15, volume_m3=100) == Decimal(pence) + Decimal(yearly)


@pytest.mark.parametrize("size", FIXED)
def test_the_fixed_charges_for_each_size(size):
    assert cost("metered-water", band="0-20", meter_size_mm=size, volume_m3=0) == 0
    for abated, yearly in zip((False, True), FIXED[size], strict=True):
        pipe = {"pipe_size_mm": size, "surface_water_abated": abated}
        assert sewerage(meter_size_mm=size, surface_water_abated=abated) == yearly
        unmetered = cost("unmeasured-wastewater", area=1, rateable_value=100, **pipe)
        assert unmetered == (yearly + Decimal("38.40") if size <= 100 else QUOTE)
        assert cost("assessed-wastewater", sic_band=5, assessed_m3=0, **pipe) == (yearly if size <= 100 else QUOTE)
    unmetered = cost("unmeasured-water", area=1, rateable_value=100, pipe_size_mm=size)
    assert unmetered == (Decimal("16.92") + Decimal("65.66") if size <= 100 else QUOTE)


def test_a_size_that_is_not_listed_needs_a_quotation():
    assert sewerage(meter_size_mm=45) == sewerage(meter_size_mm=45, non_return_percent=50) == QUOTE


@pytest.mark.parametrize("percents", CHARGEABLE_SIZES)
def test_a_non_return_allowance_lowers_the_chargeable_size(percents):
    for percent in percents:
        found = [sewerage(meter_size_mm=size, non_return_percent=percent) for size in ACTUAL_SIZES]
        assert found == [FIXED[size][0] for size in CHARGEABLE_SIZES[percents]]


@pytest.mark.parametrize(
    ("size", "percent", "chargeable"),
    [(42, 50, 30), (75, 60, 50), (40, "30.9", 40), (15, 99, 15), (65, 99, 65), (300, 99, 300)],
)
def test_sizes_and_shares_that_the_non_return_table_does_not_print(size, percent, chargeable):
    assert sewerage(meter_size_mm=size, non_return_percent=percent, surface_water_abated=True) == FIXED[chargeable][1]


@pytest.mark.parametrize(("percent", "charge"), [(10, "896.30"), ("10.5", "802.19"), (25, "672.23"), (100, 0)])
def test_a_non_return_of_over_ten_percent_reduces_the_volume_by_all_of_it(percent, charge):
    assert sewerage(meter_size_mm=15, volume_m3=1000, non_return_percent=percent) == Decimal(charge) + Decimal("44.71")


@pytest.mark.parametrize(
    ("area", "water", "wastewater"),
    [
        (1, "65.66", "38.40"),
        (2, "78.63", "55.15"),
        (3, "87.59", "59.82"),
        (4, "85.82", "59.01"),
        (5, "87.35", "61.16"),
        (6, "101.01", "72.30"),
        (7, "120.34", "84.09"),
    ],
)
def test_rateable_value_by_area_with_a_fixed_charge_from_fifty_pounds(area, water, wastewater):
    for service, pence, fixed in (("unmeasured-water", water, "16.92"), ("unmeasured-wastewater", wastewater, "44.71")):
        assert cost(service, area=area, rateable_value=100, pipe_size_mm=15) == Decimal(pence) + Decimal(fixed)
        assert cost(service, area=area, rateable_value=50, pipe_size_mm=15) == pounds(Decimal(pence) / 2, fixed)
        assert cost(service, area=area, rateable_value=49) == pounds(Decimal(pence) * 49 / 100)


@pytest.mark.parametrize(("band", "each"), [(1, 15), (2, 50), (3, 100), (4, 200)])
def test_a_business_is_assessed_by_its_type_and_staff(band, each):
    facts = {"sic_band": band, "people": 7, "pipe_size_mm": 15}
    assert cost("assessed-water", **facts) == pounds(7 * each * Decimal("1.3818"))
    assert cost("assessed-wastewater", **facts) == pounds(7 * each * Decimal("0.8963"), "44.71")
    assert cost("assessed-water", **facts, staff_estimated=True) == pounds(10 * each * Decimal("1.3818"))


def test_band_five_waits_for_an_inspection():
    assert cost("assessed-water", sic_band=5, people=7, pipe_size_mm=15) == QUOTE
    assert cost("assessed-water", sic_band=5, assessed_m3=100, pipe_size_mm=15) == Decimal("138.18")


@pytest.mark.parametrize(
    ("facts", "water", "wastewater"),
    [
        ({"bedrooms": 0}, "123.95", "80.40"),
        ({"bedrooms": 1}, "123.95", "80.40"),
        ({"bedrooms": 2}, "135.10", "87.63"),
        ({"bedrooms": 3}, "155.87", "101.10"),
        ({"bedrooms": 4}, "172.40", "111.83"),
        ({"bedrooms": 6}, "194.46", "126.14"),
        ({"bedrooms": 4, "single_occupier": True}, "99.96", "64.84"),
    ],
)
def test_a_household_is_assessed_by_its_bedrooms(facts, water, wastewater):
    assert cost("assessed-water", household=True, **facts) == Decimal(water) + Decimal("16.92")
    assert cost("assessed-wastewater", household=True, **facts) == Decimal(wastewater) + Decimal("42.45")


@pytest.mark.parametrize(
    ("service", "facts", "lines"),
    [
        ("metered-water", {"household": True, "volume_m3": 100}, ["138.18"]),
        ("metered-wastewater", {"household": True, "volume_m3": 100}, ["89.63", "42.45"]),
        ("metered-wastewater", {"household": True, "volume_m3": 0, "surface_water_abated": True}, ["16.05"]),
        ("unmeasured-water", {"household": True, "area": 2, "rateable_value": 100}, ["78.63", "16.92"]),
        ("unmeasured-wastewater", {"household": True, "area": 2, "rateable_value": 100}, ["55.15", "42.45"]),
        ("unmeasured-water", {"household": True, "no_access": True}, ["333.01"]),
        ("unmeasured-wastewater", {"household": True, "no_access": True}, ["258.46"]),
        ("unmeasured-water", {"area": 1, "rateable_value": 0, "troughs": 2}, ["333.84"]),
        ("unmeasured-water", {"fittings_only": True, "garages": 2, "water_points": 1}, ["20.82", "26.38"]),
        ("unmeasured-water", {"fittings_only": True, "sprinklers": 1}, ["83.56"]),
        ("unmeasured-wastewater", {"fittings_only": True, "garages": 2}, ["14.64"]),
        ("unmeasured-wastewater", {"garage_outside_area": True, "area": 1, "rateable_value": 100}, ["38.40"]),
        ("surface-water", {"rateable_value": 50}, ["44.71"]),
        ("surface-water", {"rateable_value": 50, "household": True}, ["42.45"]),
        ("surface-water", {"rateable_value": 49}, [0]),
    ],
)
def test_households_sundries_and_surface_water(service, facts, lines):
    assert cost(service, **facts) == pounds(*lines)


def test_vacant_premises_pay_nothing_until_water_is_used_and_disconnection_changes_nothing():
    assert sewerage(meter_size_mm=15, status="vacant") == 0
    assert sewerage(meter_size_mm=15, status="vacant", volume_m3=1) == pounds("0.8963", "44.71")
    assert sewerage(meter_size_mm=15, status="disconnected") == Decimal("44.71")
    unmetered = {"area": 1, "rateable_value": 100, "pipe_size_mm": 15, "sic_band": 1, "people": 1}
    for service in ("unmeasured-water", "unmeasured-wastewater", "assessed-water", "assessed-wastewater"):
        occupied = cost(service, **unmetered)
        assert cost(service, **unmetered, status="vacant") == 0 < occupied
        assert cost(service, **unmetered, status="vacant", water_in_use=True) == occupied
        assert cost(service, **unmetered, status="disconnected") == occupied


@pytest.mark.parametrize(
    ("band", "pence", "fixed"),
    [
        ("0-0.5", ("14.91", "17.44", "50.24", "63.69"), -35),
        ("0.5-1", ("14.91", "17.44", "50.24", "63.69"), -20),
        ("1-5", ("14.91", "17.44", "50.24", "63.69"), -92),
        ("5-20", ("14.91", "17.44", "50.24", "63.69"), -50),
        ("20+", ("14.91", "17.44", "50.24", "63.69"), 0),
        ("large", ("12.12", "13.99", "40.29", "51.08"), "20156.46"),
        ("TMSTE1", (0, "14.82", "50.24", "63.69"), 0),
        ("TMSTE3", ("14.91", "17.44", "50.24", "63.69"), 313523),
        ("TMSTE4", ("5.60", "8.55", "24.61", "31.20"), -50),
        ("TMSTE5", ("14.91", 0, 0, 0), 0),
        ("TMSTE8", (0, "15.47", "50.24", "63.69"), 4950),
        ("TMSTE9", (0, "13.99", "40.29", "51.08"), "20156.46"),
    ],
)
def test_trade_effluent_in_each_band_and_agreement(band, pence, fixed):
    r, v, b, s = map(Decimal, pence)
    facts = {"band": band, "volume_m3": 400, "cod_mg_l": 700, "solids_mg_l": 300, "ammonia_mg_l": 50}
    mogden, ammonia = 4 * (r + v + b * Decimal("0.7") + s * Decimal("0.3")), 4 * Decimal("2.70") * 15 / 35
    assert cost("trade-effluent", **facts) == pounds(mogden, ammonia, fixed)
    assert cost("trade-effluent", **facts, satellite=True) == pounds(mogden, ammonia, 0 if band == "large" else fixed)


def test_the_minimum_is_scaled_and_comes_before_ammonia_and_the_fixed_credit():
    facts = {"volume_m3": 1, "cod_mg_l": 0, "solids_mg_l": 0, "ammonia_mg_l": 70, **JUNE}
    assert cost("trade-effluent", band="0-0.5", **facts) == Decimal("10.98") + Decimal("0.03") - Decimal("2.88")
    assert cost("trade-effluent", band="0.5-1", **facts) == Decimal("0.32") + Decimal("0.03") - Decimal("1.64")


@pytest.mark.parametrize(
    ("kind", "cod", "solids"),
    [
        ("launderette", 576, 58),
        ("car_wash", 88, 62),
        ("dry_cleaner", 30, 7),
        ("swimming_pool", 120, 108),
        ("small_brewery", 1730, 88),
        ("concrete", 116, 58),
        ("laboratory", 308, 34),
        ("bus_wash", 621, 92),
        ("train_wash", 594, 71),
        ("waste_transfer", 638, 81),
        ("gasholder", 20, 11),
        ("groundwater", 118, 114),
    ],
)
def test_a_standard_strength_takes_the_place_of_samples(kind, cod, solids):
    expected = pounds(Decimal("323.50") + cod * Decimal("0.5024") + solids * Decimal("0.6369"))
    assert cost("trade-effluent", band="20+", volume_m3=1000, discharge_type=kind, ammonia_mg_l=35) == expected


@pytest.mark.parametrize(
    ("source", "litres"),
    [
        ("people", 25),
        ("part_time", 13),
        ("drivers", 6),
        ("special_hygiene", 40),
        ("main_meals", 25),
        ("showers", 50),
        ("auto_flush_cisterns", 900),
        ("economisers", 200),
        ("residents", 180),
    ],
)
def test_domestic_sewage_is_assessed_in_litres_a_working_day(source, litres):
    found = cost("domestic-sewage", working_days=250, meter_size_mm=15, **{source: 4})
    assert found == pounds(litres * Decimal("0.8963"), "44.71")


def test_water_is_standard_rated_and_sewerage_is_zero_rated():
    facts = {**YEAR, "meter_size_mm": 15, "pipe_size_mm": 15, "volume_m3": 9, "area": 1, "rateable_value": 99}
    facts |= {"sic_band": 1, "people": 1, "cod_mg_l": 1, "solids_mg_l": 1, "ammonia_mg_l": 99, "working_days": 1}
    tariff = shipped(KEY)
    for service in (each for each in tariff.document.services if each.kind == "supply"):
        is_water = service.code in ("metered-water", "unmeasured-water", "assessed-water")
        for band in [band.value for band in tariff.bands_for(service.code, {})] or [None]:
            lines = price(tariff, service.code, {**facts, "band": band}).lines
            assert {line.vat for line in lines} == {Vat.STANDARD if is_water else Vat.ZERO}


@pytest.mark.parametrize(
    ("service", "m3", "band"),
    [
        ("metered-water", 19_999, "0-20"),
        ("metered-water", 20_000, "20-50"),
        ("metered-water", 50_001, "50-250"),
        ("metered-water", 250_001, "250+"),
        ("metered-wastewater", 99_999, "0-100"),
        ("metered-wastewater", 100_001, "100+"),
        ("trade-effluent", 499, "0-0.5"),
        ("trade-effluent", 1_000_000, "20+"),
    ],
)
def test_a_years_use_has_its_band(service, m3, band):
    assert shipped(KEY).band_for_volume(service, {}, Decimal(m3)).value == band


@pytest.mark.parametrize(
    ("facts", "fixed"),
    [
        ({"meter_size_mm": 100}, "3619.71"),
        ({"meter_size_mm": 100, "surface_water_abated": True}, "1571.27"),
        ({"meter_size_mm": 25, "homes": 6}, "227.03"),
        ({"meter_size_mm": 25}, "42.45"),
        ({"meter_size_mm": 40, "homes": 1}, "42.45"),
    ],
)
def test_a_block_of_homes_pays_for_the_size_of_its_bulk_meter(facts, fixed):
    assert cost("metered-wastewater", household=True, volume_m3=100, **facts) == pounds("89.63", fixed)
    assert cost("metered-water", household=True, volume_m3=100, **facts) == Decimal("138.18")


@pytest.mark.parametrize(
    ("staff", "counted"),
    [({"part_time": 20}, 10), ({"people": 2, "part_time": 3}, "3.5"), ({"part_time": 1}, "0.5"), ({}, 10)],
)
def test_part_time_staff_count_as_half_and_no_figure_counts_as_ten(staff, counted):
    found = cost("assessed-water", sic_band=1, pipe_size_mm=15, **staff)
    assert found == pounds(Decimal(counted) * 15 * Decimal("1.3818"))


def test_an_unmetered_trough_is_charged_beside_any_supply():
    assert cost("metered-water", band="0-20", meter_size_mm=15, volume_m3=100, troughs=2) == pounds("138.18", "333.84")
    assert cost("assessed-water", sic_band=3, people=1, pipe_size_mm=15, troughs=1) == pounds("138.18", "166.92")


@pytest.mark.parametrize(
    ("facts", "foul_m3", "fixed"),
    [
        ({"effluent_m3": 800}, 200, "904.28"),
        ({"effluent_m3": 1200}, 0, "904.28"),
        ({"effluent_m3": 300, "non_return_percent": 50}, 200, "509.23"),
    ],
)
def test_effluent_comes_off_the_foul_volume_and_never_off_the_fixed_charge(facts, foul_m3, fixed):
    assert sewerage(meter_size_mm=50, volume_m3=1000, **facts) == pounds(foul_m3 * Decimal("0.8963"), fixed)


def test_a_calculated_discharge_comes_off_an_assessed_volume():
    facts = {"sic_band": 4, "people": 5, "pipe_size_mm": 15, "calculated_discharge_m3": 900}
    assert cost("assessed-wastewater", **facts) == pounds("89.63", "44.71")
    assert cost("assessed-water", **facts) == Decimal("1381.80")


def test_non_return_reduces_effluent_that_is_worked_out_from_the_water_supplied():
    facts = {"band": "20+", "volume_m3": 1000, "cod_mg_l": 0, "solids_mg_l": 0, "ammonia_mg_l": 70}
    assert cost("trade-effluent", **facts, non_return_percent=5) == pounds(950 * Decimal("0.3235"), "25.65")
    assert cost("trade-effluent", **facts) == pounds("323.50", 27)


@pytest.mark.parametrize("fact", [KnownFact.CALCULATED_DISCHARGE, KnownFact.EFFLUENT_SHARE])
def test_the_effluent_rules_leave_its_volume_to_the_register(fact):
    assert shipped(KEY).programs["trade-effluent"].is_left_to_the_portal(fact)


@pytest.mark.parametrize("flag", ["in_use_while_vacant", "water_in_use"])
def test_vacant_premises_that_are_known_to_use_water_pay_though_the_meter_has_not_moved(flag):
    assert sewerage(meter_size_mm=15, status="vacant", **{flag: True}) == Decimal("44.71")
    assert cost("surface-water", rateable_value=50, status="vacant", **{flag: True}) == Decimal("44.71")
