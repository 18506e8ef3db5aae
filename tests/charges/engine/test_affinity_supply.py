"""Affinity's primary charges: sections 5, 7 and 11 of the document."""

from decimal import Decimal as D  # noqa: N817

import pytest

from charges.engine import Rate, compile_tariff, price
from tests.charges.engine.shipped import DOCUMENTS, answer, answers_of, pounds, shipped

KEY = "affinity/2022-23"
YEAR = {"from": "2022-04-01", "to": "2023-03-31"}
JUNE = {"from": "2022-06-01", "to": "2022-06-30"}
cost = answers_of(KEY)

EAST = {12: "16.80", 15: "16.80", 20: "27.36", 25: "29.40", 40: "34.44", 50: "42.00"}
EAST |= dict.fromkeys([80, 100, 150], "108.12")
CENTRAL = EAST | {19: "27.36", 21: "27.36", 30: "32.52", 38: "34.44", 65: "75.48", 75: "108.12", 200: "108.12"}
STANDING = {"central": CENTRAL, "east": EAST, "southeast": EAST | {30: "32.52"}}
BANDS = [
    ("central", "0-3", "0.9957", "0"),
    ("central", "3-50", "0.9279", "0"),
    ("central", "50+", "0.6103", "15880.00"),
    ("east", "0-3", "1.6890", "0"),
    ("east", "3-5", "1.6890", "0"),
    ("east", "5-25", "1.5032", "0"),
    ("east", "25-50", "1.1576", "8640.00"),
    ("east", "50-100", "0.9955", "16745.04"),
    ("east", "100+", "0.8562", "30675.00"),
    ("southeast", "0-3", "1.7964", "0"),
    ("southeast", "3-50", "1.6827", "0"),
    ("southeast", "50+", "1.2602", "0"),
]


def june(yearly):
    return D(yearly) * 30 / 365


@pytest.mark.parametrize("region", STANDING)
def test_the_standing_charge_goes_by_the_sizes_that_the_region_lists(region):
    for size in [*CENTRAL, 32, 250]:
        expected = D(STANDING[region][size]) if size in STANDING[region] else "quote_required"
        assert cost("metered-water", **YEAR, region=region, band="0-3", meter_size_mm=size, volume_m3=0) == expected


@pytest.mark.parametrize(("region", "band", "rate", "fixed"), BANDS)
def test_a_band_has_its_rate_and_its_fixed_charge(region, band, rate, fixed):
    facts = {**JUNE, "region": region, "band": band, "meter_size_mm": 50, "volume_m3": "4321.9"}
    water = D("4321.9") * D(rate)

    assert cost("metered-water", **facts) == pounds(june(42), june(fixed), water)
    assert cost("metered-water", **facts, satellite=True) == pounds(june(42), water)
    assert cost("metered-water", **facts, fire_only=True) == 0
    for status in ("vacant", "disconnected"):
        assert cost("metered-water", **facts, status=status) == pounds(water)
        assert cost("metered-water", **facts | {"volume_m3": 0}, status=status) == 0


@pytest.mark.parametrize(("region", "field"), [("central", "16.80"), ("east", "0"), ("southeast", "16.80")])
def test_a_field_supply_adds_its_charge_where_the_region_has_one(region, field):
    facts = {"region": region, "band": "0-3", "meter_size_mm": 20, "volume_m3": 0, "field_supply": True}
    assert cost("metered-water", **YEAR, **facts) == D("27.36") + D(field)


@pytest.mark.parametrize(
    ("region", "area", "rate"),
    [
        ("central", "colne", "0.5494"),
        ("central", "lee", "0.6865"),
        ("central", "rickmansworth", "0.5346"),
        ("central", "north-surrey", "0.5658"),
        ("east", None, "1.1153"),
        ("southeast", None, "1.7183"),
    ],
)
def test_rateable_value_is_charged_only_above_fifty_pounds(region, area, rate):
    place = {**JUNE, "region": region, "area": area}

    assert cost("unmeasured-water", **place, rateable_value=50) == pounds(june("30.10"))
    for value in (51, 2234):
        assert cost("unmeasured-water", **place, rateable_value=value) == pounds(june("30.10"), june(value * D(rate)))


@pytest.mark.parametrize("service", ["unmeasured-water", "assessed-water"])
@pytest.mark.parametrize("why", [{"status": "vacant"}, {"status": "disconnected"}, {"fire_only": True}])
def test_unmetered_premises_that_are_out_of_use_pay_nothing(service, why):
    assert cost(service, **YEAR, region="east", rateable_value=900, sic_band=2, people=5, **why) == 0


@pytest.mark.parametrize(("region", "rate"), [("central", "0.9957"), ("east", "1.6890")])
@pytest.mark.parametrize(("band", "each"), [(1, 15), (2, 50), (3, 100), (4, 200)])
def test_assessed_use_counts_everybody_in_full_in_central_and_east(region, rate, band, each):
    facts = {"region": region, "sic_band": band, "people": 4, "part_time": 2, "residents": 1, "canteen": True}
    assert cost("assessed-water", **JUNE, **facts) == pounds(june("16.80"), june(7 * each * D(rate)))


@pytest.mark.parametrize(("canteen", "volume"), [(False, 4 * 6 + 3 * 3 + 2 * 35), (True, 4 * 10 + 3 * 5 + 2 * 35)])
def test_southeast_counts_part_time_staff_as_half(canteen, volume):
    facts = {"region": "southeast", "people": 4, "part_time": 3, "residents": 2, "canteen": canteen}
    assert cost("assessed-water", **YEAR, **facts) == pounds("16.80", volume * D("1.7964"))


def test_centrals_assessed_standing_charge_goes_by_size():
    for size in (15, 19, 25, 30, 38, 50):
        assert cost("assessed-water", **YEAR, region="central", sic_band=1, meter_size_mm=size) == D(CENTRAL[size])
    assert cost("assessed-water", **YEAR, region="central", sic_band=1, meter_size_mm=80) == "quote_required"


@pytest.mark.parametrize(("people", "volume"), [(0, 30), (1, 30), (3, 45)])
def test_premises_assessed_since_2000_count_at_least_two_people(people, volume):
    facts = {**YEAR, "people": people, "sic_band": 4, "assessed_since_2000": True}
    assert cost("assessed-water", **facts, region="central") == pounds("16.80", volume * D("0.9957"))
    assert cost("assessed-water", **facts, region="east") == pounds("16.80", people * 200 * D("1.6890"))


def test_band_five_waits_for_an_inspection():
    facts = {**YEAR, "region": "east", "sic_band": 5, "people": 3}
    assert cost("assessed-water", **facts) == "quote_required"
    assert cost("assessed-water", **facts, assessed_m3=1000) == D("1705.80")


@pytest.mark.parametrize("band", ["AFWN002", "AFWN004", "AFWN005", "AFWN006", "AFWP007", "AFWP001"])
def test_a_lost_special_agreement_rate_is_named_and_never_invented(band):
    service = "metered-water" if band.startswith("AFWP") else "metered-non-potable"
    result = price(shipped(KEY), service, {**YEAR, "band": band, "volume_m3": 3001})

    assert (result.status, result.net) == ("invalid", None)
    assert band in result.message
    assert "missing" in result.message


def test_a_special_agreement_is_priced_as_far_as_its_rates_are_known():
    document = DOCUMENTS[KEY]
    entered = Rate(ref="AFWP001-rest", description="Entered by an admin", amount="2")
    mended = document.model_copy(update={"rates": [entered if r.ref == entered.ref else r for r in document.rates]})

    assert cost("metered-water", **YEAR, band="AFWP001", volume_m3=3000) == D("2240.70")
    facts = {**YEAR, "band": "AFWP001", "volume_m3": 3010}
    assert answer(compile_tariff(mended), "metered-water", facts) == D("2260.70")


@pytest.mark.parametrize(
    ("region", "yearly_m3", "band"),
    [
        ("central", 2999, "0-3"),
        ("central", 3000, "3-50"),
        ("southeast", 50_000, "50+"),
        ("east", 4999, "3-5"),
        ("east", 30_000, "25-50"),
        ("east", 10**7, "100+"),
    ],
)
def test_a_years_use_belongs_in_one_of_its_regions_bands(region, yearly_m3, band):
    assert shipped(KEY).band_for_volume("metered-water", {"region": region}, D(yearly_m3)).value == band


@pytest.mark.parametrize(
    ("service", "facts", "code"),
    [
        ("metered-water", {"region": "central", "band": "0-3"}, "WTMPWAWCH001"),
        ("metered-water", {"region": "central", "band": "3-50", "field_supply": True}, "WTMPWAWCM003"),
        ("metered-water", {"region": "east", "band": "100+", "satellite": True}, "WTMPWAWEM002A"),
        ("unmeasured-water", {"region": "central", "area": "lee"}, "WTUWAWCY003"),
        ("assessed-water", {"region": "southeast"}, "WTAWAWSEY001"),
        ("metered-water", {"region": "southeast", "band": "50+"}, None),
        ("unmeasured-water", {"region": "central"}, None),
    ],
)
def test_a_supply_point_has_the_cmos_code_that_the_appendix_gives_if_any(service, facts, code):
    found = shipped(KEY).cmos_code(service, facts)
    assert (found and found.code) == code
