"""The Affinity for Business charges scheme. The figures are the document's."""

from decimal import Decimal as D  # noqa: N817

import pytest

from charges.engine import price
from tests.charges.engine.shipped import answers_of, pounds, shipped

KEY = "affinity-for-business/2020-21"
YEAR = {"from": "2020-04-01", "to": "2021-03-31"}
cost = answers_of(KEY)

MONTHLY = {15: "83.16", 20: "107.76", 25: "113.16", 30: "123.84", 40: "146.16", 50: "177.60", 65: "289.20"}
MONTHLY |= {80: "353.16", 100: "416.04", 150: "467.16", 200: "467.16"}
STANDING = {"monthly": MONTHLY, "half-yearly": MONTHLY | {15: "33.24", 20: "43.08", 25: "45.24"}}


@pytest.mark.parametrize(
    ("region", "billing", "unlisted"),
    [
        ("central", "monthly", []),
        ("central", "half-yearly", []),
        ("east", "monthly", [30, 65, 200]),
        ("east", "half-yearly", [30, 65, 100, 150, 200]),
        ("southeast", "monthly", [30, 65, 150, 200]),
        ("southeast", "half-yearly", [65, 200]),
    ],
)
def test_the_standing_charge_goes_by_region_size_and_billing(region, billing, unlisted):
    for size, charge in STANDING[billing].items():
        facts = {"region": region, "billing": billing, "meter_size_mm": size, "band": "0-0.5", "volume_m3": 0}
        assert cost("metered-water", **YEAR, **facts) == ("quote_required" if size in unlisted else D(charge))


@pytest.mark.parametrize(
    ("region", "band", "rate", "fixed"),
    [
        ("central", "0-0.5", "1.1526", 0),
        ("central", "0.5-3", "0.9613", 0),
        ("central", "3-5", "0.8820", 0),
        ("central", "5-50", "0.8820", 0),
        ("central", "50+", "0.5568", "16260.00"),
        ("east", "0-0.5", "1.9389", 0),
        ("east", "0.5-3", "1.6306", 0),
        ("east", "3-5", "1.6080", 0),
        ("east", "5-25", "1.4290", 0),
        ("east", "25-50", "1.1004", "8214.96"),
        ("east", "50-100", "0.9083", "17820.00"),
        ("east", "100+", "0.7812", "30530.04"),
        ("southeast", "0-0.5", "2.0557", 0),
        ("southeast", "0.5-3", "1.7342", 0),
        ("southeast", "3-5", "1.5996", 0),
        ("southeast", "5-50", "1.5966", 0),
        ("southeast", "50+", "1.1498", 0),
    ],
)
def test_a_band_has_its_rate_and_only_standard_users_are_billed_half_yearly(region, band, rate, fixed):
    facts = {**YEAR, "region": region, "band": band, "meter_size_mm": 15, "volume_m3": 10_000}
    half_yearly = "33.24" if band.startswith("0") else "83.16"

    assert cost("metered-water", **facts, billing="monthly") == pounds("83.16", fixed, 10_000 * D(rate))
    assert cost("metered-water", **facts, billing="half-yearly") == pounds(half_yearly, fixed, 10_000 * D(rate))


def test_a_satellite_pays_no_large_user_charge():
    facts = {**YEAR, "region": "central", "band": "50+", "meter_size_mm": 100, "volume_m3": 0, "satellite": True}
    assert cost("metered-water", **facts) == D("416.04")


def test_field_and_standby_supplies_have_their_own_charges():
    facts = {**YEAR, "region": "central", "band": "0-0.5", "billing": "monthly", "meter_size_mm": 25, "volume_m3": 0}
    assert cost("metered-water", **facts, field_supply=True) == D("33.24")
    assert cost("metered-water", **facts, standby=True) == D("113.16") + D("19679.04")


@pytest.mark.parametrize(
    ("facts", "lines"),
    [
        ({"region": "central", "sic_band": 2, "people": 8, "part_time": 2}, ["33.30", 500 * D("1.1526")]),
        ({"region": "central", "sic_band": 3, "people": 6, "meter_size_mm": 20}, ["43.20", 600 * D("0.9613")]),
        ({"region": "central", "assessed_since_2000": True, "meter_size_mm": 25}, ["45.30", 30 * D("1.1526")]),
        ({"region": "east", "sic_band": 1, "people": 2, "residents": 1}, ["33.30", 45 * D("1.9389")]),
        ({"region": "east", "sic_band": 1, "people": 2, "band": "0.5+"}, ["33.30", 30 * D("1.6306")]),
        ({"region": "east", "sic_band": 4, "people": 3}, ["33.30", 600 * D("1.6306")]),
        ({"region": "southeast", "people": 2, "part_time": 1, "residents": 1}, ["33.30", 50 * D("2.0557")]),
        ({"region": "southeast", "people": 50, "part_time": 1, "canteen": True}, ["33.30", 505 * D("1.7342")]),
        ({"region": "central", "occupiers": 1}, ["102.10"]),
        ({"region": "central", "occupiers": 2}, ["157.60"]),
        ({"region": "central", "occupiers": 3}, ["217.60"]),
        ({"region": "central", "occupiers": 9}, ["277.70"]),
        ({"region": "east", "occupiers": 1}, ["107.00"]),
        ({"region": "southeast", "occupiers": 1}, ["157.50"]),
        ({"region": "southeast", "occupiers": 3}, ["472.40"]),
        ({"region": "southeast", "occupiers": 4}, ["468.10"]),
    ],
)
def test_assessed_charges_follow_the_people_and_the_band_of_their_use(facts, lines):
    assert cost("assessed-water", **YEAR, **facts) == pounds(*lines)


@pytest.mark.parametrize(
    ("region", "area", "rate"),
    [
        ("central", "colne", "0.6065"),
        ("central", "lee", "0.7580"),
        ("central", "rickmansworth", "0.5901"),
        ("central", "north-surrey", "0.6244"),
        ("east", None, "1.1409"),
        ("southeast", None, "1.9815"),
    ],
)
def test_rateable_value_has_no_threshold(region, area, rate):
    facts = {**YEAR, "region": region, "area": area, "rateable_value": 40, "pools": 1}
    assert cost("unmeasured-water", **facts) == pounds(49, 40 * D(rate), "85.30")


@pytest.mark.parametrize(("industrial", "treatment", "vat"), [(False, "zero", "0.00"), (True, "standard", "32.62")])
def test_water_bears_vat_only_for_an_industrial_customer(industrial, treatment, vat):
    facts = {**YEAR, "region": "east", "rateable_value": 100, "industrial": industrial}
    result = price(shipped(KEY), "unmeasured-water", facts)

    assert {line.vat for line in result.lines} == {treatment}
    assert result.figures == {"vat": D(vat), "gross": D("163.09") + D(vat)}


def test_the_other_charges_are_as_listed():
    charges = ["agency", "turn_off", "turn_on", "rejected_payment", "refund_check", "reprint", "statement"]
    assert [cost("account-charge", account_charge=c) for c in charges] == [80, 60, 155, 15, 40, D("9.50"), 30]
