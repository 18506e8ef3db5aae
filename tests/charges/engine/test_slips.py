"""Tariffs that give a price, but not the one that was meant."""

import pytest

from charges.engine import Slip, check, read_yaml
from tests.charges.engine.small import HEADING, text_with

VOLUME = "charge: water, quantity: volume_m3"
BANDS = "bands: [{value: a, label: A, services: [S]}, {value: b, label: B, services: [S]}]"
TABLE = "tables: [{name: t, by: [%s], rows: [%s], otherwise: %s}]"


def slips(*rules, means=None, unit="each", kind="supply", **options):
    """What stops it, and what it is warned of. The rate `extra` takes the `unit`."""
    text = text_with(*rules, kind=kind, **options).replace("An extra, 10]", f"An extra, 10, {{unit: {unit}}}]")
    return slips_in(text.replace("    kind:", f"    means: {means}\n    kind:") if means else text)


def slips_in(text):
    report = check(read_yaml(text))
    return tuple([str(f) for f in faults if isinstance(f, Slip)] for faults in (report.errors, report.warnings))


def metered(*rules, means="metered-water", **options):
    return slips(*rules, means=means, **options)


def test_a_metered_service_with_no_volume_rule_is_stopped_though_vacant_premises_are_free():
    (error,), _ = metered("when: {status: vacant}, free: Vacant, stop: yes", "charge: standing")
    assert error.startswith("Service S: It is metered, but no rule charges for the volume.")


def test_a_band_that_the_volume_rule_passes_over_is_stopped_by_name():
    (error,), warnings = metered("charge: standing", f"when: {{band: a}}, {VOLUME}", more=BANDS)
    assert "No volume is charged when tariff band is “B”." in error
    assert warnings == []


@pytest.mark.parametrize(
    "rule",
    [
        "when: {band: b}, free: A free supply, stop: yes",
        "when: {band: b}, waive: water, quantity: volume_m3, stop: yes",
        "when: {fire_only: yes}, charge: standing, stop: yes",
        "when: {status: vacant}, charge: standing, stop: yes",
        "when: {volume_m3: 0}, charge: standing, stop: yes",
        "when: {band: b}, quote: By agreement",
    ],
)
def test_a_path_that_charges_no_volume_on_purpose_passes(rule):
    assert metered(rule, VOLUME, more=BANDS) == ([], [])


def test_drainage_can_be_charged_by_meter_size_alone():
    table = TABLE % ("meter_size_mm", "[up to 20, standing]", "quote")
    assert metered("charge: t", means="metered-surface-water", more=table) == ([], [])
    assert metered(
        "charge: t", f"when: {{band: a}}, {VOLUME}", means="metered-surface-water", more=f"{table}\n{BANDS}"
    ) == ([], [])


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        (["when: {band: b}, charge: standing, stop: yes", VOLUME], "No volume is charged when tariff band is “B”"),
        (["charge: standing", f"when: {{canteen: no}}, {VOLUME}"], "No volume is charged when there is a canteen"),
        ([f"{VOLUME}, up_to: 100"], "above the last block is not charged"),
        ([f"{VOLUME}, up_to: 100", f"{VOLUME}, above: 1000"], "between two blocks is not charged"),
        ([f"{VOLUME}, up_to: 1000", f"{VOLUME}, above: 100"], "charged twice"),
    ],
)
def test_volume_that_may_be_left_out_on_purpose_is_warned_of(rules, warning):
    errors, (found,) = metered(*rules, more=BANDS)
    assert errors == []
    assert warning in found


@pytest.mark.parametrize("blocks", [["above: 100"], ["up_to: 100", "above: 100"], ["", "above: 100"]])
def test_an_allowance_blocks_that_meet_and_a_premium_pass(blocks):
    assert metered(*(f"{VOLUME}, {block}" for block in blocks)) == ([], [])


@pytest.mark.parametrize(
    ("rule", "unit", "cause"),
    [
        ("charge: extra", "m³", "gives no quantity"),
        ("charge: extra", "per cubic metre", "gives no quantity"),
        ("charge: extra", "£ of rateable value", "gives no quantity"),
        ("charge: extra, quantity: rateable_value", "m3", "by a sum of money"),
        ("charge: extra, quantity: volume_m3", "year", "for each m³"),
        ("charge: extra, quantity: volume_m3", "Ml", "for each m³"),
        ("charge: extra, quantity: volume_m3", "p/m³", "read as pounds"),
        ("mogden: Effluent, inputs: {reception: extra}", "year", "for each m³"),
        *(("charge: extra", unit, "as yearly") for unit in ("week", "quarter", "daily", "monthly", "£/day", "days")),
        ("charge: extra, quantity: troughs", "half year", "as yearly"),
        (f"{VOLUME}, minimum: extra", "m³", "a sum in pounds"),
        (f"{VOLUME}, maximum: extra", "quarter", "as yearly"),
        (f"{VOLUME}, above: rate(extra)", "m³ a month", "m³ a year"),
        ("charge: block", "each", "marked as not a price"),
    ],
)
def test_a_unit_that_does_not_fit_its_use_is_stopped(rule, unit, cause):
    (error,), _ = slips(rule, unit=unit)
    assert error.startswith("Service S, rule 1: Rate ")
    assert cause in error


@pytest.mark.parametrize(
    ("rule", "unit"),
    [
        *(("charge: extra", unit) for unit in ("each", "year", "per annum", "month", "per day", "meter")),
        ("charge: extra, quantity: 52", "week"),
        ("charge: extra, quantity: reserved_capacity_m3", "m³ a day"),
        ("charge: extra, quantity: people * 15", "m³"),
        ("charge: extra, quantity: volume_m3 / 1000", "Ml"),
        ("charge: block, quantity: rateable_value", "each"),
        (f"{VOLUME}, minimum: extra", "month"),
    ],
)
def test_a_unit_that_bills_as_it_reads_passes(rule, unit):
    assert slips(rule, unit=unit) == ([], [])


def test_work_can_be_charged_by_the_week():
    assert slips("charge: extra", unit="week", kind="work") == ([], [])


def test_one_daily_rate_in_a_table_of_yearly_ones_is_warned_of():
    table = TABLE % ("meter_size_mm", "[15, extra], [20, job], [25, standing]", "quote")
    assert slips("charge: t", unit="day", more=table) == (
        [],
        ["Service S, rule 1: Rate extra is billed by the day, unlike the other rates of the table “t”."],
    )


def banded(*edges):
    bands = ", ".join(f"{{value: b{n}, label: B, services: [S], {each}}}" for n, each in enumerate(edges))
    return slips("charge: standing", more=f"bands: [{bands}]")


def test_a_gap_between_bands_is_stopped_in_the_region_that_has_it():
    (error,), warnings = banded(
        "to_m3: 500", "from_m3: 500, when: {region: east}", "from_m3: 5000, when: {region: not east}"
    )
    assert error.startswith("Band b2: No band is for 500 to 5,000 m³ a year, between band b0 and this.")
    assert warnings == []


def test_bands_overlap_only_where_one_supply_point_could_have_both():
    assert banded("to_m3: 600", "from_m3: 500, when: {region: east}")[1] == [
        "Band b1: Its volumes overlap those of band b0."
    ]
    assert banded("from_m3: 0, when: {region: central}", "from_m3: 0, when: {region: east}") == ([], [])


def test_a_band_that_ends_before_it_starts_is_stopped():
    assert banded("from_m3: 500, to_m3: 50")[0] == [
        "Band b0: Its yearly use ends before it starts, so nothing is in it."
    ]


def tabled(by, tests, otherwise="quote"):
    rows = ", ".join(
        f"[{test}, {answer}]" for test, answer in zip(tests, ("job", "job/abortive", "extra"), strict=False)
    )
    return slips("charge: job", "charge: t", more=TABLE % (by, rows, otherwise))


@pytest.mark.parametrize(
    ("by", "tests", "otherwise", "stops", "words"),
    [
        ("meter_size_mm", ["up to 25", "over 30 up to 50"], "quote", True, "meter size of 26 mm needs a quotation"),
        ("site_area_m2", ["under 100", "over 100"], "refuse", True, "site area of 100 m² is refused"),
        ("meter_size_mm", ["15", "25"], "none", True, "meter size of 20 mm is charged nothing"),
        ("meter_size_mm", ["15", "25"], "quote", False, "meter size of 20 mm needs a quotation"),
        ("site_area_m2", ["0 to 99", "100 to 199"], "none", False, "site area of 99.5 m² is charged nothing"),
        ("site_area_m2", ["0 to 100", "100 to 200"], "quote", False, "both fit when site area is 100 m²"),
        ("meter_size_mm", ["up to 50", "up to 25"], "quote", True, "meter size is up to 25 mm is never reached"),
        ("site_area_m2", ["up to 50", "over 50", "40 to 60"], "quote", True, "is never reached"),
        ("region, canteen", ["east, any", "east, yes"], "quote", True, "is never reached"),
        ("region, people", ["east, under 5", "central, any", "east, over 9"], "quote", True, "staff of 5 needs"),
    ],
)
def test_a_gap_an_overlap_or_a_dead_row_in_a_table_is_found(by, tests, otherwise, stops, words):
    errors, warnings = tabled(by, tests, otherwise)
    (found,) = errors if stops else warnings
    assert found.startswith("Table t")
    assert words in found
    assert len(errors + warnings) == 1


@pytest.mark.parametrize(
    ("by", "tests"),
    [
        ("meter_size_mm", ["12 to 15", "19 to 21", "25"]),
        ("meter_size_mm", ["up to 25", "up to 50", "any"]),
        ("meter_size_mm", ["80 to 100", "101 to 130"]),
        ("people", ["0 to 9", "10 to 19"]),
        ("region, people", ["east, up to 9", "central, 5 to 20"]),
    ],
)
def test_a_list_of_sizes_rising_limits_and_whole_numbers_that_meet_pass(by, tests):
    assert tabled(by, tests) == ([], [])


def test_a_rate_far_from_those_of_the_rows_on_both_sides_is_warned_of():
    def warnings(*refs):
        rows = ", ".join(f"[{n}, {ref}]" for n, ref in enumerate(refs))
        return slips("charge: job", "charge: t", more=TABLE % ("people", rows, "quote"))[1]

    assert warnings("extra", "job", "standing") == []
    assert warnings("job/abortive", "standing", "job") == [
        "Rate standing: It is at least 5 times the rates on either side of it in the table “t”. "
        "Check its decimal point."
    ]
    assert "Rate extra: It is at most 1/5 of" in warnings("job", "extra", "standing")[0]


def test_a_year_with_no_services_or_no_prices_is_stopped():
    unpriced = "rates: [{rows: [[a, A job, missing]]}]\nservices: [{code: S, name: S, rules: [{charge: a}]}]"
    assert "has no services" in slips_in(HEADING)[0][0]
    assert "has no prices" in slips_in(HEADING + unpriced)[0][0]


def test_seasons_that_no_rule_reads_are_warned_of():
    seasons = "seasons: [{value: s, label: Summer, starts: 1 May}, {value: w, label: Winter, starts: 1 October}]"
    assert "same all year" in slips("charge: standing", more=seasons)[1][0]
    assert slips("charge: standing", "when: {season: s}, charge: job", more=seasons) == ([], [])
