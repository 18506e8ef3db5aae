from datetime import date

import pytest

from portal.core.months import add_months, last_day, parse_month


@pytest.mark.parametrize("text", ["2022-13", "2022-6", "June", "", "0000-01"])
def test_a_bad_month_says_how_to_write_one(text):
    with pytest.raises(ValueError, match="YYYY-MM"):
        parse_month(text)


def test_a_leap_february_has_29_days():
    assert last_day(parse_month("2028-02")) == date(2028, 2, 29)


def test_adding_months_stops_at_the_end_of_a_shorter_one():
    assert add_months(date(2022, 11, 30), 3) == date(2023, 2, 28)
    assert add_months(date(2023, 1, 15), -1) == date(2022, 12, 15)
