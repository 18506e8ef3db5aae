from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from portal.core.wording import count_of, figure, long_date, long_datetime


def test_a_date_has_no_leading_zero():
    assert long_date(date(2030, 6, 5)) == "5 June 2030"


def test_a_moment_is_told_in_london_time():
    assert long_datetime(datetime(2030, 6, 4, 23, 30, tzinfo=UTC)) == "5 June 2030 at 00:30"


@pytest.mark.parametrize(("value", "shown"), [(Decimal("1200.50"), "1,200.5"), (1000, "1,000"), ("0.000", "0")])
def test_a_figure_has_separated_thousands_and_no_trailing_zeros(value, shown):
    assert figure(value) == shown


@pytest.mark.parametrize(("number", "shown"), [(0, "0 rows"), (1, "1 row"), (1200, "1,200 rows")])
def test_only_a_count_of_one_is_singular(number, shown):
    assert count_of(number, "row") == shown
