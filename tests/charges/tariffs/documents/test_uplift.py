from datetime import date
from decimal import Decimal

import pytest

from charges.tariffs.documents.moving import moved, year_from
from charges.tariffs.documents.uplift import Direction, Precision, Uplift
from tests.fixtures.moorside import moorside_document


def raised(*args, **kwargs):
    return {rate.ref: str(rate.amount) for rate in Uplift(*args, **kwargs).applied_to(moorside_document()).rates}


@pytest.mark.parametrize(
    ("precision", "direction", "expected"),
    [
        (Precision.PENNY, Direction.NEAREST, "100.28"),  # 95.50 × 1.05 is 100.275
        (Precision.PENNY, Direction.DOWN, "100.27"),
        (Precision.TEN_PENCE, Direction.NEAREST, "100.30"),
        (Precision.POUND, Direction.NEAREST, "100.00"),
        (Precision.POUND, Direction.UP, "101.00"),
    ],
)
def test_an_uplift_is_rounded_by_the_chosen_rule(precision, direction, expected):
    assert raised(Decimal(5), precision, direction)["7.01"] == expected


def test_a_volumetric_rate_keeps_its_places_whatever_the_rounding():
    assert raised(Decimal(5), Precision.POUND)["fell"] == "1.0455"  # 1.045485


def test_an_uplift_leaves_alone_what_is_missing_or_not_a_price():
    rates = raised(Decimal(5))

    assert (rates["quarry"], rates["share"]) == ("None", "100")


def test_an_uplift_of_one_group_leaves_the_others():
    rates = raised(Decimal(-10), groups=("Water",))

    assert (rates["dale"], rates["7.01"]) == ("1.1250", "95.50")


def test_a_moved_year_has_a_new_name_and_title_and_its_examples_move_with_it():
    document = moved(moorside_document(), starts=date(2032, 4, 1))

    assert (document.key, document.ends) == ("moorside/2032-33", date(2033, 3, 31))
    assert document.title == "Moorside Water wholesale charges 2032/33"
    assert (document.examples[1].facts["from"], document.examples[1].facts["to"]) == ("2033-02-01", "2033-02-28")


@pytest.mark.parametrize(
    ("starts", "ends"),
    [("2031-01-01", "2031-12-31"), ("2031-03-01", "2032-02-29"), ("2032-02-29", "2033-02-28")],
)
def test_a_year_lasts_twelve_months(starts, ends):
    assert year_from(date.fromisoformat(starts)).isoformat() == ends
