"""What each kind of rule does, and what is made of the facts that a caller gives."""

import pickle
from datetime import date, datetime
from decimal import Decimal as D  # noqa: N817

import pytest

from charges.engine import plan, price
from tests.charges.engine.small import FEBRUARY, YEAR, tariff_with

WATER = "charge: water, quantity: volume_m3"


def amounts(tariff, **facts):
    result = price(tariff, "S", facts)
    return [str(line.amount) for line in result.lines] if result.is_priced else result.status.value


def test_a_result_as_json_carries_all_that_is_needed_to_check_a_line():
    tariff = tariff_with("charge: standing, reason: Everybody pays it", WATER, kind="supply")

    assert price(tariff, "S", {**FEBRUARY, "volume_m3": 10}).as_json() == {
        "status": "priced",
        "net": "91.58",
        "lines": [
            {
                "ref": "standing",
                "description": "Standing charge",
                "quantity": "1",
                "unit": "year",
                "unit_price": "1000.00",
                "amount": "79.23",
                "days": 29,
                "days_in_year": 366,
                "clause": "1",
                "reason": "Everybody pays it.",
                "vat": "standard",
                "rule": "S#1",
            },
            {
                "ref": "water",
                "description": "Water",
                "quantity": "10",
                "unit": "m³",
                "unit_price": "1.2345",
                "amount": "12.35",
                "clause": "1",
                "reason": "As the schedule of charges lists it.",
                "vat": "standard",
                "rule": "S#2",
            },
        ],
    }


def test_a_negative_half_penny_rounds_away_from_zero_and_nothing_is_a_negative_zero():
    assert amounts(tariff_with("charge: rebate", "charge: rebate, quantity: 0.01")) == ["-0.13", "0.00"]
    by_volume = tariff_with("charge: rebate, quantity: volume_m3", kind="supply")
    assert [amounts(by_volume, **YEAR, volume_m3=v) for v in ("1", "0.01", "0")] == [["-0.13"], ["0.00"], ["0.00"]]


def test_nothing_is_rounded_before_the_line():
    assert amounts(tariff_with("charge: extra, quantity: 1 / 3 * 0.0015")) == ["0.01"]


def test_waiving_everything_keeps_the_lines_and_spares_no_later_charge():
    tariff = tariff_with("charge: job", "when: {late: yes}, waive_all: We were late., clause: 9", "pay: extra")
    waived, paid = price(tariff, "S", {"late": True}).lines

    assert (waived.ref, waived.amount, waived.reason, waived.clause) == ("job", 0, "We were late.", "9")
    assert (waived.waived, paid.waived, paid.amount) == (True, False, -10)


def test_a_rule_applies_when_all_its_whens_hold_and_not_all_its_unlesses():
    rule = "when: {meters: over 1}, unless: {late: yes, samples: 2 or 5 to 6}, charge: extra"
    tariff = tariff_with("charge: job", rule)

    assert len(amounts(tariff, meters=1)) == 1
    assert [len(amounts(tariff, meters=2, late=True, samples=n)) for n in range(1, 8)] == [2, 1, 2, 2, 1, 1, 2]
    assert price(tariff, "S", {"meters": 2}).lines[1].reason == "Number of meters is over 1."


def test_a_fact_is_needed_only_when_the_price_depends_on_it():
    tariff = tariff_with("charge: job", "when: {finding: faulty, late: yes}, charge: extra")

    assert amounts(tariff) == ["100.00"]
    assert price(tariff, "S", {"late": True}).faults == (("finding", "“Finding” is needed."),)


def test_a_group_takes_inputs_and_its_use_can_stop_the_rules():
    group = "rule_groups: [{name: g, rules: [{charge: $what, quantity: $n + 1}]}]"
    rule = "when: {late: yes}, use: g, inputs: {what: extra, n: meters}, stop: yes"
    tariff = tariff_with(rule, "charge: job", more=group)

    assert amounts(tariff, late=True, meters=2) == ["30.00"]
    assert amounts(tariff) == ["100.00"]


def test_a_rate_with_no_figure_never_gives_a_price():
    assert amounts(tariff_with("charge: special")) == "quote_required"
    assert "“A lost rate” (lost) is missing" in price(tariff_with("charge: lost"), "S", {}).message
    assert "inferred" in price(tariff_with("charge: guess"), "S", {}).lines[0].reason


def test_a_non_standard_job_needs_a_quotation_unless_its_rules_decide():
    assert amounts(tariff_with("charge: job"), non_standard=True) == "quote_required"
    assert amounts(tariff_with("when: {non_standard: yes}, charge: extra"), non_standard=True) == ["10.00"]


def test_blocks_are_yearly_sizes_scaled_by_the_days():
    first, rest = "charge: cheap, quantity: volume_m3, up_to: rate(block)", f"{WATER}, above: rate(block)"
    tariff = tariff_with(first, rest, kind="supply")

    assert amounts(tariff, **FEBRUARY, volume_m3=39) == ["14.50", "12.35"]
    assert amounts(tariff, **FEBRUARY, volume_m3=29) == ["14.50"]
    assert amounts(tariff, **FEBRUARY, volume_m3=0) == ["0.00"]


def test_a_minimum_or_maximum_takes_the_lines_place():
    tariff = tariff_with(f"{WATER}, minimum: job, maximum: standing", kind="supply")
    lines = [price(tariff, "S", {**FEBRUARY, "volume_m3": volume}).lines[0] for volume in (0, 10, 100)]

    assert [(line.ref, str(line.amount), line.days) for line in lines] == [
        ("job", "7.92", 29),
        ("water", "12.35", None),
        ("standing", "79.23", 29),
    ]


def test_mogden_prices_a_cubic_metre_by_its_strength():
    rule = "mogden: Effluent, inputs: {reception: cheap, primary: water, biological: extra, solids: job}"
    tariff = tariff_with(rule, kind="supply")

    for cod, unit_price in ((500, "8.7345"), (1000, "13.7345")):
        (line,) = price(tariff, "S", {**YEAR, "volume_m3": 1000, "cod_mg_l": cod, "solids_mg_l": 20}).lines
        assert (str(line.unit_price), line.amount) == (unit_price, 1000 * D(unit_price))


def test_a_fact_that_a_rule_sets_is_not_mistaken_for_the_last_supply_points():
    tariff = tariff_with("set: troughs, value: round_up(people / 5)", "charge: extra, quantity: troughs", kind="supply")
    assert [amounts(tariff, **YEAR, people=n) for n in (5, 6, 11)] == [["10.00"], ["20.00"], ["30.00"]]


def test_dividing_by_zero_is_a_result_and_not_a_crash():
    assert "divides by zero" in price(tariff_with("charge: job, quantity: 1 / meters"), "S", {}).message
    assert amounts(tariff_with("charge: job, quantity: 1 / people", kind="supply"), **YEAR) == "invalid"


def test_an_item_is_any_row_with_no_rule_applied():
    tariff = tariff_with("refuse: Never")

    assert price(tariff, "item", {"ref": "job/abortive", "quantity": "2.5"}).net == 100
    statuses = [price(tariff, "item", {"ref": ref}).status for ref in ("special", "block", "nothing", None)]
    assert statuses == ["quote_required", "invalid", "invalid", "invalid"]


@pytest.mark.parametrize("volume", ["10", " 10 ", 10, 10.0, D("10"), D("1E+1"), "1e1", "+10", "10."])
def test_a_number_can_come_in_any_exact_form(volume):
    assert amounts(tariff_with(WATER, kind="supply"), **YEAR, volume_m3=volume) == ["12.35"]


@pytest.mark.parametrize(
    ("fact", "value", "cause"),
    [
        ("volume_m3", "Infinity", "must be a number"),
        ("volume_m3", float("nan"), "must be a number"),
        ("volume_m3", D("sNaN"), "must be a number"),
        ("volume_m3", "1_000", "must be a number"),
        ("volume_m3", "١٠", "must be a number"),
        ("volume_m3", True, "must be a number"),
        ("volume_m3", [1], "must be a number"),
        ("volume_m3", "-1", "negative"),
        ("volume_m3", "1e999", "too large"),
        pytest.param("volume_m3", 10**5000, "too large", id="thousands of digits"),
        ("volume_m3", "1e-999", "decimal places"),
        ("volume_m3", None, "needed"),
        ("people", "1.5", "whole number"),
        ("non_return_percent", 101, "at most 100"),
        ("satellite", "maybe", "yes or no"),
        ("satellite", 2, "yes or no"),
        ("status", "empty", "occupied, vacant, disconnected"),
        ("status", {"a": 1}, "must be text"),
        ("from", "01/04/2027", "must be a date"),
        ("from", "2027-06-31", "not a real date"),
        ("from", "2027-03-31", "outside the tariff year"),
        ("to", None, "needed"),
        ("satelite", True, "Did you mean “satellite”?"),
    ],
)
def test_a_bad_fact_is_named_with_its_cause(fact, value, cause):
    result = price(tariff_with(WATER, kind="supply"), "S", {**YEAR, "volume_m3": 1, fact: value})

    assert [fault.fact for fault in result.faults] == [fact]
    assert cause in result.message
    assert result.as_json()["message"].startswith(fact)


def test_every_bad_fact_is_reported_at_once():
    facts = {"from": date(2027, 5, 2), "to": date(2027, 5, 1), "volume_m3": "x", "people": -1}
    result = price(tariff_with(WATER, kind="supply"), "S", facts)
    assert {fault.fact for fault in result.faults} == {"to", "volume_m3", "people"}


def test_a_fact_that_the_rules_do_not_use_has_no_effect():
    assert amounts(tariff_with("charge: job"), band="Z", area=3, finding="upheld", **YEAR) == ["100.00"]


def test_a_remembered_answer_is_not_given_for_a_value_that_only_compares_equal():
    tariff = tariff_with("charge: job, quantity: meters")
    assert [amounts(tariff, meters=1), amounts(tariff, meters=True)] == [["100.00"], "invalid"]


def test_plans_share_one_copy_of_each_explanation():
    tariff = tariff_with(WATER, kind="supply")
    first, second = (plan(tariff, "S", {"people": n}).price(days=n, volume_m3=D(n)).lines[0] for n in (1, 2))

    assert first.explanation is second.explanation
    assert {first.explanation: "stored"}[pickle.loads(pickle.dumps(first.explanation))] == "stored"


def test_a_service_changes_only_the_terms_that_it_states():
    terms = """\
        terms:
          working_hours: [{start: "08:00", end: "17:00"}, {start: "08:00", end: "13:00", days: [sat]}]
          repeat_after_months: 3
          missed_appointment_payments: [{amount: 50, since: 2025-07-02}, {amount: 20}]
        """
    tariff = tariff_with("charge: job", more=terms)
    own = type(tariff.services["S"].terms)(repeat_after_months=0)
    merged = tariff.terms_for("S").changed_by(own)
    moments = ["2027-06-04 16:59", "2027-06-04 17:00", "2027-06-05 08:00", "2027-06-05 14:00", "2027-06-06 10:00"]

    assert (merged.repeat_after_months, merged.service_level_business_days) == (0, 22)
    assert [merged.is_working_time(datetime.fromisoformat(m)) for m in moments] == [True, False, True, False, False]
    assert [merged.missed_appointment_payment(date(2025, 7, day)) for day in (1, 2)] == [20, 50]


@pytest.mark.parametrize(
    ("facts", "outcome"),
    [
        ({"late": False}, ["100.00"]),
        ({"late": False, "band": "a"}, ["100.00"]),
        ({"late": True, "band": "b"}, ["100.00"]),
        ({"late": False, "band": "b"}, "invalid"),
    ],
)
def test_a_band_that_is_given_must_be_on_offer_and_one_that_no_rule_reads_may_be_left_out(facts, outcome):
    bands = "bands: [{value: a, label: A, services: [S]}, {value: b, label: B, services: [S], when: {late: yes}}]"
    assert amounts(tariff_with("charge: job", more=bands), **facts) == outcome
