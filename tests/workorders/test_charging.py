from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from charges.billing.books import audit_books
from charges.billing.models import ChargeBatch, Invoice, RecurringItem
from charges.billing.operations import approve_credit, invoice_month, reject_credit
from charges.tariffs.operations import decide_rebilling
from portal.accounts.models import AuditEntry
from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import make_user
from tests.fixtures.requests import B1_FACTS, accepted, charged, complete, london, visit
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import publish_copy_for, publish_correction
from workorders import operations
from workorders.charge_source import WorkOrderCharges
from workorders.models import Pricing, WorkOrder
from workorders.moves import Move
from workorders.operations.charging import queue_pricing
from workorders.past_work import PastWorkOrders
from workorders.queries.rebills import pending_rebill

JULY = london("2022-07-04 09:00")


def finished(point, service="survey", facts=None, *, reference="JOB-1", submitted_on=date(2022, 6, 1)):
    work = operations.FinishedWork(
        supply_point=point,
        service=service,
        reference=reference,
        submitted_on=submitted_on,
        completed_on=submitted_on,
        facts=facts or {},
    )
    return operations.record_finished_work(work=work, actor=None, now=london("2024-01-01 09:00"))


def invoice(wholesaler, month=date(2022, 6, 1), now=JULY):
    invoice_month(wholesaler=wholesaler, month=month, actor=None, now=now)
    return list(Invoice.objects.order_by("id").values_list("net_pence", flat=True))


def test_a_b1_with_a_separate_survey_costs_233(priced_request):
    assert charged(priced_request) == [("7.01", 12100), ("2.02", 11200)]
    assert priced_request.net_pence == 23300


def test_one_pricing_message_delivered_three_times_makes_one_charge_and_one_event(accepted_request):
    order = complete(accepted_request, price=False)
    queue_pricing([order.pk])
    run_jobs()
    queue_pricing([order.pk])
    run_jobs()

    assert charged(order) == [("2.02", 11200)]
    assert ChargeBatch.objects.count() == 1
    assert order.events.filter(move=Move.PRICE).count() == 1


def test_pricing_twenty_orders_takes_no_more_queries_than_pricing_two(affinity_year, metered_point):
    def queries(references):
        ids = [finished(metered_point, reference=f"JOB-{number}").pk for number in references]
        with CaptureQueriesContext(connection) as made:
            operations.price_orders(order_ids=ids, now=JULY)
        return len(made)

    queries([0])
    assert queries(range(1, 3)) == queries(range(3, 23))


def test_a_request_at_half_past_eleven_utc_on_31_march_is_priced_by_the_new_year(affinity_year, metered_point):
    next_year = publish_correction(publish_copy_for(affinity_year, date(2023, 4, 1)), {"7.01": "130"})
    before = complete(accepted(metered_point, "survey", now=london("2023-03-31 22:30+00:00")), now=london("2023-04-05"))
    after = complete(accepted(metered_point, "survey", now=london("2023-03-31 23:30+00:00")), now=london("2023-04-05"))

    assert (before.net_pence, before.tariff_year) == (12100, affinity_year)
    assert (after.net_pence, after.tariff_year) == (13000, next_year)


def test_a_day_with_no_tariff_holds_the_order_until_one_is_published(affinity_year, metered_point):
    held = complete(accepted(metered_point, "survey", now=london("2023-05-02 10:00")))
    sound = finished(metered_point)
    run_jobs()
    sound.refresh_from_db()

    assert (held.pricing, held.net_pence, sound.net_pence) == (Pricing.HELD, None, 12100)
    assert "no published tariff for 2 May 2023" in held.hold_reason
    assert [each.reason for each in WorkOrderCharges().held(wholesaler=held.wholesaler, month=date(2023, 5, 1))] == [
        held.hold_reason
    ]

    publish_copy_for(affinity_year, date(2023, 5, 2))
    run_jobs()
    assert charged(held) == [("7.01", 12100)]


def test_a_held_job_is_priced_once_its_facts_are_corrected(affinity_year, metered_point, desk_user):
    order = finished(metered_point, "B3", {"meter_size_mm": 25, "meter_type": "inline", "separate_survey": True})
    run_jobs()
    operations.price_all(WorkOrder.objects.all(), now=JULY)
    assert order.events.filter(move=Move.HOLD).count() == 1

    operations.correct_facts(order=order, facts={"finding": "accurate"}, text="From the lab", actor=desk_user, now=JULY)
    assert order.net_pence == 69300


def test_a_job_that_the_tariff_does_not_list_is_charged_at_its_agreed_price(affinity_year, metered_point, desk_user):
    order = finished(metered_point, facts={"non_standard": True})
    run_jobs()
    operations.adjust_price(order=order, kind="agreed", amount=Decimal(450), reason="Q-7", actor=desk_user, now=JULY)
    assert charged(order) == [("", 45000)]


def test_finished_work_is_recorded_once_and_leaves_the_supply_point_alone(affinity_year, unmeasured_point):
    facts = {"meter_size_mm": 15, "meter_type": "inline", "fitting": "existing_box", "separate_survey": "yes"}
    first, again = finished(unmeasured_point, "B1", facts), finished(unmeasured_point, "B1", facts)
    run_jobs()

    assert first == again
    assert sum(pence for _, pence in charged(first)) == 23300
    assert not unmeasured_point.meters.exists()


def test_wrong_facts_on_an_invoiced_order_are_corrected_on_the_next_invoice(affinity_year, metered_point, finance_user):
    order = finished(metered_point, facts={"survey_hours": 2})
    assert invoice(order.wholesaler) == [17600]

    operations.correct_facts(
        order=order, facts={"survey_hours": 1}, text="It took an hour", actor=finance_user, now=JULY
    )

    assert invoice(order.wholesaler, date(2022, 7, 1), london("2022-08-02")) == [17600, 12100 - 17600]
    assert order.net_pence == 12100
    assert list(WorkOrderCharges().forgotten()) == []


@pytest.fixture
def low_limit(settings):
    """Seven hours less of a survey is a fall of £468 with VAT."""
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal("467.99")


@pytest.mark.usefixtures("low_limit")
def test_a_large_rebill_leaves_the_old_price_until_a_second_person_approves(affinity_year, metered_point, finance_user):
    order = finished(metered_point, facts={"survey_hours": 8})
    invoice(order.wholesaler)
    operations.correct_facts(order=order, facts={"survey_hours": 1}, text="A slip", actor=finance_user, now=JULY)
    assert order.net_pence == 51100

    approve_credit(request=pending_rebill(order), actor=make_user(order.wholesaler, Role.FINANCE, name="Two"), now=JULY)
    assert charged(order) == [("7.01", 12100)]


@pytest.fixture
def awaiting_rebill(low_limit, affinity_year, metered_point, finance_user):
    order = finished(metered_point, facts={"survey_hours": 8})
    invoice(order.wholesaler)
    return operations.correct_facts(order=order, facts={"survey_hours": 1}, text="A slip", actor=finance_user, now=JULY)


def test_a_fall_that_was_approved_does_not_make_a_later_small_one_wait(awaiting_rebill, desk_user):
    order = awaiting_rebill
    approve_credit(request=pending_rebill(order), actor=make_user(order.wholesaler, Role.FINANCE, name="Two"), now=JULY)
    operations.adjust_price(order=order, kind="waiver", amount=Decimal(21), reason="Late", actor=desk_user, now=JULY)
    assert (pending_rebill(order), order.net_pence) == (None, 12100 - 2100)


def test_facts_cannot_be_put_back_beneath_a_rebill_that_awaits_approval(awaiting_rebill):
    with pytest.raises(ConflictError, match="waiting for finance"):
        operations.correct_facts(order=awaiting_rebill, facts={"survey_hours": 8}, text="No", actor=None, now=JULY)


def test_a_correction_says_that_it_skipped_an_order_whose_rebill_awaits_approval(awaiting_rebill, affinity_year):
    corrected = publish_correction(affinity_year, {ref: "999" for ref, _ in charged(awaiting_rebill)})
    run_jobs()
    repricing = corrected.repricings.get()

    decide_rebilling(repricing=repricing, decision="rebill", reason="", actor=None, now=JULY)
    run_jobs()

    assert list(repricing.items.values_list("rebilled", "message")) == [
        (False, "Not rebilled: an earlier change to its price was waiting for finance.")
    ]


def test_a_rejected_rebill_is_explained_beside_the_old_price_until_the_facts_agree_with_it(
    awaiting_rebill, client, desk_user, retailer_user
):
    def page(user):
        client.force_login(user)
        return client.get(order.get_absolute_url()).text

    order, second = awaiting_rebill, make_user(awaiting_rebill.wholesaler, Role.FINANCE, name="Two")
    reject_credit(request=pending_rebill(order), reason="The timesheet says eight", actor=second, now=JULY)

    assert "The timesheet says eight" in page(desk_user)
    assert "A new price was rejected on 4 July 2022" in page(retailer_user)
    assert "timesheet" not in page(retailer_user)

    operations.correct_facts(order=order, facts={"survey_hours": 8}, text="As it was", actor=None, now=JULY)
    assert "A new price was rejected" not in page(desk_user)


def test_a_reopened_request_is_rebilled_only_if_its_price_changes(affinity_year, wholesaler, retailer_user):
    point = make_supply_point(wholesaler, retailer_user.retailer, size_mm=25)
    order = complete(accepted(point, "B3", {"meter_type": "inline"}), {"finding": "accurate"})
    for finding, pence, batches in (("accurate", 57200, 1), ("faulty", 0, 2)):
        operations.reopen_request(order=order, text="Test it again", actor=retailer_user, now=JULY)
        complete(order, {"finding": finding})
        assert (order.pricing, order.net_pence, ChargeBatch.objects.count()) == (Pricing.PRICED, pence, batches)


def test_a_small_waiver_applies_at_once_and_cannot_exceed_the_price(priced_request, desk_user):
    waive = {"order": priced_request, "kind": "waiver", "reason": "Goodwill", "actor": desk_user, "now": JULY}
    with pytest.raises(RefusalError, match=r"more than the price, £233.00"):
        operations.adjust_price(amount=Decimal("233.01"), **waive)
    operations.adjust_price(amount=Decimal(33), **waive)
    assert charged(priced_request) == [("7.01", 12100), ("2.02", 11200), ("", -3300)]


def test_a_waiver_granted_in_advance_never_becomes_a_payment(accepted_request, desk_user):
    order = accepted_request
    operations.adjust_price(order=order, kind="waiver", amount=Decimal(400), reason="All", actor=desk_user, now=JULY)
    assert complete(order).net_pence == 0


def test_adjustments_that_add_up_past_the_limit_need_a_second_person(accepted_request, desk_user, finance_user):
    order = accepted_request
    for _ in range(2):
        operations.adjust_price(
            order=order, kind="charge", amount=Decimal(300), reason="Permit", actor=desk_user, now=JULY
        )
    assert complete(order).pricing == Pricing.HELD

    with pytest.raises(RefusalError, match="second person"):
        operations.approve_adjustment(order=order, actor=desk_user, now=JULY)
    operations.approve_adjustment(order=order, actor=finance_user, now=JULY)
    assert order.net_pence == 11200 + 60000
    approvals = AuditEntry.objects.filter(action="request.adjustment_approved")
    assert [entry.actor for entry in approvals] == [finance_user, desk_user]


def test_an_adjustment_needs_a_reason(priced_request, desk_user):
    with pytest.raises(RefusalError, match="reason"):
        operations.adjust_price(
            order=priced_request, kind="charge", amount=Decimal(5), reason=" ", actor=desk_user, now=JULY
        )


def test_completing_a_standpipe_hire_takes_the_deposit_and_starts_the_weekly_rent(affinity_year, metered_point):
    order = complete(accepted(metered_point, "standpipe-hire", {"standpipe_size": "19"}))

    assert charged(order) == [("13.11", 3100), ("13.01", 17930), ("13.03", 3530)]
    assert list(RecurringItem.objects.values_list("ref", "period", "deposit__amount_pence")) == [
        ("13.03", "weekly", 17930)
    ]


def test_a_corrected_tariff_lists_and_rebills_the_orders_that_it_alters(priced_request, affinity_year):
    corrected, source = publish_correction(affinity_year, {"7.01": "130"}), PastWorkOrders()

    (row,) = source.reprice(corrected, date(2022, 6, 8), date(2022, 6, 8))
    assert (row.old_pence, row.new_pence) == (23300, 24200)
    assert source.count(corrected.wholesaler, date(2022, 6, 9), date(2023, 3, 31)) == 0

    for _ in range(2):
        source.rebill(corrected, [row.key], reason="A slip", actor=None, now=JULY)
    assert sorted(charged(priced_request)) == [("2.02", 11200), ("7.01", 13000)]
    assert (priced_request.tariff_year, ChargeBatch.objects.count()) == (corrected, 2)


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ({"net_pence": 1}, "differs from its charges"),
        ({"batch": None}, "not on the ledger"),
        ({"batch": None, "net_pence": 0}, "are not that work order's price"),
        ({"pricing": Pricing.NOT_DUE}, "neither priced nor waiting"),
    ],
)
def test_the_books_check_finds_an_order_that_disagrees_with_the_ledger(priced_request, damage, fault):
    assert list(WorkOrderCharges().forgotten()) == []
    WorkOrder.objects.update(**damage)
    assert fault in " ".join(WorkOrderCharges().forgotten())


def test_a_charge_traces_back_to_its_request_and_visits(accepted_request, finance_user):
    visit(accepted_request, "2022-06-10 10:00", status="aborted", fault="customer")
    origin = WorkOrderCharges().origin(charge=complete(accepted_request).batch.charges.first(), user=finance_user)

    assert origin.url == accepted_request.get_absolute_url()
    assert origin.evidence[0].rows == [
        ("Work visit", "10 June 2022 at 10:00", "Aborted", "Charged as an aborted visit.")
    ]


@pytest.mark.parametrize(("amount", "status"), [("500.00", "approved"), ("500.01", "proposed")])
def test_an_adjustment_needs_a_second_person_only_above_the_limit(accepted_request, desk_user, amount, status):
    adjustment = operations.adjust_price(
        order=accepted_request, kind="charge", amount=Decimal(amount), reason="Scaffolding", actor=desk_user, now=JULY
    )
    assert adjustment.status == status


def test_a_waiver_never_takes_a_deposit(affinity_year, metered_point, desk_user):
    order = accepted(metered_point, "standpipe-hire", {"standpipe_size": "19"})
    operations.adjust_price(
        order=order, kind="waiver", amount=Decimal(200), reason="Goodwill", actor=desk_user, now=JULY
    )
    # The £31.00 fee and the £35.30 rent are waived. The deposit of £179.30 is not.
    assert complete(order).net_pence == 17930


def test_a_job_that_a_correction_did_not_alter_is_later_corrected_at_its_rates(
    affinity_year, unmeasured_point, desk_user
):
    order = finished(unmeasured_point, "B1", B1_FACTS)
    run_jobs()
    publish_correction(affinity_year, {"7.01": "130"})
    run_jobs()

    operations.correct_facts(order=order, facts={"separate_survey": True}, text="Surveyed", actor=desk_user, now=JULY)

    assert sorted(charged(order)) == [("2.02", 11200), ("7.01", 13000)]


def test_a_change_approved_after_a_rebill_then_takes_the_corrected_rates(awaiting_rebill, affinity_year):
    corrected = publish_correction(affinity_year, {"7.01": "999"})
    run_jobs()
    decide_rebilling(repricing=corrected.repricings.get(), decision="rebill", reason="", actor=None, now=JULY)
    run_jobs()

    approver = make_user(affinity_year.wholesaler, Role.FINANCE, name="Two")
    approve_credit(request=pending_rebill(awaiting_rebill), actor=approver, now=JULY)
    run_jobs()

    assert charged(awaiting_rebill) == [("7.01", 99900)]


def test_a_corrected_rate_that_a_waiver_hides_is_no_fault_in_the_books(priced_request, affinity_year):
    operations.adjust_price(
        order=priced_request, kind="waiver", amount=Decimal(233), reason="Late", actor=None, now=JULY
    )
    publish_correction(affinity_year, {"7.01": "100"})
    run_jobs()

    report = audit_books()
    assert (report.faults, [note.pence for note in report.notes]) == ([], [0])
