import pytest
from pydantic_core import to_jsonable_python

from charges.engine import Action, Rate, RateStatus, Recurrence, Service, Table, Terms
from charges.tariffs import labels
from charges.tariffs.admin.editors import EDITORS, LIST_FORMS
from charges.tariffs.documents.editing import list_in
from charges.tariffs.documents.words import Words
from tests.charges.tariffs.admin.pages import values_of
from tests.charges.tariffs.test_storage import KEYS
from tests.fixtures.moorside import moorside_document
from tests.fixtures.tariffs import shipped_document


def parts_of(data, steps):
    """Every part that an editor's steps lead to."""
    if not steps:
        return [data]
    children = data if steps[0].endswith("position") else [data[steps[0]]]
    return [part for child in children for part in parts_of(child, steps[1:])]


def features_of(part):
    """What a form has to cope with in this part: its kind, the fields that it uses and the sorts of test."""
    kind = part.get("action") or part.get("type")
    tests = [each["test"] for each in [*part.get("when", []), *part.get("unless", [])]]
    words = {word for test in tests for word in test.split() if word in ("not", "or", "given", "any", "to", "over")}
    return {(kind, name) for name, value in part.items() if value} | words


@pytest.mark.parametrize("name", EDITORS)
def test_opening_each_sort_of_shipped_part_and_saving_it_changes_nothing(name):
    editor, covered = EDITORS[name], set()
    for document in map(shipped_document, KEYS):
        for part in parts_of(document.model_dump(mode="json"), editor.steps):
            if features_of(part) <= covered:
                continue
            covered |= features_of(part)
            assert_saved_unchanged(editor.form, document, part)
    assert covered


def assert_saved_unchanged(form_class, document, part):
    shown = form_class(document=document, part=part)
    lines = {kind: list(map(str, numbers)) for kind, numbers in getattr(shown, "lines", {}).items()}
    form = form_class(values_of(f"<form method='post'>{shown}</form>", lines), document=document, part=part)

    assert form.is_valid(), (part, form.errors)
    assert part | to_jsonable_python(form.changes()) == part


@pytest.mark.parametrize("key", KEYS)
def test_opening_the_grid_of_shipped_bands_and_saving_it_changes_nothing(key):
    document = shipped_document(key)

    assert_saved_unchanged(LIST_FORMS["bands"], document, list_in(document, "bands"))


def test_every_term_and_every_choice_of_the_schema_has_words():
    assert set(labels.TERMS) | {"note"} == set(Terms.model_fields)
    assert set(labels.ACTIONS) == set(Action)
    assert set(labels.RECURRENCES) == set(Recurrence)
    assert set(labels.RATE_STATUSES) == set(RateStatus)


@pytest.mark.parametrize(("editor", "schema"), [("rates", Rate), ("services", Service), ("tables", Table)])
def test_every_field_of_a_part_is_on_its_form(editor, schema):
    form = EDITORS[editor].form(document=moorside_document(), part={"across": "fitting"})

    in_the_grid = {"by", "headings", "rows"}
    assert set(schema.model_fields) - set(form.fields) <= {"rules", "terms", *in_the_grid}


def test_a_formula_is_shown_and_typed_with_labels():
    words = Words(moorside_document())
    shown = "max([Number of loggers], 1) * rate(share) + $times"

    assert words.shown_formula("max(loggers, 1) * rate(share) + $times") == shown
    assert words.stored_formula(shown) == "max(loggers, 1) * rate(share) + $times"
    assert words.shown_formula("One of the loggers was faulty.") == "One of the loggers was faulty."


@pytest.mark.parametrize(("typed", "amount"), [("£1,200.50", "1200.50"), ("1.7520", "1.7520"), ("4,50", None)])
def test_a_rate_is_read_with_all_its_places_and_never_with_a_decimal_comma(typed, amount):
    form = EDITORS["rates"].form({"amount": typed}, document=moorside_document(), part={})

    assert ("amount" in form.errors, form.cleaned_data.get("amount")) == (amount is None, amount)
