"""Affinity's Central region: £16.80 a year for a 15 mm meter, £27.36 for 20 mm, and £0.9957 a cubic metre."""

from datetime import date
from decimal import Decimal

import pytest

from charges.supply import operations
from charges.supply.models import Hold
from charges.supply.operations import NewMeter
from tests.charges.supply.helpers import BY, june, lines, net, volume
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from tests.fixtures.tariffs import publish_correction

pytestmark = pytest.mark.usefixtures("affinity_year")
SIXTY_IN_JUNE = {"2022-06-01": 1200, "2022-07-01": 1260}


def test_a_month_is_its_standing_charge_and_its_volume(wholesaler, metered_point):
    read_meter(metered_point, SIXTY_IN_JUNE)

    progress = run_month(wholesaler)

    assert lines() == [(1, 30, 1, "1.38"), (1, 30, 60, "59.74")]
    assert str(progress) == "1 supply point worked out. 2 lines posted, worth £61.12 before VAT."


def test_an_advance_is_spread_evenly_and_rounded_to_four_places(wholesaler, metered_point):
    read_meter(metered_point, {"2022-05-20": 0, "2022-07-13": 100})

    run_month(wholesaler)

    assert volume() == Decimal("55.5556")


def test_meters_swapped_on_one_day_charge_both_volumes_and_that_day_once(wholesaler, metered_point):
    old = read_meter(metered_point, {"2022-06-01": 1200}).meter
    new = NewMeter(serial="NEW", first_read=3)
    operations.exchange_meter(meter=old, new_meter=new, day=june(16), final_read=1250, **BY)
    read_meter(metered_point, {"2022-07-01": 43})

    run_month(wholesaler)

    assert lines() == [(1, 15, 1, "0.69"), (1, 15, 50, "49.79"), (16, 30, 1, "0.69"), (16, 30, 40, "39.83")]


def test_each_retailer_pays_for_its_own_days(wholesaler, metered_point, retailer, other_retailer):
    read_meter(metered_point, SIXTY_IN_JUNE)
    operations.change_supply_point(supply_point=metered_point, day=june(11), retailer=other_retailer, **BY)

    run_month(wholesaler)

    assert lines(batch__retailer=retailer) == [(1, 10, 1, "0.46"), (1, 10, 20, "19.91")]
    assert lines(batch__retailer=other_retailer) == [(11, 30, 1, "0.92"), (11, 30, 40, "39.83")]


def test_a_month_splits_where_a_tariff_version_takes_effect(wholesaler, metered_point, affinity_year, volume_ref):
    read_meter(metered_point, SIXTY_IN_JUNE)
    publish_correction(affinity_year, {volume_ref: "2"}, effective_from=june(21))

    run_month(wholesaler)

    assert lines(days=None) == [(1, 20, 40, "39.83"), (21, 30, 20, "40.00")]


def test_a_month_splits_where_a_meter_is_installed(wholesaler, unmeasured_point):
    meter = NewMeter(serial="A", size_mm=20, first_read=0, yearly_estimate_m3=365)
    operations.install_meter(supply_point=unmeasured_point, meter=meter, day=june(21), **BY)

    run_month(wholesaler)

    # £30.10 a year and £0.6865 in the pound of rateable value, then the meter on its yearly estimate.
    assert lines() == [(1, 20, 1, "1.65"), (1, 20, 2234, "84.04"), (21, 30, 1, "0.75"), (21, 30, 10, "9.96")]


def test_a_corrected_meter_size_holds_from_its_day(wholesaler, metered_point):
    meter = read_meter(metered_point, SIXTY_IN_JUNE).meter
    operations.correct_meter(meter=meter, size_mm=20, day=june(21), **BY)

    run_month(wholesaler)

    assert lines(days__gt=0) == [(1, 20, 1, "0.92"), (21, 30, 1, "0.75")]


def test_each_meter_has_a_standing_charge_and_a_large_user_one_fixed_charge(wholesaler, retailer):
    meters = [NewMeter(serial=str(size), size_mm=size, yearly_estimate_m3=36_500) for size in (20, 100)]
    make_supply_point(wholesaler, retailer, {"metered-water": {"region": "central", "band": "50+"}}, meters=meters)

    run_month(wholesaler)

    # 30 days of £108.12, £27.36 and £15,880, and 6,000 m³ at £0.6103.
    assert sorted(line[3] for line in lines()) == ["1305.21", "2.25", "3661.80", "8.89"]


def test_vacant_premises_pay_for_measured_water_but_are_not_estimated(wholesaler, metered_point):
    read_meter(metered_point, {"2022-06-01": 0, "2022-06-11": 10})
    operations.change_supply_point(supply_point=metered_point, day=june(1), is_vacant=True, **BY)

    run_month(wholesaler)

    assert net() == Decimal("9.96")


def test_nothing_is_charged_before_registration_or_after_permanent_disconnection(wholesaler, retailer):
    meters = [NewMeter(serial="A", size_mm=15, yearly_estimate_m3=365)]
    point = make_supply_point(wholesaler, retailer, day=june(6), meters=meters)
    operations.disconnect(supply_point=point, day=june(16), permanent=True, **BY)

    run_month(wholesaler)

    assert lines() == [(6, 15, 1, "0.46"), (6, 15, 10, "9.96")]


@pytest.mark.parametrize(("allowance", "charged"), [(20, 50), (500, 0)])
def test_an_allowance_is_spread_over_its_days_and_never_makes_the_volume_negative(
    wholesaler, metered_point, allowance, charged
):
    read_meter(metered_point, SIXTY_IN_JUNE)
    days = {"first_day": june(21), "last_day": date(2022, 7, 10)}
    for _ in ("click", "double click"):
        operations.grant_allowance(
            supply_point=metered_point, **days, volume_m3=Decimal(allowance), reason="Leak", **BY
        )

    run_month(wholesaler)

    assert volume() == charged


def test_what_cannot_be_charged_is_listed_while_the_rest_is_charged(wholesaler, retailer, unmeasured_point):
    unread = make_supply_point(wholesaler, retailer)
    make_supply_point(wholesaler, retailer, meters=[])
    read_meter(make_supply_point(wholesaler, retailer, size_mm=900), SIXTY_IN_JUNE)

    assert run_month(wholesaler).held == 3

    reasons = [hold.reason for hold in Hold.objects.order_by("supply_point")]
    assert "needs two reads" in reasons[0]
    assert "no meter on 1 June 2022" in reasons[1]
    assert reasons[2].startswith("Metered water: ")
    assert net() == net(spid=unmeasured_point.spid) == Decimal("128.52")

    read_meter(unread, SIXTY_IN_JUNE)
    assert run_month(wholesaler)[3:] == (2, 6112, 2)


def test_trade_effluent_is_charged_on_its_own_meter_beside_the_wastewater(other_wholesaler, thames_year, retailer):
    services = {
        "metered-wastewater": {"band": "0-100"},
        "trade-effluent": {"band": "1-5", "cod_mg_l": 500, "solids_mg_l": 300},
    }
    meters = [
        NewMeter(serial="IN", size_mm=25, yearly_estimate_m3=3650),
        NewMeter(serial="OUT", size_mm=50, yearly_estimate_m3=1825, service="trade-effluent"),
    ]
    make_supply_point(other_wholesaler, retailer, services, meters=meters)

    assert run_month(other_wholesaler, date(2020, 6, 1)).held == 0

    # Of the 300 m³ supplied, the 150 that leave as effluent are not charged as wastewater too (A.2.11).
    assert volume(explanation__service="metered-wastewater") == 150
    assert lines(explanation__service="trade-effluent", days=None)[0][2] == 150
