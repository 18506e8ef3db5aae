from datetime import date

import pytest

from charges.supply.models import Meter, Period, Read, SupplyPoint
from charges.supply.operations import change_premises, change_supply_point, change_tariff, end_service
from portal.core.errors import RefusalError
from tests.charges.supply.helpers import BY, june
from tests.fixtures.supply import METERED, make_supply_point, read_meter


def story(point):
    return [(p.starts.month, p.retailer.code, p.services["metered-water"]["band"]) for p in point.periods.all()]


def test_a_backdated_change_carries_through_other_changes_and_stops_at_its_own_kind(metered_point, other_retailer):
    change_supply_point(supply_point=metered_point, day=date(2022, 7, 1), retailer=other_retailer, **BY)
    change_tariff(supply_point=metered_point, day=date(2022, 9, 1), facts={"band": "50+"}, **BY)

    change_tariff(supply_point=metered_point, day=june(1), facts={"band": "3-50"}, **BY)

    assert story(metered_point) == [(4, "brook", "0-3"), (6, "brook", "3-50"), (7, "weir", "3-50"), (9, "weir", "50+")]


def test_undoing_a_change_leaves_one_period(metered_point, retailer, other_retailer):
    change_supply_point(supply_point=metered_point, day=june(1), retailer=other_retailer, **BY)
    change_supply_point(supply_point=metered_point, day=june(1), retailer=retailer, **BY)

    assert story(metered_point) == [(4, "brook", "0-3")]
    assert change_supply_point(supply_point=metered_point, day=june(9), retailer=retailer, **BY) is False


def test_the_same_facts_spelt_another_way_change_nothing(metered_point):
    respelt = {"metered-water": {"region": " Central", "band": "0-3", "satellite": "no"}}

    assert change_supply_point(supply_point=metered_point, day=june(9), services=respelt, **BY) is False


def test_nothing_changes_before_registration(metered_point):
    with pytest.raises(RefusalError, match="not registered until 1 April 2020"):
        change_supply_point(supply_point=metered_point, day=date(2020, 3, 31), is_vacant=True, **BY)


def test_the_last_service_cannot_be_ended(metered_point):
    with pytest.raises(RefusalError, match="at least one service"):
        end_service(supply_point=metered_point, service="metered-water", day=june(1), **BY)


def test_a_spid_is_registered_once(metered_point, wholesaler, retailer):
    with pytest.raises(RefusalError, match="already registered"):
        make_supply_point(wholesaler, retailer, METERED, spid=metered_point.spid)


def test_supply_points_at_one_address_share_their_premises(metered_point, unmeasured_point):
    site = metered_point.premises
    details = {"name": site.name, "address": site.address, "postcode": "zz99zz", "is_protected": True}

    change_premises(supply_point=unmeasured_point, **details, only_this=True, **BY)

    assert set(SupplyPoint.objects.values_list("premises", "premises__is_protected")) == {(site.pk, True)}


def test_after_a_switch_each_retailer_sees_only_its_own_days(metered_point, retailer_user, other_retailer_user):
    assert not SupplyPoint.objects.visible_to(other_retailer_user).exists()
    assert not Meter.objects.visible_to(other_retailer_user).exists()
    read_meter(metered_point, {june(1): 0, june(11): 10, june(21): 20})

    change_supply_point(supply_point=metered_point, day=june(11), retailer=other_retailer_user.retailer, **BY)

    for user, days in ((retailer_user, {1, 11}), (other_retailer_user, {11, 21})):
        assert list(SupplyPoint.objects.visible_to(user)) == [metered_point]
        assert [period.retailer for period in Period.objects.visible_to(user)] == [user.retailer]
        assert {read.day.day for read in Read.objects.visible_to(user)} == days
