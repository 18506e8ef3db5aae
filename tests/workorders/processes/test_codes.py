"""What each process checks when it is submitted, and does to the supply point when it is completed."""

from datetime import date

import pytest
from django.core.exceptions import ImproperlyConfigured

from charges.billing.models import Invoice
from charges.billing.operations import invoice_month
from charges.supply.operations import change_supply_point, charge_month
from charges.supply.queries import period_on
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import B7_FACTS, SUBMITTED, accepted, complete, london, pdf_file, submit, visit
from tests.fixtures.supply import make_supply_point, read_meter
from workorders import operations, processes
from workorders.models import Channel, WorkOrder
from workorders.processes import DETAILS, REGISTRY, RESULTS, base
from workorders.queries.estimates import bill_effect
from workorders.queries.progress import case_of
from workorders.queries.questions import request_questions

pytestmark = pytest.mark.usefixtures("affinity_year")

NOTICE = {"notice_served_on": "2022-05-31", "premises_use": "other"}
ASSESSED = {"new_service": "assessed-water", "sic_band": 3, "people": 9}
LEAK = {"allowance_for": "leak", "leak_on": "wholesaler", "allowance_from": "2022-05-01", "allowance_to": "2022-05-31"}


def services_on(point, day):
    return period_on(type(point).objects.get(pk=point.pk), date.fromisoformat(day)).services


@pytest.mark.parametrize("service", ["B3", "B5", "B7"])
def test_work_on_a_meter_needs_one(unmeasured_point, service):
    with pytest.raises(RefusalError, match="has no meter"):
        submit(unmeasured_point, service, B7_FACTS)


def test_a_meter_is_installed_only_where_there_is_none(metered_point):
    with pytest.raises(RefusalError, match="already has a meter"):
        submit(metered_point, "B1")


def test_every_fault_is_given_at_once_and_nothing_is_saved(unmeasured_point):
    with pytest.raises(RefusalError) as refusal:
        submit(unmeasured_point, "B1", {"meter_size_mm": "big", "fitting": "roof"})
    assert [fault.fact for fault in refusal.value.faults] == ["meter_size_mm", "fitting"]
    assert not WorkOrder.objects.exists()


def test_a_retailer_cannot_state_the_finding(metered_point):
    with pytest.raises(RefusalError, match="for the wholesaler to record"):
        submit(metered_point, "B3", {"meter_type": "inline", "finding": "faulty"})


def test_each_side_raises_only_its_own_processes(metered_point, retailer_user, desk_user):
    with pytest.raises(RefusalError, match="Only the wholesaler"):
        submit(metered_point, "H4", {"band": "3-50"}, actor=retailer_user)
    with pytest.raises(RefusalError, match="Only a retailer"):
        submit(metered_point, "H5", {"band": "3-50"}, actor=desk_user)
    assert submit(metered_point, "H4", {"band": "3-50"}, actor=desk_user).state == "accepted"


def test_after_a_switch_each_retailer_keeps_its_own_requests(submitted_request, retailer_user, other_retailer_user):
    point, july = submitted_request.supply_point, london("2022-07-04 09:00")
    change_supply_point(
        supply_point=point, day=july.date(), retailer=other_retailer_user.retailer, actor=None, now=july
    )
    theirs = submit(point, actor=other_retailer_user, now=july)

    assert list(WorkOrder.objects.visible_to(retailer_user)) == [submitted_request]
    assert list(WorkOrder.objects.visible_to(other_retailer_user)) == [theirs]
    with pytest.raises(RefusalError, match="not registered to you"):
        submit(point, actor=retailer_user, now=july)


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"notice_served_on": "2022-06-01"}, "8 days after the notice was served: 9 June 2022"),
        ({"notice_served_on": ""}, "final notice was served” is needed"),
        ({"debt_disputed": True}, "while the debt is disputed"),
        ({"premises_use": "school"}, "Schedule 4A"),
        ({"protected_premises": True}, "Schedule 4A"),
    ],
)
def test_a_disconnection_for_non_payment_has_to_be_lawful(metered_point, facts, message):
    with pytest.raises(RefusalError, match=message):
        submit(metered_point, "I1", NOTICE | facts, files=[pdf_file()])


def test_premises_that_the_register_protects_are_refused_whatever_the_answers(school_point):
    with pytest.raises(RefusalError, match="Schedule 4A"):
        submit(school_point, "I1", NOTICE, files=[pdf_file()])


def test_a_disconnection_is_not_accepted_without_its_notice(metered_point, retailer_user):
    with pytest.raises(RefusalError, match="Attach a copy of the final notice"):
        submit(metered_point, "I1", NOTICE)
    order = submit(metered_point, "I1", NOTICE, channel=Channel.FILE)
    with pytest.raises(ConflictError, match="until the retailer attaches"):
        operations.accept_request(order=order, actor=None, now=SUBMITTED)

    operations.add_message(order=order, files=[pdf_file()], actor=retailer_user, now=SUBMITTED)
    assert operations.accept_request(order=order, actor=None, now=SUBMITTED).state == "accepted"


def test_assessed_charges_follow_only_an_impractical_b1(unmeasured_point):
    with pytest.raises(RefusalError, match="only after a B1"):
        submit(unmeasured_point, "H5", ASSESSED)
    assert complete(accepted(unmeasured_point), {"finding": "impractical"}).net_pence == 0

    complete(accepted(unmeasured_point, "H5", ASSESSED), {"finding": "upheld"})
    assert list(services_on(unmeasured_point, "2022-06-08")) == ["assessed-water"]
    assert complete(accepted(unmeasured_point, "H2", {"meter_size_mm": 15})).net_pence == -5700


def test_thames_refuses_a_second_accuracy_test_within_three_months(thames_year, retailer):
    point = make_supply_point(thames_year.wholesaler, retailer, {"metered-water": {"band": "0-20"}})
    facts = {"fitting": "existing_box"}
    complete(accepted(point, "B3", facts, now=london("2020-06-10 09:00")), {"finding": "accurate"})

    with pytest.raises(RefusalError, match="again from 10 September 2020"):
        submit(point, "B3", facts, now=london("2020-09-09 09:00"))
    assert submit(point, "B3", facts, now=london("2020-09-10 09:00")).is_open


def test_a_b1_makes_the_supply_point_metered_from_the_day_of_the_work(priced_request):
    point = priced_request.supply_point
    assert list(services_on(point, "2022-06-13")) == ["unmeasured-water"]
    assert list(services_on(point, "2022-06-14")) == ["metered-water"]
    assert list(point.meters.values_list("serial", "size_mm")) == [("NEW-001", 15)]


def test_a_completion_that_the_register_refuses_saves_nothing(accepted_request):
    with pytest.raises(RefusalError) as refusal:
        complete(accepted_request, {}, worked_at=SUBMITTED)
    accepted_request.refresh_from_db()
    assert refusal.value.field == "new_meter_serial"
    assert (accepted_request.state, accepted_request.visits.count()) == ("accepted", 0)


def test_a_b7_exchanges_the_meter(metered_point):
    read_meter(metered_point, {"2022-06-01": 1200})
    order = accepted(metered_point, "B7", {**B7_FACTS, "meter_size_mm": 20, "meter_type": "inline"})
    visit(order, "2022-06-15 10:00")
    complete(order, {"new_meter_serial": "00123", "closing_read": 1250, "opening_read": 3}, now=london("2022-06-17"))

    old, new = metered_point.meters.order_by("id")
    assert (old.removed_on, old.reads.latest("day").value) == (date(2022, 6, 15), 1250)
    assert (new.serial, new.size_mm, new.reads.get().value) == ("00123", 20, 3)


def test_disconnection_and_reconnection_change_the_status(metered_point):
    with pytest.raises(RefusalError, match="not disconnected"):
        submit(metered_point, "I11")
    complete(accepted(metered_point, "I5"))
    complete(accepted(metered_point, "I11", now=london("2022-06-20 09:00")))
    assert [each.status for each in metered_point.periods.all()] == ["occupied", "disconnected", "occupied"]


def test_a_c1_corrects_the_register_only_if_it_was_wrong(metered_point):
    for finding, size in (("data_correct", 15), ("data_wrong", 20)):
        complete(accepted(metered_point, "C1", {"desktop": True}), {"finding": finding, "correct_size_mm": 20})
        assert metered_point.meters.get().size_mm == size


def test_an_h1_proposes_a_figure_from_past_use_and_shows_what_it_saves(metered_point):
    read_meter(metered_point, {"2022-04-01": 0, "2022-05-01": 60, "2022-06-01": 262})
    order = accepted(metered_point, "H1", LEAK)

    effect = bill_effect(case_of(order), date(2022, 6, 8))
    assert effect.proposal.allowance_m3 == 202 - 62
    assert float(effect.what_if.difference) == pytest.approx(-140 * 0.9957, abs=0.01)

    complete(order, {"finding": "upheld", "allowance_m3": 140})
    assert metered_point.adjustments.get().volume_m3 == -140


def test_an_h5_that_is_not_upheld_changes_nothing(metered_point):
    complete(accepted(metered_point, "H5", {"band": "3-50"}), {"finding": "not_upheld"})
    assert services_on(metered_point, "2022-07-01")["metered-water"]["band"] == "0-3"


def test_an_h5_is_not_backdated_without_evidence(metered_point):
    backdated = {"band": "3-50", "effective_on": "2022-06-07"}
    with pytest.raises(RefusalError, match="cannot start before 8 June 2022 without evidence"):
        submit(metered_point, "H5", backdated)
    with pytest.raises(RefusalError, match="Attach the evidence"):
        submit(metered_point, "H5", backdated | {"earlier_request": True})


def test_an_h5_backdated_into_an_invoiced_month_credits_the_difference(metered_point, wholesaler):
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 3000})
    june, july = {"wholesaler": wholesaler, "month": date(2022, 6, 1), "actor": None}, london("2022-07-04 09:00")
    charge_month(**june, now=july)
    invoice_month(**june, now=july)

    facts = {"band": "3-50", "effective_on": "2022-06-01", "earlier_request": True}
    order = accepted(metered_point, "H5", facts, files=[pdf_file()], now=london("2022-07-11 09:00"))
    complete(order, {"finding": "upheld"})
    run_jobs(now=london("2022-07-11 12:00"))
    invoice_month(**june, now=london("2022-07-12 09:00"))

    first, second = Invoice.objects.filter(kind="primary").order_by("id")
    # 3,000 m³ at £0.9957, and 30 days of £16.80 a year; then the same water at £0.9279.
    assert (first.net_pence, second.net_pence, second.is_credit_note) == (298710 + 138, 278370 - 298710, True)


@pytest.mark.parametrize(("service", "facts"), [("H5", {}), ("H5", {"band": "0-3"}), ("H4", {"band": "0-3"})])
def test_a_change_of_tariff_that_changes_nothing_is_refused(metered_point, service, facts):
    with pytest.raises(RefusalError, match="already charged this way"):
        submit(metered_point, service, facts)


def test_two_processes_cannot_share_a_code():
    with pytest.raises(ImproperlyConfigured, match="Two processes have the code B1"):
        type("Another", (base.Process,), {"code": "B1"})


def test_processes_that_share_a_fact_declare_it_alike():
    declared = [question.fact for process in REGISTRY.values() for question in process.asks + process.records]
    assert [fact.name for fact in declared if fact != (DETAILS | RESULTS)[fact.name]] == []


def test_the_released_description_of_a_process_can_still_be_read():
    b3, i1 = processes.process_of("B3"), processes.PROCESSES["I1"]
    asks = ("meter_serial", "stated_meter_size_mm", "stated_meter_type")
    records = (
        "meter_tested",
        "new_meter_serial",
        "new_meter_maker",
        "new_meter_digits",
        "opening_read",
        "closing_read",
    )
    assert b3 == processes.Process(
        processes.Effect.EXCHANGE, metered=True, asks=asks, records=records, has_test=True, in_place=True
    )
    assert (i1.effect, i1.for_non_payment, b3.may_keep_meter({})) == (processes.Effect.DISCONNECT, True, True)
    effects = {processes.process_of(code).effect for code in ("G2", "B1", "B7", "C1", "H1", "H5", "I5", "I8")}
    assert effects == set(processes.Effect)
    assert processes.process_of("Z9") == processes.Process()


def test_a_review_asks_for_the_pipe_size_that_a_higher_rateable_value_is_charged_by(thames_year, retailer):
    point = make_supply_point(
        thames_year.wholesaler, retailer, {"unmeasured-water": {"area": "1", "rateable_value": 9}}
    )
    facts = {"rateable_value": 900, "pipe_size_mm": 20, "desktop": True}
    order = accepted(point, "H3", facts, now=london("2020-06-10 09:00"))
    assert "pipe_size_mm" in [question.name for question in request_questions(case_of(order))]

    complete(order, {"finding": "upheld"})
    held = services_on(point, "2020-06-10")["unmeasured-water"]
    assert (str(held["rateable_value"]), str(held["pipe_size_mm"]), "desktop" in held) == ("900", "20", False)
