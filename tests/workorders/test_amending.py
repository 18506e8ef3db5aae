"""An amended or undone completion leaves the register and the books as if it had been right the first time."""

from datetime import date
from decimal import Decimal
from functools import partial
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection

from charges.billing.models import Invoice
from charges.billing.operations import invoice_month
from charges.supply import operations as supply
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for
from tests.fixtures.requests import B1_FACTS, B7_FACTS, accepted, complete, london, visit
from tests.fixtures.supply import METERED, UNMEASURED, make_supply_point, read_meter, run_month
from workorders import operations
from workorders.models import WorkOrder
from workorders.queries.rebills import pending_rebill
from workorders.states import State

pytestmark = pytest.mark.usefixtures("affinity_year")

NOW = london("2022-07-04 09:00")
BY = {"text": "It was wrong", "actor": None, "now": NOW}
EXCHANGED = {"new_meter_serial": "M2", "closing_read": 900, "opening_read": 3}
UPHELD = {"finding": "upheld"}
FAULTY = {"finding": "faulty"}


def register_of(point):
    meters = [
        (
            *("old" if meter.fitted_on.year == 2020 else meter.serial, meter.size_mm, meter.yearly_estimate_m3),
            *(
                meter.fitted_on,
                meter.removed_on,
                list(meter.reads.accepted().order_by("day").values_list("day", "value")),
            ),
        )
        for meter in point.meters.order_by("fitted_on", "pk")
    ]
    return meters, list(point.periods.values_list("starts", "connection", "services"))


def billed(wholesaler, retailer):
    run_month(wholesaler)
    run_jobs(now=NOW)
    invoice_month(wholesaler=wholesaler, month=date(2022, 6, 1), actor=None, now=NOW)
    return sum(Invoice.objects.filter(retailer=retailer).values_list("net_pence", flat=True))


def site(wholesaler, retailer, service):
    point = make_supply_point(wholesaler, retailer, UNMEASURED if service == "B1" else METERED)
    if service != "B1":
        read_meter(point, {"2022-04-01": 0, "2022-06-01": 610})
    return point


def on(day):
    return {"completed_on": date(2022, 6, day)}


# The service and its facts; then the facts and the day as first recorded, and as they truly were.
MISTAKES = {
    "serial and reads": ("B7", B7_FACTS, EXCHANGED | {"new_meter_serial": "X", "closing_read": 700}, 20, EXCHANGED, 20),
    "a later day": ("B7", B7_FACTS, EXCHANGED, 10, EXCHANGED, 28),
    "an earlier day": ("B7", B7_FACTS, EXCHANGED, 28, EXCHANGED, 10),
    "the same serial": ("B7", B7_FACTS, {"new_meter_serial": "0000001"}, 10, {"new_meter_serial": "0000001"}, 12),
    "no exchange": ("B5", B7_FACTS, FAULTY | EXCHANGED, 20, {"finding": "working"}, 20),
    "an exchange": ("B5", B7_FACTS, {"finding": "working"}, 20, FAULTY | EXCHANGED, 21),
    "installed later": ("B1", B1_FACTS, {"new_meter_serial": "X"}, 10, {"new_meter_serial": "M2"}, 20),
    "impractical": ("B1", B1_FACTS, {"new_meter_serial": "X"}, 10, {"finding": "impractical"}, 10),
    "not upheld": ("H5", {"band": "3-50"}, {"finding": "upheld"}, 10, {"finding": "not_upheld"}, 10),
    "upheld": ("H5", {"band": "3-50"}, {"finding": "not_upheld"}, 10, {"finding": "upheld"}, 10),
    "disconnected later": ("I5", {}, {}, 10, {}, 20),
    "another detail": (
        *("C1", {"desktop": True}),
        *({"finding": "data_wrong", "correct_size_mm": 40}, 10, {"finding": "data_wrong", "band": "3-50"}, 12),
    ),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_an_invoiced_completion_that_is_amended_ends_as_one_that_was_right(
    wholesaler, retailer, other_retailer, mistake
):
    service, asked, wrong, wrong_day, true, true_day = MISTAKES[mistake]
    amended, right = (site(wholesaler, each, service) for each in (retailer, other_retailer))
    order = complete(accepted(amended, service, asked), wrong, now=NOW, **on(wrong_day))
    complete(accepted(right, service, asked), true, now=NOW, **on(true_day))
    if service == "B1":
        for point in (amended, right):
            for meter in point.meters.all():
                supply.correct_meter(meter=meter, yearly_estimate_m3=365, actor=None, now=NOW)
    billed(wholesaler, retailer)

    operations.amend_completion(order=order, facts=dict.fromkeys(wrong) | true, **on(true_day), **BY)

    assert register_of(amended) == register_of(right)
    assert billed(wholesaler, retailer) == billed(wholesaler, other_retailer)
    call_command("check_books")


@pytest.mark.parametrize(
    "mistake", ["a later day", "no exchange", "not upheld", "disconnected later", "another detail"]
)
def test_an_invoiced_completion_that_is_undone_ends_as_one_that_never_was(
    wholesaler, retailer, other_retailer, mistake
):
    service, asked, wrong, day, *_ = MISTAKES[mistake]
    undone, untouched = (site(wholesaler, each, service) for each in (retailer, other_retailer))
    order = complete(
        accepted(undone, service, asked), wrong, now=NOW, worked_at=london(f"2022-06-{day} 10:00"), **on(day)
    )
    first = billed(wholesaler, retailer)

    operations.undo_completion(order=order, **BY)
    assert (order.state, order.outcome, order.visits.count()) == (State.ACCEPTED, {}, 0)
    assert register_of(undone) == register_of(untouched)
    assert billed(wholesaler, retailer) == billed(wholesaler, other_retailer)
    call_command("check_books")
    with pytest.raises(ConflictError, match="no completion to undo"):
        operations.undo_completion(order=order, **BY)

    complete(order, wrong, now=NOW, **on(day))
    assert billed(wholesaler, retailer) == first


def test_the_new_meter_keeps_its_later_reads_through_an_amendment_and_they_stop_an_undoing(metered_point):
    order = complete(accepted(metered_point, "B7"), EXCHANGED, now=NOW, **on(10))
    read_meter(metered_point, {"2022-06-20": 40})
    operations.amend_completion(order=order, facts={"new_meter_serial": "M9"}, **on(12), **BY)
    assert register_of(metered_point)[0][1][5] == [(date(2022, 6, 12), 3), (date(2022, 6, 20), 40)]

    before = register_of(metered_point)
    with pytest.raises(RefusalError, match="M9 has a read on 20 June"):
        operations.amend_completion(order=order, **on(21), **BY)
    with pytest.raises(RefusalError, match="M9 has a later read"):
        operations.undo_completion(order=order, **BY)
    assert register_of(metered_point) == before


def test_a_read_that_a_wrong_completion_replaced_comes_back(metered_point):
    read_meter(metered_point, {"2022-06-10": 880})
    before = register_of(metered_point)
    operations.undo_completion(order=complete(accepted(metered_point, "B7"), EXCHANGED, now=NOW, **on(10)), **BY)
    assert register_of(metered_point) == before


def test_the_wrong_one_of_two_meters_is_put_back(wholesaler, retailer):
    point = make_supply_point(wholesaler, retailer, meters=[supply.NewMeter(serial=each, size_mm=15) for each in "AB"])
    order = complete(accepted(point, "B7", B7_FACTS | {"meter_serial": "A"}), EXCHANGED)
    operations.amend_completion(order=order, facts={"meter_serial": "B"}, **BY)
    assert set(point.meters.filter(removed_on=None).values_list("serial", flat=True)) == {"A", "M2"}
    assert not point.meters.get(serial="A").reads.accepted().exists()


def test_moving_a_disconnection_keeps_the_reconnection_that_followed(metered_point):
    off = complete(accepted(metered_point, "I5"), now=london("2022-06-10 09:00"))
    back_on = complete(accepted(metered_point, "I11", now=london("2022-06-20 09:00")))
    for service, day in (("I5", 22), ("I11", 24)):
        complete(accepted(metered_point, service, now=london(f"2022-06-{day} 09:00")))
    for day, changes in ((20, [22, 24]), (12, [12, 20, 22, 24]), (9, [9, 20, 22, 24])):
        operations.amend_completion(order=off, **on(day), **BY)
        assert [each.starts.day for each in metered_point.periods.all()][1:] == changes

    with pytest.raises(RefusalError, match=f"{back_on} changed the connection on 20 June"):
        operations.amend_completion(order=off, **on(21), **BY)
    with pytest.raises(ConflictError, match="Undo that first"):
        operations.undo_completion(order=off, **BY)


def test_correcting_a_finding_or_a_visit_also_corrects_the_supply_point(metered_point):
    before = register_of(metered_point)
    change = complete(accepted(metered_point, "H5", {"band": "3-50"}), {"finding": "upheld"})
    operations.correct_facts(order=change, facts={"finding": "not_upheld"}, **BY)
    assert register_of(metered_point) == before

    made = visit(order := accepted(metered_point, "B7"), "2022-06-14 10:00")
    operations.correct_visit(
        order=complete(order), visit=made, status="made", starts_at=london("2022-06-13 10:00"), **BY
    )
    assert metered_point.meters.get(removed_on=None).fitted_on == date(2022, 6, 13)


@pytest.mark.parametrize(("true_day", "fitted"), [(on(9), 9), ({}, 10)])
def test_a_reopened_exchange_takes_the_true_day_and_serial_or_keeps_its_day(metered_point, true_day, fitted):
    order = complete(accepted(metered_point, "B7"), EXCHANGED, now=london("2022-06-10 09:00"))
    operations.reopen_request(order=order, text="Wrong serial", actor=None, now=london("2022-06-15 09:00"))
    complete(order, {"new_meter_serial": "M9"}, **true_day)
    assert [(each[0], each[3].day) for each in register_of(metered_point)[0]] == [("old", 1), ("M9", fitted)]


def test_a_field_systems_job_that_is_undone_is_cancelled_and_refunded(wholesaler, retailer, metered_point):
    days = {"submitted_on": date(2022, 6, 1), "completed_on": date(2022, 6, 9)}
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 30})
    without = billed(wholesaler, retailer)
    work = operations.FinishedWork(supply_point=metered_point, service="B7", reference="J1", facts=B7_FACTS, **days)
    job = operations.record_finished_work(work=work, actor=None, now=NOW)
    assert billed(wholesaler, retailer) == without + 19800

    operations.undo_completion(order=job, **BY)
    assert (job.state, billed(wholesaler, retailer)) == (State.CANCELLED, without)
    call_command("check_books")


def test_rubbing_out_a_serial_on_the_page_puts_the_old_meter_back(metered_point, desk_user):
    order = complete(accepted(metered_point, "B5", B7_FACTS), FAULTY | EXCHANGED)
    client, path = client_for(desk_user), f"/requests/{order}/amend-completion/"
    shown = {field.name: field.value() or "" for field in client.get(path).context["form"]}
    assert client.post(path, shown | {"new_meter_serial": "", "text": "It was mended"}).status_code == 302
    assert list(metered_point.meters.values_list("serial", "removed_on")) == [("0000001", None)]


@pytest.mark.parametrize(("service", "found"), [("B7", EXCHANGED), ("B1", {"new_meter_serial": "M2"}), ("I5", {})])
def test_work_completed_before_requests_kept_a_record_can_be_undone_after_the_upgrade(
    wholesaler, retailer, service, found
):
    point = site(wholesaler, retailer, service)
    before, order = register_of(point), complete(accepted(point, service), found)
    WorkOrder.objects.update(applied={}, meter=None, worked_on=None, before_completion={})
    migration = import_module("workorders.migrations.0006_released_requests")
    migration.upgrade_requests(apps, SimpleNamespace(connection=connection))

    operations.undo_completion(order=order, **BY)
    assert (register_of(point), order.outcome) == (before, {})


def bands(point):
    return [(starts.day, services["metered-water"]["band"]) for starts, _, services in register_of(point)[1]]


@pytest.mark.parametrize("second_day", [8, 15])
@pytest.mark.parametrize("second_band", ["3-50", "50+"])
def test_changes_of_tariff_can_be_undone_in_any_order(metered_point, second_day, second_band):
    first = accepted(metered_point, "H5", {"band": "50+"})
    second = accepted(metered_point, "H5", {"band": second_band, "effective_on": f"2022-06-{second_day:02}"})
    for order in (first, second):
        complete(order, UPHELD)
    both = bands(metered_point)
    operations.amend_completion(order=first, **on(9), **BY)
    assert bands(metered_point) == both

    operations.undo_completion(order=first, **BY)
    assert bands(metered_point) == [(1, "0-3"), (second_day, second_band)]
    operations.undo_completion(order=second, **BY)
    assert bands(metered_point) == [(1, "0-3")]


def test_an_installation_is_not_undone_or_moved_from_under_a_change_of_band(unmeasured_point):
    installation = complete(accepted(unmeasured_point))
    change = complete(accepted(unmeasured_point, "H5", {"band": "3-50"}, now=london("2022-06-15 09:00")), UPHELD)
    for revise in (operations.undo_completion, partial(operations.amend_completion, **on(16))):
        with pytest.raises(ConflictError, match=f"{change} relies on"):
            revise(order=installation, **BY)


def test_an_impractical_finding_is_not_undone_from_under_its_contribution(unmeasured_point):
    installation = complete(accepted(unmeasured_point), {"finding": "impractical"})
    claim = complete(accepted(unmeasured_point, "H2"))
    with pytest.raises(ConflictError, match=f"{claim} paid a contribution"):
        operations.undo_completion(order=installation, **BY)


def test_a_correction_of_a_meter_is_not_undone_from_under_a_later_one(metered_point):
    first, second = (accepted(metered_point, "C1", {"desktop": True}) for _ in range(2))
    for order, size, day in ((first, 25, 10), (second, 20, 20)):
        complete(order, {"finding": "data_wrong", "correct_size_mm": size}, now=NOW, **on(day))
    with pytest.raises(ConflictError, match=f"{second} corrected the same"):
        operations.undo_completion(order=first, **BY)
    for order, size in ((second, 25), (first, 15)):
        operations.undo_completion(order=order, **BY)
        assert metered_point.meters.get().size_mm == size


def test_a_large_refund_that_is_still_waiting_is_withdrawn_when_the_work_is_completed_again(
    wholesaler, retailer, desk_user, settings
):
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(100)
    order = complete(accepted(site(wholesaler, retailer, "B7"), "B7"))
    first = billed(wholesaler, retailer)
    operations.undo_completion(order=order, **BY | {"actor": desk_user})
    assert pending_rebill(order)

    complete(order, now=NOW, **on(8))
    assert (order.pricing, pending_rebill(order), billed(wholesaler, retailer)) == ("priced", None, first)
    call_command("check_books")


def test_a_decision_that_is_amended_to_upheld_gives_way_to_one_that_was_made_after_it(metered_point):
    first = complete(accepted(metered_point, "H5", {"band": "3-50"}), {"finding": "not_upheld"})
    second = complete(accepted(metered_point, "H5", {"band": "50+"}), UPHELD)
    operations.amend_completion(order=first, facts=UPHELD, **BY)
    assert bands(metered_point) == [(1, "0-3"), (8, "50+")]
    operations.undo_completion(order=second, **BY)
    assert bands(metered_point) == [(1, "0-3"), (8, "3-50")]
