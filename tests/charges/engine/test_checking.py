import pytest

from charges.engine import check, describe
from tests.charges.engine.shipped import DOCUMENTS
from tests.charges.engine.small import document_with

SIZES = "tables: [{name: sizes, description: Sizes, by: [meter_size_mm], rows: [%s]}]"
SECOND_SERVICE = "# This line keeps the indent.\n  - {%s, name: Another, kind: work, rules: [{charge: job}]}"


def errors(*rules, **options):
    return [str(error) for error in check(document_with(*rules, **options)).errors]


def test_a_combination_that_no_rule_covers_is_a_hole_with_its_facts():
    rules = ["when: {fitting: not internal}, charge: job", "when: {late: no}, charge: extra"]
    assert errors(*rules) == [
        "Service S: No rule gives a price, a quotation or a refusal. "
        "Try it when where the meter goes is “Inside the building” and the work was finished late."
    ]
    assert errors(*rules, "when: {fitting: internal}, refuse: Not indoors") == []


@pytest.mark.parametrize(
    ("rows", "gap"),
    [
        ("[up to 20, job], [at least 21, extra]", "20.5 mm"),
        ("[under 20, job], [over 20, extra]", "20 mm"),
        ("[up to 20, job]", "21 mm"),
        ("[over 20, job]", "1 mm"),
    ],
)
def test_a_gap_in_a_table_is_a_hole_even_when_other_rules_give_lines(rows, gap):
    (error,) = errors("charge: extra", "charge: sizes", more=SIZES % rows)
    assert f"The table “sizes” has no row for when meter size is {gap}." in error


def test_a_row_that_lacks_the_column_asked_for_is_a_hole_unless_it_is_on_application():
    rule = "charge: sizes, column: abortive"
    assert "no rate extra/abortive" in errors(rule, more=SIZES % "[up to 20, job], [over 20, extra]")[0]
    assert errors(rule, more=SIZES % "[up to 20, job], [over 20, special]") == []


def test_taking_any_row_out_of_a_table_with_no_fallback_is_noticed():
    document = DOCUMENTS["affinity/2022-23"]
    services = [service for service in document.services if service.code in ("metered-water", "metered-non-potable")]
    table = next(table for table in document.tables if table.name == "volumetric")
    for row in table.rows:
        broken = table.model_copy(update={"rows": [other for other in table.rows if other is not row]})
        tables = [broken if other is table else other for other in document.tables]
        changes = {"tables": tables, "services": services, "examples": [], "cmos_codes": []}
        assert {error.place for error in check(document.model_copy(update=changes)).errors} == {"Service metered-water"}


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("charge: jobb", "There is no rate or table called “jobb”. Did you mean “job”?"),
        ("charge: job, column: weekend", "“job/weekend”"),
        ("when: {lat: yes}, charge: job", "There is no fact called “lat”"),
        ("when: {fitting: roof}, charge: job", "cannot be “roof”"),
        ("when: {meters: lots}, charge: job", "not a test of a number"),
        ("when: {meters: 9 to 1}, charge: job", "ends before it starts"),
        ("when: {band: A}, charge: job", "has no choices"),
        ("charge: job, quantity: meters +", "lacks a number"),
        ("charge: job, quantity: (meters", "lacks a “)”"),
        ("charge: job, quantity: meters meters", "stray"),
        ("charge: job, quantity: __import__('os')", "cannot be read"),
        ("charge: job, quantity: 2 ** 9", "lacks a number"),
        ("charge: job, quantity: " + "(" * 50 + "1" + ")" * 50, "too many brackets"),
        ("charge: job, quantity: late", "not a number"),
        ("charge: $job", "Nothing is given for “$job”"),
        ("use: nothing", "no rule group"),
        ("set: late, value: 1", "only change a number"),
        ("vat: half", "standard, zero or outside_scope"),
        ("each: meters, charge: job", "not a list"),
        ("mogden: Effluent, inputs: {r: job}", "takes the inputs"),
        ("bulk_rate: Bulk, inputs: {rate: 1, volume: 1}", "which list"),
    ],
)
def test_a_rule_that_cannot_be_understood_is_an_error_at_its_place(rule, cause):
    (error,) = errors("charge: job", rule)
    assert error.startswith("Service S, rule 2: ")
    assert cause in error


def test_groups_that_use_themselves_or_multiply_without_end_are_refused():
    assert "uses itself" in errors("use: g", more="rule_groups: [{name: g, rules: [{use: g}]}]")[0]
    groups = ", ".join(f"{{name: g{n}, rules: [{f'{{use: g{n + 1}}}, ' * 20}]}}" for n in range(8))
    bomb = f"rule_groups: [{groups}, {{name: g8, rules: [{{charge: job}}]}}]"
    assert "at most 500 rules" in errors("use: g0", more=bomb)[0]


def test_a_wrong_example_gives_both_figures():
    examples = "examples: [{name: One, service: S, net: 99}, {name: Two, service: S, status: refused}]"
    assert errors("charge: job", more=examples) == [
        "Example One: The net should be £99, and is £100.00.",
        "Example Two: The result should be “refused”, and is “priced”.",
    ]


def test_missing_inferred_and_unused_rates_and_overlapping_bands_are_only_warnings():
    bands = "bands: [{value: a, label: A, services: [S], to_m3: 9}, {value: b, label: B, services: [S], from_m3: 8}]"
    report = check(document_with("charge: job", "charge: lost", more=bands))
    warnings = [str(warning) for warning in report.warnings]

    assert report.passed
    assert warnings[:4] == [
        "Rate lost: “A lost rate” is missing, so nothing that needs it can be priced.",
        "Rate guess: “A guessed rate” is inferred: the document does not print it.",
        "Band b: Its volumes overlap those of band a.",
        "Rate job/abortive: No rule uses “A job (abortive visit)”.",
    ]


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        (
            "when: {aborted: yes, out_of_hours: no}, charge: job, column: abortive, quantity: technicians, stop: yes",
            "When the visit was aborted and the work is not out of hours, "
            "charge “A job (abortive visit)” (job/abortive, £40) × number of technicians, and stop there.",
        ),
        (
            "when: {pipe_size_mm: at least 25 under 50}, charge: special",
            "When pipe size is at least 25 and under 50 mm, require a quotation for “Special work” (special).",
        ),
        ("charge: lost", "Charge “A lost rate” (lost, missing)."),
        (
            "unless: {rateable_value: over 50}, refuse: Too small",
            "Unless rateable value is over £50, refuse: “Too small”.",
        ),
        (
            "when: {status: not vacant or disconnected}, pay: extra, quantity: meters - 1",
            "When occupancy is not “Vacant” or “Temporarily disconnected”, "
            "pay “An extra” (extra, £10) × (number of meters - 1).",
        ),
    ],
)
def test_a_rule_reads_as_one_sentence(rule, sentence):
    document = document_with(rule)
    assert describe(document.services[0].rules[0], document) == sentence


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("bands: [{value: a, label: A, services: [S, T]}]", "There is no service called “T”."),
        ("cmos_codes: [{code: W1, service: T}]", "There is no service called “T”."),
        ("examples: [{name: One, service: T, net: 100}]", "There is no service called “T”."),
        ("terms: {labour_rates: [job, fitter]}", "There is no rate called “fitter”."),
        (SECOND_SERVICE % "code: T, terms: {labour_rates: [fitter]}", "There is no rate called “fitter”."),
        (
            SECOND_SERVICE % "code: item",
            "Every tariff already has “item”.",
        ),
    ],
)
def test_a_name_that_is_unknown_or_taken_is_an_error_outside_the_rules_too(more, cause):
    (error,) = errors("charge: job", more=more)
    assert error.endswith(cause)
