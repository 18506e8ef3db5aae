from charges.supply.operations import change_supply_point
from charges.supply.queries.overview import history_for
from tests.charges.supply.helpers import BY, june
from tests.fixtures.supply import REGISTERED, UNMEASURED


def test_a_history_is_one_supply_points_periods_that_the_person_may_see_newest_first(
    affinity_year, metered_point, school_point, other_retailer, finance_user, retailer_user
):
    change_supply_point(supply_point=metered_point, day=june(10), services=UNMEASURED, **BY)
    change_supply_point(supply_point=metered_point, day=june(20), retailer=other_retailer, **BY)

    def shown(user):
        history = history_for(metered_point, user)
        return [(each.period.starts, [s.code for s in each.services], each.is_new_tariff) for each in history]

    before_the_switch = [(june(10), ["unmeasured-water"], True), (REGISTERED, ["metered-water"], True)]
    assert shown(retailer_user) == before_the_switch
    assert shown(finance_user) == [(june(20), ["unmeasured-water"], False), *before_the_switch]
