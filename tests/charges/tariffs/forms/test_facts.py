from functools import cache

from charges import engine
from charges.engine import Source
from charges.tariffs.forms import FactsForm, facts_in_words
from tests.fixtures.moorside import moorside_document
from tests.fixtures.tariffs import shipped_document


@cache
def tariff(key=None):
    return engine.compile_tariff(shipped_document(key) if key else moorside_document())


def fitting_form(data=None, **options):
    return FactsForm(data, tariff=tariff(), service="B1", sources=[Source.RETAILER], **options)


def test_it_asks_one_partys_questions_less_what_is_known():
    assert set(fitting_form(known={"meter_size_mm": 15}).fields) == {"fitting", "moorland"}


def test_answers_become_facts_that_json_can_hold_and_a_price():
    form = fitting_form({"meter_size_mm": " 20 ", "fitting": "internal", "moorland": "on", "aborted": "on"})

    assert form.is_valid()
    assert form.facts == {"meter_size_mm": "20", "fitting": "internal", "moorland": True}
    assert str(form.result.net) == "133.50"


def test_a_question_that_no_longer_matters_is_dropped_with_its_answer():
    form = fitting_form({"meter_size_mm": "80", "fitting": "internal", "moorland": "on"})

    assert form.is_valid()
    assert "moorland" not in form.facts


def test_each_bad_or_missing_answer_is_told_beside_its_field():
    assert fitting_form({"meter_size_mm": "big"}).errors == {
        "meter_size_mm": ["“big” is not a number."],
        "fitting": ["This field is required."],
    }


def test_a_size_may_be_typed_with_its_unit():
    form = fitting_form({"meter_size_mm": "15mm", "fitting": "internal"})

    assert form.is_valid()
    assert form.facts["meter_size_mm"] == "15"


def test_a_decimal_comma_is_refused():
    assert fitting_form({"meter_size_mm": "4,50", "fitting": "internal"}).errors == {
        "meter_size_mm": ["“4,50” is not a number. Use a point for decimals."]
    }


def test_answers_so_far_are_shown_again_without_errors():
    form = fitting_form(so_far={"meter_size_mm": "15"})

    assert (form.errors, form["meter_size_mm"].value(), form.result.status) == ({}, "15", "invalid")


def test_a_list_is_a_table_whose_blank_rows_are_left_out():
    row = {"region": "central", "band": "0-3", "meter_size_mm": "15", "volume_m3": "1,200"}
    data = {f"customers-1-{name}": value for name, value in row.items()} | {"customers-0-band": ""}

    form = FactsForm(data, tariff=tariff("affinity-nav/2018-19"), service="nav-bulk-rate")

    assert form.is_valid()
    assert form.facts == {"customers": [row | {"volume_m3": "1200"}]}


def test_facts_are_told_by_their_labels():
    words = facts_in_words(tariff().facts, {"meter_size_mm": "15", "moorland": True})

    assert words == [("Meter size", "15 mm"), ("The site is on open moorland", "Yes")]
