"""A reopened request that is decided another way takes back what it did to the supply point."""

from datetime import date

import pytest

from charges.billing.models import Invoice
from charges.billing.operations import invoice_month
from charges.supply.operations import change_tariff, charge_month
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import accepted, complete, london, pdf_file
from tests.fixtures.supply import make_supply_point, read_meter
from workorders import operations
from workorders.moves import Move

pytestmark = pytest.mark.usefixtures("affinity_year")

UPHELD, NOT_UPHELD = {"finding": "upheld"}, {"finding": "not_upheld"}


def history(point):
    return list(point.periods.values_list("starts", "services"))


def bands(point):
    return [(str(starts), services["metered-water"]["band"]) for starts, services in history(point)[1:]]


def decide_again(order, facts):
    operations.reopen_request(order=order, text="Look again", actor=None, now=order.updated_at)
    return complete(order, facts)


@pytest.mark.parametrize(
    ("point", "service", "facts"),
    [("metered_point", "H5", {"band": "3-50"}), ("unmeasured_point", "H3", {"rateable_value": 9})],
)
def test_a_change_of_tariff_that_is_no_longer_upheld_is_undone(request, point, service, facts):
    point = request.getfixturevalue(point)
    before = history(point)
    order = complete(accepted(point, service, facts), UPHELD)
    decide_again(order, UPHELD)
    assert history(point) != before

    decide_again(order, NOT_UPHELD)
    assert history(point) == before
    assert order.events.filter(move=Move.TAKE_EFFECT).last().summary.endswith("from 8 June 2022 was undone.")


def test_a_non_return_allowance_that_is_no_longer_upheld_is_undone(thames_year, retailer):
    services = {"metered-water": {"band": "0-20"}, "metered-wastewater": {"band": "0-100"}}
    point = make_supply_point(thames_year.wholesaler, retailer, services)
    before = history(point)
    facts = {"allowance_for": "non_return", "allowance_from": "2020-06-01", "non_return_percent": 30}
    order = complete(accepted(point, "H1", facts, now=london("2020-06-10 09:00")), UPHELD)
    assert history(point) != before

    decide_again(order, NOT_UPHELD)
    assert history(point) == before


def test_a_leak_allowance_that_is_no_longer_upheld_is_withdrawn(metered_point):
    facts = {"allowance_for": "leak", "allowance_from": "2022-05-01", "allowance_to": "2022-05-31", "allowance_m3": 9}
    decide_again(complete(accepted(metered_point, "H1", facts), UPHELD), NOT_UPHELD)
    assert metered_point.adjustments.get().volume_m3 == 0


def test_a_later_starting_day_gives_the_days_between_back_to_the_old_tariff(metered_point):
    decide_again(complete(accepted(metered_point, "H5", {"band": "3-50"}), UPHELD), {"effective_on": "2022-07-01"})
    assert bands(metered_point) == [("2022-07-01", "3-50")]


@pytest.mark.parametrize("day", ["2022-06-08", "2022-08-01"])
def test_undoing_leaves_what_somebody_else_has_changed_since(metered_point, day):
    order = complete(accepted(metered_point, "H5", {"band": "3-50"}), UPHELD)
    by = {"actor": None, "now": order.updated_at}
    change_tariff(supply_point=metered_point, day=date.fromisoformat(day), facts={"band": "50+"}, **by)

    decide_again(order, NOT_UPHELD)
    assert bands(metered_point) == [(day, "50+")]


def test_undoing_an_h5_bills_the_difference_for_a_month_already_invoiced(metered_point, wholesaler):
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 3000})
    facts = {"band": "3-50", "effective_on": "2022-06-01", "earlier_request": True}
    order = complete(accepted(metered_point, "H5", facts, files=[pdf_file()], now=london("2022-07-01 09:00")), UPHELD)
    june = {"wholesaler": wholesaler, "month": date(2022, 6, 1), "actor": None, "now": london("2022-07-04 09:00")}
    charge_month(**june)
    invoice_month(**june)

    decide_again(order, NOT_UPHELD)
    run_jobs(now=june["now"])
    invoice_month(**june)

    # 3,000 m³ at £0.9957 in place of £0.9279.
    assert Invoice.objects.filter(kind="primary").latest("id").net_pence == 298710 - 278370
