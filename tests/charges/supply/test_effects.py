from datetime import date
from decimal import Decimal

import pytest

from charges.supply import operations, queries
from charges.supply.operations import NewMeter
from portal.core.errors import RefusalError
from tests.fixtures.supply import LATER, read_meter

DAY = date(2022, 6, 11)
BY = {"actor": None, "now": LATER}


def test_installing_a_meter_makes_the_supply_metered_on_the_standard_band(affinity_year, unmeasured_point):
    meter = NewMeter(serial="00123", size_mm=20, digits=5, first_read=0)
    operations.install_meter(supply_point=unmeasured_point, meter=meter, day=DAY, **BY)

    assert list(queries.period_on(unmeasured_point, date(2022, 6, 10)).services) == ["unmeasured-water"]
    assert list(queries.period_on(unmeasured_point, DAY).services) == ["metered-water"]
    facts = queries.facts_on(unmeasured_point, DAY)
    assert (facts["band"], facts["region"], facts["meter_size_mm"]) == ("0-3", "central", "20")


def test_reconnection_leaves_vacant_premises_vacant(metered_point):
    operations.change_supply_point(supply_point=metered_point, day=date(2022, 5, 1), is_vacant=True, **BY)
    operations.disconnect(supply_point=metered_point, day=DAY, **BY)
    operations.reconnect(supply_point=metered_point, day=date(2022, 7, 1), **BY)

    assert [period.status for period in metered_point.periods.all()] == ["occupied", "vacant", "disconnected", "vacant"]


def test_a_new_meter_inherits_the_size_and_the_past_use_of_the_old(metered_point):
    read_meter(metered_point, {"2022-06-01": 1200})
    old = metered_point.meters.get()
    new = operations.exchange_meter(meter=old, new_meter=NewMeter(serial="N1"), day=DAY, final_read=1250, **BY)

    assert (new.size_mm, new.yearly_estimate_m3) == (15, 5 * 365)
    assert queries.meters_on(metered_point, DAY) == [new]


def test_an_allowance_is_proposed_from_past_use(metered_point):
    read_meter(metered_point, {"2022-05-01": 0, "2022-06-01": 62, "2022-07-01": 462})

    proposal = queries.propose_allowance(metered_point, date(2022, 6, 1), date(2022, 6, 30))

    assert proposal[:3] == (340, 400, 60)


def test_the_desk_sees_what_a_band_would_do_to_a_years_bill(affinity_year, metered_point):
    read_meter(metered_point, {"2021-06-11": 0, DAY: 4000})

    change = queries.what_if(metered_point, day=DAY, facts={"band": "3-50"})

    # 4,000 m³ at £0.9957 and at £0.9279, with £16.80 standing.
    assert (change.before.net, change.after.net) == (Decimal("3999.60"), Decimal("3728.40"))


def test_a_band_that_the_region_does_not_have_is_refused(affinity_year, metered_point):
    with pytest.raises(RefusalError, match="25-50") as refusal:
        operations.change_tariff(supply_point=metered_point, day=DAY, facts={"band": "25-50"}, **BY)
    assert refusal.value.field == "band"


def test_a_change_of_tariff_is_backdated_only_with_evidence(affinity_year, metered_point):
    queries.check_backdating(metered_point, day=DAY, applied_on=DAY)
    queries.check_backdating(metered_point, day=date(2022, 5, 1), applied_on=DAY, has_evidence=True)
    with pytest.raises(RefusalError, match="before 11 June 2022 without evidence"):
        queries.check_backdating(metered_point, day=date(2022, 6, 10), applied_on=DAY)
