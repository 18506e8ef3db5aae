import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from charges.engine import Rate, TariffError, check, read_yaml, write_yaml
from tests.charges.engine.shipped import ROOT
from tests.charges.engine.small import HEADING, document_with, text_with

CLEAN = text_with("charge: job, reason: Café’s £ price")


def faults(source):
    with pytest.raises(TariffError) as refusal:
        read_yaml(source)
    return [str(fault) for fault in refusal.value.faults]


def test_the_tariff_in_the_guide_passes_every_check():
    guide = (ROOT / "docs/writing-a-tariff.md").read_text()
    report = check(read_yaml(re.findall(r"```yaml\n(.*?)```", guide, re.DOTALL)[0]))
    assert (report.errors, report.warnings) == ([], [])


def test_figures_keep_their_places_and_a_row_gives_a_rate_for_each_column():
    rates = {rate.ref: rate for rate in read_yaml(write_yaml(read_yaml(CLEAN))).rates}

    assert (str(rates["guess"].amount), rates["guess"].status) == ("7.10", "inferred")
    assert (rates["job/abortive"].description, rates["job/abortive"].amount) == ("A job (abortive visit)", 40)
    assert "- [job, A job, 100, 40]" in write_yaml(read_yaml(CLEAN))


def test_a_float_is_never_taken_for_an_amount():
    with pytest.raises(ValueError, match="as text"):
        Rate(ref="a", description="A", amount=7.10)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, newline):
    assert read_yaml(CLEAN.replace("\n", newline).encode(encoding)) == read_yaml(CLEAN)


def test_pasted_no_break_spaces_read_as_spaces():
    assert read_yaml(CLEAN.replace(" ", "\xa0")) == read_yaml(CLEAN)


AWKWARD = st.text(st.sampled_from(list("ab ,:#-?[]{}()'\"\\\n\t*&!|>%@`~é\xa0\x85\u2028😀")), max_size=12)
WORDS = (AWKWARD | st.sampled_from(["yes", "null", "~", "007", "n/a", "---", "a (b)", "<<"])).map(str.strip)
RATES = st.builds(
    Rate,
    ref=st.sampled_from(["a", "a/x", "a/y", "a/", "b", "b/x", "b/y", "a/x/y"]),
    description=WORDS.filter(bool) | st.sampled_from(["a", "a (x)", "a (y)", "a (x) (y)", "a ()"]),
    amount=st.sampled_from(["0", "0.00", "7.10", "-3", "0.00000001"]),
    status=st.sampled_from(["published", "inferred"]),
    unit=st.sampled_from(["each", "each", ""]),
    group=st.sampled_from(["", "", "g"]),
    note=st.just("") | WORDS,
)


@given(rates=st.lists(RATES, max_size=8), notes=st.lists(WORDS, max_size=20))
def test_any_rates_and_any_text_survive_the_round_trip(rates, notes):
    document = document_with("charge: job").model_copy(update={"rates": rates, "notes": notes})
    assert read_yaml(write_yaml(document), references=False).model_dump_json() == document.model_dump_json()


def test_every_fault_of_form_is_reported_at_once_with_its_line():
    source = text_with("charge: job, qantity: 2", "when: {late: yes}", "refuse: No, quantity: 2")
    source = source.replace("An extra, 10", "An extra, £10").replace("Rebate,", "Rebate, big, 1,")

    assert faults(source.replace("starts: 2027-04-01", "starts: April")) == [
        "Line 5, starts: This must be a date such as 2030-04-01.",
        "Line 12, Rate extra, amount: “£10” is not a number such as 121 or 0.9957.",
        "Line 16, Rates: Write the row as [ref, description, amount, abortive]. Put any text with a comma in quotes.",
        "Line 26, Service S, rule 1, qantity: This key is not known here: check its spelling.",
        "Line 27, Service S, rule 2: A rule needs exactly one of: charge, pay, waive, waive_all, free, quote, refuse, "
        "invalid, use, set, add, vat, mogden, bulk_rate.",
        "Line 28, Service S, rule 3: A “refuse” rule takes no quantity.",
    ]


def test_every_broken_reference_is_reported_at_once_with_its_line():
    source = text_with("charge: nothing", "when: {colour: red}, charge: job").replace("[cheap,", "[water,")
    assert faults(source) == [
        "Line 14, Rate water: “water” is defined twice.",
        "Line 26, Service S, rule 1: There is no rate or table called “nothing”.",
        "Line 27, Service S, rule 2: There is no fact called “colour”.",
    ]


def test_a_faulty_rate_or_rule_does_not_hide_a_broken_reference():
    source = text_with("charge: extra", "charge: job, stop: perhaps", "charge: nothing").replace(
        "extra, 10", "extra, x"
    )
    assert [fault.partition(",")[0] for fault in faults(source)] == ["Line 12", "Line 27", "Line 28"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("", "empty"),
        ("just words", "not a tariff file"),
        (b"PK\x03\x04\x00\x00", "not valid YAML"),
        ("a: [1,\nb: }", "Line 2: This is not valid YAML"),
        ("%YAML 9.9\n---\na: b", "not valid YAML"),
        ('a: "\\U99999999"', "not valid YAML"),
        (HEADING + 'source: "a\\0b"', "cannot be stored"),
        (CLEAN.encode() + b"source: caf\xe9", "Line 27: The file mixes character encodings"),
        (HEADING + "terms:\n\tnote: a", "Line 8: This is not valid YAML: indent with spaces"),
        (HEADING.replace("2027-28", "2027/28"), "must be a year such as"),
        (HEADING + "---\n" + HEADING, "one tariff year"),
        (HEADING + "title: Again", "Line 7: “title” is given twice"),
        (HEADING + "rates: 5", "list of sections"),
        (HEADING + "rates: [{rows: [[a, A, 1, {colour: red}]]}]", "“colour” is not one of"),
        (HEADING.replace("2028-03-31", "2029-03-31"), "within a year"),
        (HEADING.replace("2027-04-01", "1806537600"), "must be a date"),
        (text_with("charge: job, reason: One thing, then another"), "holds a comma"),
        (text_with("charge: job, reason: One thing, twice"), "holds a comma"),
        (text_with("charge: job, when: {late: }"), "has no value"),
        ("a: &a [x, x]\nb: &b [*a, *a]", "Aliases"),
        pytest.param("a: " + "[" * 100_000, "nested too deeply", id="deep"),
        pytest.param("#" * 1_000_001, "too large", id="large"),
        pytest.param("a: [" + "1," * 100_000 + "]", "too large", id="many values"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(source, cause):
    assert cause in "\n".join(faults(source))
