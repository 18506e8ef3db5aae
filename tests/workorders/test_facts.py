import pytest

from charges.engine import VOCABULARY
from workorders.facts import FaultsError, read_facts


@pytest.mark.parametrize(
    ("name", "given", "stored"),
    [
        ("meter_size_mm", "15mm", "15"),
        ("works_cost", "£1,250.50", "1250.5"),
        ("length_m", "12.50", "12.50"),
        ("from", "31/05/2022", "2022-05-31"),
        ("meter_type", "In-line", "inline"),
        ("ref", "12E34", "12E34"),
        ("customers", [{"meter_size_mm": "20 mm"}], [{"meter_size_mm": "20"}]),
    ],
)
def test_a_fact_is_read_as_a_page_or_a_file_reads_it(name, given, stored):
    assert read_facts(VOCABULARY, {name: given}) == {name: stored}


@pytest.mark.parametrize(
    ("name", "given"), [("works_cost", "12,50"), ("meter_size_mm", "0mm"), ("from", "4/1/2022"), ("from", "01/01/1950")]
)
def test_a_doubtful_or_impossible_fact_is_refused_by_name(name, given):
    with pytest.raises(FaultsError) as refusal:
        read_facts(VOCABULARY, {name: given})
    assert refusal.value.field == name
