"""How a process takes back what it did to the supply point, as when a reopened request is decided another way."""

from datetime import date
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from charges.billing.models import Invoice
from charges.billing.operations import invoice_month
from charges.supply.operations import change_tariff, charge_month
from portal.core.errors import RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import accepted, complete, london, pdf_file
from tests.fixtures.supply import make_supply_point, read_meter
from workorders import operations
from workorders.models import WorkOrder
from workorders.moves import Move
from workorders.processes import Site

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
    facts = {"allowance_for": "non_return", "allowance_from": "2020-06-10", "non_return_percent": 30}
    order = complete(accepted(point, "H1", facts, now=london("2020-06-10 09:00")), UPHELD)
    assert history(point) != before

    decide_again(order, NOT_UPHELD)
    assert history(point) == before


def test_a_leak_allowance_that_is_no_longer_upheld_is_withdrawn(metered_point):
    facts = {"allowance_for": "leak", "allowance_from": "2022-05-01", "allowance_to": "2022-05-31", "allowance_m3": 9}
    order = complete(accepted(metered_point, "H1", facts | {"leak_on": "wholesaler"}), UPHELD)
    assert (metered_point.adjustments.get().litres != 0, order.applied) == (True, {"allowance": order.reference})

    decide_again(order, NOT_UPHELD)
    assert (metered_point.adjustments.get().volume_m3, order.applied) == (0, {})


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


def undo(order):
    operations.undo_completion(order=order, text="A mistake", actor=None, now=order.updated_at)


def test_a_c1_whose_data_was_right_after_all_gives_the_meter_its_details_back(metered_point):
    serial = metered_point.meters.get().serial
    order = accepted(metered_point, "C1", {"desktop": True, "meter_serial": serial})
    complete(order, {"finding": "data_wrong", "correct_serial": "OTHER", "correct_size_mm": 20})
    decide_again(order, {"correct_size_mm": 25})
    assert list(metered_point.meters.values_list("serial", "size_mm")) == [("OTHER", 25)]

    decide_again(order, {"finding": "data_correct"})
    assert list(metered_point.meters.values_list("serial", "size_mm")) == [(serial, 15)]


def test_undoing_a_b1_leaves_the_supply_unmeasured_and_without_a_meter(unmeasured_point):
    before = history(unmeasured_point)
    order = complete(accepted(unmeasured_point))
    undo(order)
    assert (history(unmeasured_point), order.applied) == (before, {})
    assert Site(order.supply_point, order.submitted_on).meters == []


def test_undoing_a_reconnection_and_then_its_disconnection_restores_each_day(metered_point):
    def connections():
        return list(metered_point.periods.values_list("connection", flat=True))

    off = complete(accepted(metered_point, "I5"))
    undo(complete(accepted(metered_point, "I11", now=london("2022-06-20 09:00"))))
    assert connections() == ["connected", "disconnected"]
    undo(off)
    assert connections() == ["connected"]


def test_work_on_site_that_kept_no_record_is_not_undone_by_guesswork(metered_point):
    order = complete(accepted(metered_point, "I5"))
    WorkOrder.objects.update(applied={})
    with pytest.raises(RefusalError, match="kept no record"):
        undo(order)


def test_a_change_of_tariff_stored_by_the_release_is_still_undone(metered_point):
    before = history(metered_point)
    order = complete(accepted(metered_point, "H5", {"band": "3-50"}), UPHELD)
    as_released = {"day": "2022-06-08", "before": before[0][1], "after": history(metered_point)[1][1]}
    WorkOrder.objects.update(applied=as_released)
    migration = import_module("workorders.migrations.0002_what_a_process_applied")
    migration.nest_tariff_changes(apps, SimpleNamespace(connection=connection))

    decide_again(order, NOT_UPHELD)
    assert history(metered_point) == before


def test_a_correction_that_was_undone_does_not_come_back_with_a_later_one(metered_point):
    before = history(metered_point)
    order = accepted(metered_point, "C1", {"desktop": True})
    complete(order, {"finding": "data_wrong", "correct_size_mm": 25, "band": "3-50", "effective_on": "2022-05-01"})
    decide_again(order, {"finding": "data_correct"})
    decide_again(order, {"finding": "data_wrong", "correct_serial": "NEW1"})

    assert list(metered_point.meters.values_list("serial", "size_mm")) == [("NEW1", 15)]
    assert history(metered_point) == before
