"""What a supply's charge is counted for and over. The year has 366 days, and each figure is worked out beside it."""

from datetime import date
from decimal import Decimal

import pytest

from charges.engine import (
    TariffError,
    compile_tariff,
    describe,
    price,
    price_supply,
    questions,
    read_yaml,
    write_yaml,
)
from tests.charges.engine.small import HEADING, YEAR

RATES = """\
rates:
  - rows:
      - [water, Water, 2, {unit: m³}]
      - [peak, Peak water, 3, {unit: m³}]
      - [site, Site charge, 3660, {unit: year}]
      - [small, Small meter, 366, {unit: year}]
      - [large, Large meter, 732, {unit: year}]
      - [daily, Daily charge, 0.5, {unit: day}]
      - [monthly, Monthly charge, 31, {unit: month}]
tables:
  - {name: sizes, by: [meter_size_mm], rows: [[up to 25, small], [over 25, large]]}
"""
SEASONS = """\
seasons:
  - {value: summer, label: Summer, starts: 16 may}
  - {value: winter, label: Winter, starts: 1 October}
"""
JUNE = {"from": "2027-06-01", "to": "2027-06-30"}
BY_SEASON = (
    "when: {season: summer}, charge: peak, quantity: volume_m3",
    "when: {season: winter}, charge: water, quantity: volume_m3",
)


def document(*rules, more="", kind="supply"):
    service = f"services:\n  - code: S\n    name: A supply\n    kind: {kind}\n    rules:\n"
    text = HEADING + RATES + more + service + "".join(f"      - {{{rule}}}\n" for rule in rules)
    return read_yaml(text, references=False)


def tariff(*rules, **options):
    return compile_tariff(document(*rules, **options))


def amounts(result):
    assert result.is_priced, result.message
    return [(line.ref, str(line.amount)) for line in result.lines]


def june(its_tariff, sizes, **facts):
    return amounts(
        price_supply(its_tariff, "S", facts, date(2027, 6, 1), date(2027, 6, 30), Decimal(10), meter_sizes=sizes)
    )


def test_only_a_charge_that_depends_on_the_meter_is_made_for_each_meter():
    rules = ("charge: site", "charge: sizes", "charge: water, quantity: volume_m3")
    assert june(tariff(*rules), [15, 50]) == [
        ("site", "300.00"),
        ("large", "60.00"),
        ("water", "20.00"),
        ("small", "30.00"),
    ]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (["charge: small, per: meter"], ["small", "small"]),
        (["charge: sizes, per: supply_point"], ["large"]),
        (["when: {satellite: no}, charge: sizes"], ["large"]),
        (["when: {meter_size_mm: over 25}, charge: large, stop: yes", "charge: small"], ["large", "small"]),
        (["set: troughs, value: meter_size_mm", "charge: small, quantity: troughs"], ["small", "small"]),
        (["when: {meter_size_mm: over 10}, use: flat", "charge: site"], ["small", "site", "small"]),
        (["use: flat, per: meter"], ["small", "small"]),
    ],
)
def test_what_is_charged_for_a_second_meter(rules, expected):
    group = "rule_groups: [{name: flat, rules: [{charge: small}]}]\n"
    assert [ref for ref, _ in june(tariff(*rules, more=group), [50, 15])] == expected


def test_a_meter_with_a_chargeable_size_of_nothing_pays_nothing():
    both = tariff("charge: site", "charge: sizes")
    assert june(both, [0, 15]) == [("site", "300.00"), ("small", "30.00")]
    assert june(both, [0]) == [("site", "300.00")]
    assert june(tariff("charge: sizes"), [0]) == [("", "0.00")]


def test_a_satellite_does_not_pay_the_sites_charge_though_the_rule_still_stops():
    rules = tariff("charge: small", "charge: site, per: site, stop: yes", "charge: large")
    assert amounts(price(rules, "S", JUNE)) == [("small", "30.00"), ("site", "300.00")]
    assert amounts(price(rules, "S", {**JUNE, "satellite": True})) == [("small", "30.00")]


@pytest.mark.parametrize(
    ("rule", "days", "net"),
    [
        ("charge: daily", JUNE, "15.00"),
        ("charge: daily, quantity: troughs", JUNE, "45.00"),
        ("charge: monthly", JUNE, "31.00"),
        ("charge: monthly", {"from": "2027-07-22", "to": "2027-07-31"}, "10.00"),
        ("charge: monthly", {"from": "2027-06-16", "to": "2027-07-10"}, "25.50"),  # 15/30 + 10/31 of £31
        ("charge: monthly", YEAR, "372.00"),
        ("charge: daily, quantity: 366", JUNE, "15.00"),
        ("charge: monthly, quantity: 12 * troughs", YEAR, "1116.00"),
        ("charge: water, quantity: volume_m3, minimum: monthly", JUNE, "31.00"),
        ("charge: site, maximum: daily", JUNE, "15.00"),
    ],
)
def test_a_daily_or_monthly_rate(rule, days, net):
    result = price(tariff(rule), "S", {**days, "troughs": 3, "volume_m3": 1})
    (line,) = result.lines
    assert str(result.net) == net
    assert round(line.quantity * line.unit_price * (line.days or 1) / (line.days_in_year or 1), 2) == result.net


def test_a_period_is_split_where_the_season_changes():
    seasonal = tariff(*BY_SEASON, more=SEASONS)
    may = {"from": "2027-05-01", "to": "2027-05-31", "volume_m3": 31}
    assert amounts(price(seasonal, "S", may)) == [("water", "30.00"), ("peak", "48.00")]
    # 45 days of winter, 138 of summer, and 183 of winter.
    assert amounts(price(seasonal, "S", {**YEAR, "volume_m3": 366})) == [
        ("water", "90.00"),
        ("peak", "414.00"),
        ("water", "366.00"),
    ]
    assert "season" not in [fact.name for fact in questions(seasonal, "S", {})]


@pytest.mark.parametrize(("earlier", "net"), [(0, "0.00"), (2100, "0.00"), (2150, "100.00"), (5000, "200.00")])
def test_a_block_that_adds_up_goes_by_the_years_earlier_volume(earlier, net):
    allowance = tariff("charge: water, quantity: volume_m3, above: 2200, over: year")
    assert str(price(allowance, "S", {**JUNE, "volume_m3": 100, "earlier_m3": earlier}).net) == net


def test_a_block_adds_up_across_the_seasons_of_one_period():
    rules = [f"{rule}, above: 100, over: year" for rule in BY_SEASON]
    # The allowance takes winter's 45 m³ and 55 of summer's 138.
    assert price(tariff(*rules, more=SEASONS), "S", {**YEAR, "volume_m3": 366}).net == 83 * 3 + 183 * 2


def test_use_past_the_reserved_capacity_and_its_tolerance_pays_the_premium():
    limit = "reserved_capacity_m3 * days_in_year * 1.1"
    standby = tariff(
        "charge: small, quantity: reserved_capacity_m3",
        f"charge: water, quantity: volume_m3, up_to: {limit}",
        f"charge: peak, quantity: volume_m3, above: {limit}",
    )
    result = price(standby, "S", {**JUNE, "reserved_capacity_m3": 10, "volume_m3": 400})
    assert amounts(result) == [("small", "300.00"), ("water", "660.00"), ("peak", "210.00")]


def test_effluent_comes_off_this_periods_volume_and_the_years():
    foul = tariff("charge: water, quantity: 'max(volume_m3 - effluent_m3, 0)', above: 100, over: year")
    facts = {"volume_m3": 90, "effluent_m3": 40, "earlier_m3": 200, "earlier_effluent_m3": 120}
    assert price(foul, "S", {**JUNE, **facts}).net == 60  # 80 m³ before and 50 now are 30 over.


@pytest.mark.parametrize(("percent", "net"), [(100, "320.00"), (80, "256.00"), (0, "0.00"), ("112.5", "360.00")])
def test_a_special_agreement_scales_every_line(percent, net):
    both = tariff("charge: site", "charge: water, quantity: volume_m3")
    result = price(both, "S", {**JUNE, "volume_m3": 10, "special_agreement_percent": percent})
    assert str(result.net) == net
    assert (f"{percent}% of £2.00" in result.lines[1].reason) == (percent != 100)


def test_a_file_with_its_own_facts_by_the_newer_names_prices_as_it_did():
    own = """\
facts:
  - {name: season, label: Season ticket, source: supply_point}
  - {name: special_agreement_percent, label: Share, type: number, source: supply_point}
  - {name: effluent_m3, label: Yearly effluent, type: number, source: supply_point}
"""
    rule = "when: {season: yes}, charge: small, quantity: effluent_m3 * special_agreement_percent / 100"
    facts = {"season": True, "special_agreement_percent": 50, "effluent_m3": 4}
    assert price(tariff(rule, more=own), "S", {**JUNE, **facts}).net == 60


@pytest.mark.parametrize(
    ("rule", "options", "cause"),
    [
        ("charge: water, quantity: volume_m3, per: meter", {}, "A volume is charged once"),
        ("charge: site, over: year", {}, "is for a block of volume"),
        ("charge: water, quantity: effluent_m3", {}, "beside “volume_m3”"),
        (
            "when: {effluent_m3: over 1}, charge: water, quantity: volume_m3 - effluent_m3",
            {},
            "only be used in a quantity",
        ),
        ("charge: water, quantity: volume_m3 + earlier_m3", {}, "Write “over: year”"),
        ("charge: site, per: site", {"kind": "work"}, "Only a supply's rules"),
        ("when: {season: summer}, charge: site", {}, "has no choices yet"),
        ("charge: site", {"more": SEASONS.replace("1 October", "16 May")}, "“16 May” is defined twice"),
        ("charge: site", {"more": SEASONS.replace("1 October", "29 February")}, "a day that every year has"),
    ],
)
def test_what_cannot_be_counted_is_refused(rule, options, cause):
    with pytest.raises(TariffError, match=cause):
        tariff(rule, **options)


def test_the_newer_keys_survive_a_round_trip_and_are_absent_until_used():
    written = document("charge: site, per: site", f"{BY_SEASON[0]}, above: 5, over: year", more=SEASONS)
    assert read_yaml(write_yaml(written)) == written
    assert describe(written.services[0].rules[0]) == "Charge “site”, once for the site."
    plain = document("charge: site").model_dump(mode="json")
    assert "seasons" not in plain
    assert not {"per", "over"} & plain["services"][0]["rules"][0].keys()


def test_mogdens_ammonia_term_counts_towards_its_minimum():
    effluent = tariff("mogden: Effluent, inputs: {reception: water, ammonia: peak}, minimum: monthly")
    facts = {**JUNE, "volume_m3": 10}
    # Each m³ is £2, and £3 for each kg of ammonia.
    assert [price(effluent, "S", {**facts, "ammonia_mg_l": mg_l}).net for mg_l in (100, 500)] == [31, 35]
