from decimal import Decimal

import pytest

from portal.core.money import format_pence, format_pounds, to_pence, to_pounds


@pytest.mark.parametrize(("pounds", "pence"), [("12.345", 1235), ("-12.345", -1235), ("0.004", 0), ("233", 23300)])
def test_half_a_penny_rounds_away_from_zero(pounds, pence):
    assert to_pence(Decimal(pounds)) == pence


def test_pence_come_back_with_two_places():
    assert [str(to_pounds(pence)) for pence in (0, 5, -23300)] == ["0.00", "0.05", "-233.00"]


def test_a_rate_is_shown_with_all_its_places():
    assert [format_pounds(Decimal(rate)) for rate in ("1.2345", "1.6890", "15880")] == [
        "£1.2345",
        "£1.6890",
        "£15,880.00",
    ]


def test_the_sign_comes_before_the_pound():
    assert format_pence(-4000) == "-£40.00"
