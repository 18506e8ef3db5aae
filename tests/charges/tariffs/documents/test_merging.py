from random import Random

import pytest

from charges.tariffs.documents.editing import part_at, with_part, with_part_moved, without_part
from charges.tariffs.documents.merging import merge, values_changed
from charges.tariffs.storage import digest_of
from tests.fixtures.moorside import moorside_document
from tests.fixtures.tariffs import with_amounts

OLD = moorside_document()
JOB = ("rule_groups", 0, "rules")
FITTING = ("tables", 0)


def at(document, *path):
    return part_at(document.model_dump(mode="json"), path)


def added(document, to, part):
    return with_part(document, (*to, len(at(document, *to))), part)


EDITS = {
    "an amount": lambda d: with_amounts(d, {"7.01": "99"}),
    "another amount": lambda d: with_amounts(d, {"dale": "1.4"}),
    "the same rate's VAT": lambda d: with_part(d, ("rates", 0), {"vat": "zero"}),
    "a new rate": lambda d: added(d, ("rates",), {"ref": "new", "description": "New", "amount": "1"}),
    "a term": lambda d: with_part(d, ("terms",), {"overtime_percent": "10"}),
    "another term": lambda d: with_part(d, ("terms",), {"service_level_business_days": 9}),
    "a rule": lambda d: with_part(d, (*JOB, 0), {"reason": "Nobody was in."}),
    "the next rule": lambda d: with_part(d, (*JOB, 1), {"clause": "7.9"}),
    "a rule removed": lambda d: without_part(d, ("services", 0, "rules", 0)),
    "a cell": lambda d: with_part(d, FITTING, {"rows": [[*at(d, *FITTING, "rows", 0)[:2], "7.20"]]}),
    "seasons": lambda d: with_part(d, (), {"seasons": [{"value": "all", "label": "All year", "starts": "1 May"}]}),
    "a band": lambda d: with_part(d, ("bands", 1), {"label": "Large"}),
    "an example removed": lambda d: without_part(d, ("examples", 2)),
}


def after(names):
    document = OLD
    for name in names:
        document = EDITS[name](document)
    return document


@pytest.mark.parametrize("seed", range(20))
def test_changes_to_different_things_are_all_made_and_can_be_taken_back(seed):
    names = Random(seed).sample(sorted(EDITS), 8)
    ours, theirs = after(names[:4]), after(names[4:])

    both, left_out = merge(OLD, ours, into=theirs)

    assert (digest_of(both), left_out) == (digest_of(after(names)), [])
    assert digest_of(merge(ours, OLD, into=both).document) == digest_of(theirs)
    assert digest_of(merge(OLD, ours, into=both).document) == digest_of(both)


@pytest.mark.parametrize(("overrule", "amount", "told"), [(False, "120", ["Rate 7.01"]), (True, "99", [])])
def test_a_change_to_the_same_thing_stands_unless_it_is_overruled(overrule, amount, told):
    ours, theirs = with_amounts(OLD, {"7.01": "99"}), with_amounts(OLD, {"7.01": "120"})

    document, left_out = merge(OLD, ours, into=theirs, overrule=overrule)

    assert (at(document, "rates", 0, "amount"), [each.place for each in left_out]) == (amount, told)


def test_a_value_that_was_set_on_purpose_stands_though_it_is_no_longer_a_difference():
    risen = with_amounts(OLD, {"7.01": "120"})

    document, _ = merge(risen, with_amounts(OLD, {"7.01": "99"}), into=risen, fixed=values_changed(OLD, risen))

    assert digest_of(document) == digest_of(risen)


def test_an_amount_is_never_put_with_the_other_sides_unit():
    position = [rate.ref for rate in OLD.rates].index("fixed")
    daily = with_part(OLD, ("rates", position), {"amount": "0.20", "unit": "day"})

    rate = merge(OLD, daily, into=with_amounts(OLD, {"fixed": "80"})).document.rates[position]

    assert (str(rate.amount), rate.unit) == ("80", "year")


@pytest.mark.parametrize("moved_by_us", [True, False])
def test_a_rule_that_one_side_moved_and_the_other_edited_is_not_charged_twice(moved_by_us):
    sides = with_part_moved(OLD, (*JOB, 2), by=-2), with_part(OLD, (*JOB, 2), {"clause": "7.9"})
    ours, theirs = sides if moved_by_us else reversed(sides)

    document, left_out = merge(OLD, ours, into=theirs)

    assert at(document, *JOB) == at(theirs, *JOB)
    assert left_out


def test_a_rule_that_both_sides_added_is_there_once():
    rule = {"action": "charge", "target": "7.20"}
    ours, theirs = added(OLD, JOB, rule), added(EDITS["a rule"](OLD), JOB, rule)

    assert at(merge(OLD, ours, into=theirs).document, *JOB) == at(theirs, *JOB)


def test_two_cells_of_one_row_are_both_changed():
    theirs = with_part(OLD, FITTING, {"rows": [["up to 25", "7.10", "7.02"]]})

    assert at(merge(OLD, EDITS["a cell"](OLD), into=theirs).document, *FITTING, "rows") == [
        ["up to 25", "7.10", "7.20"]
    ]


def test_a_cell_is_not_carried_into_a_table_whose_columns_have_changed():
    swapped = {"headings": ["not internal", "internal"], "rows": [["up to 25", "7.02", "7.02"]]}
    theirs = with_part(OLD, FITTING, swapped)

    document, left_out = merge(OLD, EDITS["a cell"](OLD), into=theirs)

    assert at(document, *FITTING) == at(theirs, *FITTING)
    assert left_out
