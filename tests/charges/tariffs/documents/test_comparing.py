from decimal import Decimal

import pytest

from charges.tariffs.documents.differences import differences
from charges.tariffs.documents.editing import with_part, without_part
from charges.tariffs.documents.rate_changes import rate_changes
from charges.tariffs.documents.uplift import Direction, Precision, Uplift
from tests.fixtures.moorside import moorside_document
from tests.fixtures.tariffs import shipped_document, with_amounts

OLD = moorside_document()
RAISED = Uplift(Decimal(5)).applied_to(OLD)


def doubts(new, old=OLD):
    return {change.new.ref: change.unusual for change in rate_changes(old, new) if change.unusual}


@pytest.mark.parametrize("precision", [Precision.PENNY, Precision.TEN_PENCE, Precision.POUND])
def test_nothing_in_a_plain_uplift_is_unusual(precision):
    old = shipped_document("affinity/2022-23")

    assert doubts(Uplift(Decimal(5), precision, Direction.NEAREST).applied_to(old), old) == {}


@pytest.mark.parametrize(
    ("ref", "typed", "why"),
    [
        ("7.02", "2520.00", "It has moved by more than 25%"),
        ("7.02", "225.00", "Rates like it moved by +5.0%"),
        ("7.02", "240.00", "Rates like it moved by +5.0%"),
        ("7.02", "0", "It has moved to or from nothing"),
        ("7.01", "100.275", "It has more decimal places than before"),
        ("share", "105", "It is not a price, and seldom changes"),
        ("quarry", "0.5", "It has gained or lost its figure"),
    ],
)
def test_a_slip_stands_out_from_an_uplift(ref, typed, why):
    assert doubts(with_amounts(RAISED, {ref: typed})) == {ref: why}


def test_a_change_says_by_how_much():
    (change,) = [change for change in rate_changes(OLD, RAISED) if change.new.ref == "7.02"]

    assert (change.before, change.after, change.difference, change.percent) == ("£240.00", "£252.00", 12, 5)


def test_a_document_does_not_differ_from_itself():
    assert differences(OLD, OLD) == []


def test_what_was_added_removed_and_changed_is_told_in_words():
    new = with_part(OLD, ("rates", len(OLD.rates)), {"ref": "7.30", "description": "Read a meter", "amount": "12"})
    new = with_part(new, ("rates", 0), {"vat": "zero"})
    new = with_part(new, ("terms",), {"service_level_business_days": 10})
    new = without_part(new, ("services", 0, "rules", 0))
    new = with_part(new, ("tables", 1), {"rows": [["dale", "dale"], ["fell", "quarry"]]})

    found = {(each.kind, each.place): each for each in differences(OLD, new)}

    assert len(found) == 5
    assert found["Added", "Rate 7.30"].after == "Read a meter: £12.00"
    assert found["Changed", "Rate 7.01: VAT"][2:] == ("Standard-rated", "Zero-rated", True)
    assert found["Changed", "Terms: Service level (business days)"][2:4] == ("15", "10")
    assert found["Removed", "Service B1, rule 1"].before.startswith("When the work is out of hours, refuse")
    assert found["Changed", "Table water, row 2"].after == "2 Ml or more | quarry"
