from decimal import Decimal

import pytest

from charges.supply.queries.estimates import years_bill
from charges.tariffs.queries import compiled
from tests.charges.supply.helpers import june
from tests.fixtures.supply import METERED, UNMEASURED


@pytest.mark.parametrize(("m3", "net"), [(0, "16.80"), (100, "116.37")])
def test_a_years_bill_is_the_standing_charge_and_the_volume(affinity_year, metered_point, m3, net):
    bill = years_bill(compiled(affinity_year), metered_point, june(1), METERED, Decimal(m3))

    # £16.80 a year, and £0.9957 a cubic metre.
    assert bill.net == Decimal(net)


@pytest.mark.parametrize(
    ("services", "m3", "cause"),
    [
        ({"metered-water": {"band": "0-3"}}, Decimal(100), "region"),
        (UNMEASURED | {"metered-water": {"band": "0-3"}}, Decimal(100), "region"),
        (METERED, None, "no reads or yearly volume estimate"),
    ],
)
def test_a_year_with_a_service_that_cannot_be_priced_has_no_total_and_says_why(
    affinity_year, metered_point, services, m3, cause
):
    bill = years_bill(compiled(affinity_year), metered_point, june(1), services, m3)

    assert (bill.is_priced, bill.net) == (False, None)
    assert cause in bill.message.lower()
