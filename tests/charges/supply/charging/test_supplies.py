from datetime import date

import pytest

from charges.supply.charging.supplies import fetch_supplies
from charges.supply.models import Tranche
from charges.supply.operations import change_supply_point
from tests.charges.supply.helpers import BY, june
from tests.fixtures.supply import JUNE, read_meter

JULY = date(2022, 7, 1)


@pytest.mark.parametrize("by_id", [True, False])
def test_a_month_fetches_only_the_use_and_periods_that_touch_it(metered_point, other_retailers_point, by_id):
    read_meter(metered_point, {"2022-05-01": 0, JUNE: 31, june(30): 60, JULY: 61, "2022-08-01": 92})
    for day, is_vacant in ((JUNE, True), (june(30), False), (JULY, True)):
        change_supply_point(supply_point=metered_point, day=day, is_vacant=is_vacant, **BY)
    pk = metered_point.pk
    last_id = other_retailers_point.pk if by_id else pk
    tranche = Tranche(wholesaler=metered_point.wholesaler, month=JUNE, first_id=pk, last_id=last_id)

    supplies = fetch_supplies(tranche, [pk] if by_id else None)

    assert supplies.spids == {pk: metered_point.spid}
    for rows in (supplies.usage, supplies.periods):
        assert list(rows) == [pk]
        assert sorted((row.starts, row.until) for row in rows[pk]) == [(JUNE, june(30)), (june(30), JULY)]
