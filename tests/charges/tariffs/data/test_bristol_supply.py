"""Sections 3 to 9 and 12, and Appendix Two. Unless a test gives dates, it prices the whole year of 366 days."""

from decimal import Decimal

import pytest

from charges.engine import price
from tests.charges.engine.shipped import answers_of, pounds, shipped

KEY = "bristol/2023-24"
YEAR = {"from": "2023-04-01", "to": "2024-03-31"}
HALF = {"from": "2023-04-01", "to": "2023-09-30"}
QUOTE = "quote_required"


def cost(service, **facts):
    return answers_of(KEY)(service, **{**YEAR, **facts})


def bulk_rate(*customers):
    return price(shipped(KEY), "nav-bulk-rate", {"customers": list(customers)}).figures["rate_per_m3"]


@pytest.mark.parametrize(
    ("band", "fixed", "potable", "non_potable"),
    [
        ("A", "26810.70", "1.0992", None),
        ("B", "10667.57", "1.1686", None),
        ("C", "4579.72", "1.2350", None),
        ("D", "2074.10", "1.3002", "1.1962"),
        ("E", "42.89", "1.4673", "1.3499"),
        ("F", "12.46", "1.4885", "1.3694"),
        ("G", "5.75", "1.5079", "1.3872"),
        ("Z", 0, 0, "0"),
    ],
)
def test_each_band_of_measured_water(band, fixed, potable, non_potable):
    assert cost("metered-water", band=band, volume_m3=100) == Decimal(fixed) + 100 * Decimal(potable)
    assert cost("metered-water", band=band, volume_m3=100, **HALF) == pounds(Decimal(fixed) / 2, 100 * Decimal(potable))
    assert cost("metered-water", band=band, volume_m3=100, satellite=True) == Decimal(fixed) + 100 * Decimal(potable)
    expected = Decimal(fixed) + 100 * Decimal(non_potable) if non_potable else QUOTE
    assert cost("metered-non-potable", band=band, volume_m3=100) == expected
    assert cost("metered-non-potable", band=band, volume_m3=100, satellite=True) == expected


@pytest.mark.parametrize(
    ("band", "fixed", "block", "first", "rest"),
    [
        ("SA1", 0, 273, "0.0239", "1.4136"),
        ("SA2", 0, 0, 0, "0.8729"),
        ("SA3", 0, 0, 0, 0),
        ("SA4", "3087.50", 0, 0, 0),
        ("SA5", "12.93", 2200, 0, "1.4885"),
        ("SA6", "5.96", 700, 0, "0.8293"),
    ],
)
def test_a_special_agreements_first_block_is_scaled_by_the_days(band, fixed, block, first, rest):
    for period, share in ((YEAR, 1), (HALF, Decimal("0.5"))):
        for volume in (100, 5000):
            within = min(volume, block * share)
            expected = pounds(Decimal(fixed) * share, within * Decimal(first), (volume - within) * Decimal(rest))
            assert cost("metered-water", band=band, volume_m3=volume, **period) == expected


@pytest.mark.parametrize(("people", "further_bands"), [(0, 0), (1, 0), (5, 0), (6, 1), (10, 1), (11, 2)])
def test_assessed_premises_pay_for_each_five_employees(people, further_bands):
    assert cost("assessed-water", people=people) == Decimal("5.75") + Decimal("65.59") + further_bands * Decimal(
        "47.15"
    )


@pytest.mark.parametrize(
    ("service", "facts", "lines"),
    [
        ("assessed-water", {"people": 3, "part_time": 3}, ["5.75", "65.59", "47.15"]),
        ("assessed-water", {"people": 9, "band": "Z"}, [0]),
        ("unmeasured-water", {"rateable_value": 100}, ["11.84", "134.35"]),
        ("unmeasured-water", {"rateable_value": 100, "band": "Z"}, [0]),
        ("unmeasured-water", {"rateable_value": 7442}, ["11.84", "9998.33"]),
        ("unmeasured-water", {"rateable_value": 7443, "troughs": 2}, ["11.84", 9999, "761.98"]),
        ("unmeasured-water", {"rateable_value": 50_000, **HALF}, ["5.92", "4999.50"]),
        ("unmeasured-water", {"rateable_value": 0, "sprinklers": 2, "type_c_items": 1}, ["11.84", 100, 50]),
        ("unmeasured-water", {"rateable_value": 200, "low_use_refurbishment": True}, ["5.92", "134.35"]),
        ("unmeasured-water", {"rateable_value": 50_000, "low_use_refurbishment": True}, ["5.92", "4999.50"]),
    ],
)
def test_unmeasured_and_assessed_businesses(service, facts, lines):
    assert cost(service, **facts) == pounds(*lines)


def test_water_used_in_production_is_assessed_individually():
    assert cost("assessed-water", people=3, process_use=True) == QUOTE


@pytest.mark.parametrize(
    ("service", "facts", "lines"),
    [
        ("metered-water", {"volume_m3": 100}, ["13.53", "151.17"]),
        ("assessed-water", {"bedrooms": 3}, ["13.53", "83.93", "113.70"]),
        ("assessed-water", {"bedrooms": 3, "single_occupier": True}, ["13.53", "83.93"]),
        ("assessed-water", {"bedrooms": 2, "sheltered": True}, ["13.53", "71.34", "48.32"]),
        ("unmeasured-water", {"rateable_value": 100, "sprinklers": 2}, ["11.84", "134.35", 50]),
        ("unmeasured-water", {"rateable_value": 100, "dwelling": "caravan"}, ["11.84", "100.77"]),
        ("unmeasured-water", {"dwelling": "temporary_caravan"}, ["11.84", "95.73"]),
        ("unmeasured-water", {"dwelling": "unrated"}, ["274.87"]),
    ],
)
def test_households(service, facts, lines):
    assert cost(service, household=True, **facts) == pounds(*lines)


@pytest.mark.parametrize(
    ("dwelling", "values"),
    [
        ("bedsit", [80]),
        ("flat", [110, 140, 170, 200, 230]),
        ("terrace", [170, 200, 230, 260, 290]),
        ("semi_detached", [230, 260, 290, 320, 350]),
        ("detached", [290, 320, 350, 380, 410, 440]),
    ],
)
def test_a_notional_rateable_value_rises_with_the_bedrooms(dwelling, values):
    for bedrooms, value in enumerate(values, start=1):
        found = cost("unmeasured-water", household=True, dwelling=dwelling, bedrooms=bedrooms)
        assert found == pounds("11.84", value * Decimal("1.3435"))


@pytest.mark.parametrize(
    ("facts", "lines"),
    [
        ({"status": "vacant", "volume_m3": 0}, [0]),
        ({"status": "vacant", "volume_m3": 0, "agricultural": True}, ["5.75"]),
        ({"status": "vacant", "volume_m3": 100}, ["5.75", "150.79"]),
        ({"status": "vacant", "volume_m3": 100, "no_occupier_found": True}, [0]),
        ({"status": "vacant", "volume_m3": 100, "no_occupier_found": True, "agricultural": True}, ["5.75", "150.79"]),
        ({"status": "disconnected", "volume_m3": 100, "agricultural": True}, [0]),
    ],
)
def test_measured_premises_that_are_vacant_or_disconnected(facts, lines):
    assert cost("metered-water", band="G", **facts) == pounds(*lines)


@pytest.mark.parametrize("service", ["unmeasured-water", "assessed-water"])
def test_unmetered_premises_pay_nothing_when_disconnected_or_vacant_and_unfurnished(service):
    facts = {"rateable_value": 100, "people": 1, "troughs": 1}
    assert cost(service, **facts, status="vacant") == cost(service, **facts, status="disconnected") == 0
    assert cost(service, **facts, status="vacant", furnished=True) == cost(service, **facts) > 0


@pytest.mark.parametrize(
    ("band", "volume", "rate"),
    [
        ("A", 500_000, "1.0459"),
        ("B", 200_000, "1.0562"),
        ("C", 100_000, "1.0620"),
        ("D", 50_000, "1.0829"),
        ("E", 12_500, "1.0919"),
        ("F", 5000, "1.1122"),
        ("G", 100, "1.1865"),
        ("household", 100, "1.2682"),
    ],
)
def test_each_band_of_a_new_appointees_customers_has_its_rate_and_assumed_volume(band, volume, rate):
    assert cost("nav-bulk-rate", customers=[{"band": band, "count": 2}]) == 2 * volume * Decimal(rate)


def test_an_agreed_volume_replaces_the_assumed_one():
    # (300 × 1.1865 + 100 × 1.2682) ÷ 400
    assert bulk_rate({"band": "G", "agreed_m3": 300}, {"band": "household"}) == Decimal("1.2069")


@pytest.mark.parametrize(
    ("service", "facts", "code"),
    [
        ("metered-water", {"band": "A"}, "MPBANDA"),
        ("metered-water", {"band": "SA6"}, "SA6"),
        ("metered-non-potable", {"band": "Z"}, "MNPBANDZ"),
        ("assessed-water", {}, "ATA"),
        ("unmeasured-water", {}, "UTA"),
        ("unmeasured-water", {"band": "Z"}, "UTZ"),
    ],
)
def test_a_supply_has_its_cmos_code(service, facts, code):
    assert shipped(KEY).cmos_code(service, facts).code == code


def test_a_years_use_has_its_band():
    volumes = [999, 1000, 14_999, 49_999, 99_999, 249_999, 499_999]
    assert [shipped(KEY).band_for_volume("metered-water", {}, Decimal(m3)).value for m3 in volumes] == list("GFEDCBA")


def test_an_unmetered_trough_is_charged_beside_any_supply():
    assert cost("metered-water", band="G", volume_m3=0, troughs=2) == pounds("5.75", "761.98")
    assert cost("metered-water", band="SA5", volume_m3=0, troughs=1) == pounds("12.93", "380.99")
    assert cost("assessed-water", people=1, troughs=1) == pounds("5.75", "65.59", "380.99")
