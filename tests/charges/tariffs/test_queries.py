from datetime import date

import pytest

from charges.tariffs.queries import NoTariffError, tariff_in_force, tariff_named, tariffs_between
from tests.fixtures.tariffs import publish_copy_for, publish_correction


def test_a_day_with_no_published_tariff_is_refused_by_name(moorside, moorside_draft):
    with pytest.raises(NoTariffError, match="no published tariff for 1 April 2032"):
        tariff_in_force(moorside, date(2032, 4, 1))


def test_a_correction_prices_from_its_own_day(moorside, moorside_year):
    correction = publish_correction(moorside_year, {"7.01": "99"}, effective_from=date(2031, 9, 15))

    assert tariff_in_force(moorside, date(2031, 9, 14)) == moorside_year
    assert tariff_in_force(moorside, date(2031, 9, 15)) == correction == tariff_named("moorside/2031-32")


def test_a_later_version_with_an_earlier_day_leaves_the_later_days_a_version_of_their_own(moorside, moorside_year):
    second = publish_correction(moorside_year, {"7.01": "99"}, effective_from=date(2031, 9, 1))
    third = publish_correction(second, {"7.01": "98"}, effective_from=date(2031, 6, 1))

    assert tariffs_between(moorside, date(2031, 5, 1), date(2031, 12, 1)) == [
        (date(2031, 5, 1), date(2031, 5, 31), moorside_year),
        (date(2031, 6, 1), date(2031, 8, 31), third),
        (date(2031, 9, 1), date(2031, 12, 1), tariff_named("moorside/2031-32")),
    ]


def test_a_period_is_split_at_a_gap_between_years(moorside, moorside_year):
    later = publish_copy_for(moorside_year, date(2033, 4, 1))

    assert tariffs_between(moorside, date(2032, 3, 1), date(2033, 4, 2)) == [
        (date(2032, 3, 1), date(2032, 3, 31), moorside_year),
        (date(2032, 4, 1), date(2033, 3, 31), None),
        (date(2033, 4, 1), date(2033, 4, 2), later),
    ]


def test_another_wholesalers_tariff_is_never_in_force(wholesaler, moorside_year):
    with pytest.raises(NoTariffError):
        tariff_in_force(wholesaler, date(2031, 6, 1))
