from datetime import date
from decimal import Decimal

import pytest

from charges.supply.past_work import PastMonths
from tests.charges.supply.helpers import BY, forgotten, june, net
from tests.fixtures.supply import read_meter, run_month
from tests.fixtures.tariffs import publish_copy_for, publish_correction


@pytest.fixture(autouse=True)
def charged_june(wholesaler, affinity_year, metered_point, unmeasured_point):
    read_meter(metered_point, {"2022-06-01": 1200, "2022-07-01": 1260})
    run_month(wholesaler)


def figures(items):
    return [(item.service, item.old_pence, item.new_pence) for item in items]


def test_a_later_years_prices_are_tried_on_a_past_month(wholesaler, affinity_year, volume_ref):
    later = publish_correction(publish_copy_for(affinity_year, date(2025, 4, 1)), {volume_ref: "2"})

    items = PastMonths().reprice(later, june(1), june(30))

    assert figures(items) == [("metered-water", 6112, 12138), ("unmeasured-water", 12852, 12852)]
    assert PastMonths().count(wholesaler, june(1), june(30)) == 2


def test_a_correction_is_rebilled_only_when_finance_chooses(wholesaler, affinity_year, volume_ref, metered_point):
    correction = publish_correction(affinity_year, {volume_ref: "2"}, effective_from=june(21))
    altered = [i for i in PastMonths().reprice(correction, june(21), correction.ends) if i.new_pence != i.old_pence]
    assert figures(altered) == [("metered-water", 6112, 8121)]
    assert run_month(wholesaler).lines == 0

    for _ in range(2):
        PastMonths().rebill(correction, [altered[0].key], reason="Corrected", **BY)

    assert net(spid=metered_point.spid) == Decimal("81.21")
    assert (run_month(wholesaler).lines, forgotten()) == (0, [])
