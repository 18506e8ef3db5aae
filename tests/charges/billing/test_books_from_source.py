"""`check_books` prices everything again. It fails on a change that is lost, and only notes one that is waiting."""

from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from charges import engine
from charges.billing import books, operations
from charges.billing.books import audit_books, check_books
from charges.billing.ledger import corrections
from charges.billing.models import CreditRequest, Discrepancy, RecurringItem
from charges.billing.subjects import groups, rules
from charges.billing.subjects.history import differences
from charges.supply.charging import posting
from charges.supply.models import Meter, Period, Read, VolumeAdjustment
from charges.supply.operations import change_supply_point, start_run
from charges.supply.operations.usage import work_out_usage
from charges.tariffs.operations import decide_rebilling, publish_document
from charges.tariffs.operations.rebilling import rebill
from charges.tariffs.operations.repricing import reprice
from portal.accounts.models import Wholesaler
from portal.jobs.models import Job
from tests.charges.billing import test_corrections
from tests.charges.billing.test_books import damage
from tests.charges.billing.test_corrections import BY, JUNE, NOW, Water, credit
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import make_party
from tests.fixtures.requests import accepted, complete
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from tests.fixtures.tariffs import publish_correction
from workorders import operations as work
from workorders.models import Adjustment, WorkOrder

JULY = date(2022, 7, 1)
HIRE = "[survey, Survey, 50]\n      - [hire, Hire, 30, {recurrence: monthly}]"
fen, invoice, Work = test_corrections.fen, test_corrections.invoice, test_corrections.Job


def printed(*flags):
    call_command("check_books", *flags, stdout=(out := StringIO()))
    return out.getvalue().splitlines()


def failure(*flags):
    with pytest.raises(CommandError, match="The books have") as raised:
        call_command("check_books", *flags, stdout=(out := StringIO()))
    assert raised.value.returncode == 1
    return out.getvalue()


def notes():
    """Each note's reason and amount, from books that have no fault."""
    report = audit_books()
    assert report.faults == []
    return [(note.why, note.pence) for note in report.notes]


@pytest.fixture
def water(wholesaler, retailer):
    return Water(wholesaler, retailer)


@pytest.fixture
def job(wholesaler, retailer):
    return Work(wholesaler, retailer)


class TestBehindItsBack:
    def test_a_read_is_changed(self, water):
        Read.objects.filter(day=JULY).update(value=160)
        assert check_books() == [
            f"The usage stored for {water.spid} is not what its meters and reads give.",
            f"{water.spid}, June 2022 comes to £160.00 today. The ledger has £200.00, and no correction is queued.",
        ]

    def test_a_read_is_changed_and_its_usage_with_it(self, water):
        Read.objects.filter(day=JULY).update(value=160)
        work_out_usage(Meter.objects.get())
        assert "comes to £160.00 today" in failure()

    def test_the_reads_are_deleted(self, water):
        Read.objects.all().delete()
        assert "was charged £200.00, is not held, and cannot be priced today" in failure()

    def test_the_job_of_a_corrected_read_is_lost(self, water):
        read_meter(water.point, {JULY: 160})
        Job.objects.filter(task="supply.recharge").delete()
        assert "comes to £160.00 today" in failure()

    def test_the_retailer_is_changed(self, water, other_retailer):
        Period.objects.update(retailer=other_retailer)
        assert "The ledger divides that another way" in failure()

    def test_an_allowance_is_added_and_a_new_read_does_not_excuse_it(self, water):
        read_meter(water.point, {"2022-06-16": 100})
        VolumeAdjustment.objects.create(supply_point=water.point, first_day=JUNE, last_day=JUNE, litres=-5000)
        assert "comes to £195.00 today" in failure()

    def test_a_job_queued_for_later_months_does_not_excuse_it(self, wholesaler, water):
        run_month(wholesaler, JULY)
        change_supply_point(supply_point=water.point, day=JULY, is_vacant=True, **BY)
        VolumeAdjustment.objects.create(supply_point=water.point, first_day=JUNE, last_day=JUNE, litres=-5000)
        assert len(check_books()) == 1

    def test_a_fact_is_changed(self, job):
        WorkOrder.objects.update(outcome={"samples": 150})
        assert check_books() == [
            f"Work order {job.order} comes to £150.00 today. The ledger has £200.00, and no correction is queued."
        ]

    def test_a_waiver_is_changed(self, job):
        work.adjust_price(order=WorkOrder.objects.get(), kind="waiver", amount=Decimal(10), reason="Late", **BY)
        Adjustment.objects.update(amount_pence=2000)
        assert "comes to £180.00 today. The ledger has £190.00" in failure()

    @pytest.mark.parametrize("which", ["job", "supply point", "group"])
    @pytest.mark.parametrize(
        ("sql", "fault"),
        [
            ("UPDATE billing_concession SET amount_pence = 5000", "£50.00"),
            ("UPDATE billing_concession SET amount_pence = 3000", "concedes less than"),
            ("UPDATE billing_concession SET kind = 'goodwill'", "one kind of credit, and concedes another"),
            ("UPDATE billing_concession SET retailer_id = retailer_id + 1", "concedes a charge that is not on"),
            ("DELETE FROM billing_concession", "has no record of what it conceded"),
            ("UPDATE billing_creditrequest SET amounts = '{\"1\": 1}'", "amounts that are not those conceded"),
            ("UPDATE billing_creditrequest SET state = 'rejected'", "has not been given"),
            ("UPDATE billing_creditrequest SET credit_note_id = NULL", "answers no credit request"),
            ("UPDATE billing_creditrequest SET credit_note_id = invoice_id", "is for other charges than"),
        ],
    )
    def test_a_credit_is_changed(self, wholesaler, retailer, other_retailer, invoice, which, sql, fault):
        thing = (Work if which == "job" else Water)(wholesaler, retailer)
        credit(invoice(), "overcharge", 40, "" if which == "group" else thing.spid)
        damage(sql)
        assert fault in failure()

    def test_the_guard_on_credits_is_taken_off(self, db):
        damage("DELETE FROM billing_concession")
        assert check_books() == ["The trigger billing_concession_no_delete is missing or switched off."]


def no_fall_meets_a_credit(monkeypatch):
    monkeypatch.setattr(rules, "used_up", lambda due, credits: 0)
    monkeypatch.setattr(groups, "_fall", lambda members: 0)


def a_cancellation_is_only_its_amount(monkeypatch):
    monkeypatch.setattr(rules, "conceded", lambda due, credits: min(due, sum(each.pence for each in credits)))
    monkeypatch.setattr(
        groups, "_concede", lambda each: groups.Counter({c.line.explanation_id: 20000 for c, _ in each})
    )


def corrections_ignore_credits(monkeypatch):
    for module in (corrections, posting):
        monkeypatch.setattr(module, "correction", lambda history, due: differences(history.due_rows, due))
    monkeypatch.setattr(corrections, "group_sums", lambda month: {})


@pytest.mark.parametrize("which", ["job", "supply point", "group"])
@pytest.mark.parametrize(
    ("kind", "pounds", "due", "mistake"),
    [
        ("overcharge", 40, 160, no_fall_meets_a_credit),
        ("overcharge", 40, 160, corrections_ignore_credits),
        ("cancelled", 200, 210, a_cancellation_is_only_its_amount),
        ("cancelled", 200, 210, corrections_ignore_credits),
    ],
)
def test_a_double_refund_or_a_rebilled_cancellation_in_the_code_fails_the_books(
    wholesaler, retailer, invoice, monkeypatch, which, kind, pounds, due, mistake
):
    thing = (Work if which == "job" else Water)(wholesaler, retailer)
    credit(invoice(), kind, pounds, "" if which == "group" else thing.spid)
    mistake(monkeypatch)
    thing.becomes(due)
    run_jobs(corrections.correct_groups_job)
    invoice()

    assert {
        ("overcharge", False): "billed £120.00 for",
        ("cancelled", False): "billed £10.00 for",
        ("overcharge", True): "concede £0.00, but £40.00 has been given back",
        ("cancelled", True): "concede £210.00, but £200.00 has been given back",
    }[kind, which == "group"] in failure()


class TestWaiting:
    @pytest.mark.parametrize("state", ["waiting", "running", "failed"])
    def test_a_corrected_read(self, water, state):
        read_meter(water.point, {JULY: 160})
        Job.objects.filter(task="supply.recharge").update(state=state)
        assert printed() == [
            f"Note: {water.spid}, June 2022 (-£40.00): the job that charges it again has not finished.",
            "The books are in order. Documents checked: 0.",
        ]

    def test_new_reads_after_an_estimate(self, wholesaler, water):
        run_month(wholesaler, JULY)
        read_meter(water.point, {"2022-08-01": 300, "2022-09-01": 400})
        ((why, pence),) = notes()
        assert ("next run" in why, pence) == (True, 10000 - 20667)
        run_month(wholesaler, JULY)
        assert notes() == []

    def test_a_new_read_before_one_that_was_then_corrected(self, wholesaler, water):
        read_meter(water.point, {"2022-09-01": 324})
        run_month(wholesaler, JULY)
        read_meter(water.point, {"2022-08-01": 300, "2022-09-01": 400})
        assert [pence for _, pence in notes()] == [10000 - 6200]

    def test_a_supply_point_registered_after_the_run(self, wholesaler, retailer, water):
        make_supply_point(wholesaler, retailer, {"metered-water": {"band": "small"}})
        assert notes() == [("1 supply point registered since it was run.", None)]

    def test_a_run_under_way(self, wholesaler, water):
        start_run(wholesaler=wholesaler, month=JULY, **BY)
        assert notes() == [("the run has not finished.", 20667)]

    def test_a_held_supply_point(self, wholesaler, job):
        run_month(wholesaler)
        ((why, pence),) = notes()
        assert (why.startswith("it is held. Its meter needs two reads"), pence) == (True, None)

    def test_a_groups_credit_after_a_correction(self, water, invoice):
        credit(invoice(), "overcharge", 40)
        water.becomes(170)
        assert notes() == [("they have yet to follow the month's corrections.", 3000)]
        run_jobs(corrections.correct_groups_job)
        assert notes() == []

    def test_a_job_until_it_is_priced_and_again_once_it_is_reopened(self, water):
        order = complete(accepted(water.point, "job"), {"samples": 7}, price=False)
        assert notes() == [("it is waiting to be priced.", 700)]
        work.price_orders(order_ids=[order.pk], now=NOW)
        assert notes() == []
        work.reopen_request(order=order, text="It was five.", actor=None, now=order.updated_at)
        assert notes() == [("it was reopened, and its charge stands until it is completed again.", 0)]

    def test_a_rebill_that_awaits_approval_or_was_rejected(self, settings, job, invoice, finance_user):
        settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(10)
        invoice()
        job.becomes(100)
        assert notes() == [("its new price awaits approval.", -10000)]
        operations.reject_credit(request=CreditRequest.objects.get(), reason="No", actor=finance_user, now=NOW)
        assert notes() == [("its new price was rejected.", -10000)]
        WorkOrder.objects.update(outcome={"samples": 90})
        assert "comes to £90.00 today" in failure()

    def test_a_tariff_correction_until_it_is_rebilled(self, fen, water):
        corrected = publish_correction(fen, {"water": "2"})
        run_jobs(reprice)
        assert notes() == [("finance has not chosen whether to rebill 1 charge.", 20000)]
        decide_rebilling(repricing=corrected.repricings.get(), decision="rebill", reason="", **BY)
        assert notes() == [("a correction of the tariff has yet to be rebilled.", 20000)]
        Job.objects.filter(task="tariffs.rebill").update(state="done")
        assert "comes to £400.00 today" in failure()

    def test_a_tariff_correction_of_a_job(self, fen, job):
        corrected = publish_correction(fen, {"test": "2"})
        run_jobs(reprice)
        decide_rebilling(repricing=corrected.repricings.get(), decision="rebill", reason="", **BY)
        assert notes() == [("a correction of the tariff has yet to be rebilled.", 20000)]
        run_jobs(rebill)
        assert notes() == []

    def test_a_held_draft(self, wholesaler, retailer, water):
        operations.hold_draft(wholesaler=wholesaler, retailer=retailer, kind="primary", month=JUNE, reason="Ask.", **BY)
        assert notes() == [("it is held. Ask.", 20000)]

    def test_a_discrepancy_until_it_is_decided(self, wholesaler, retailer, job):
        about = {"source": WorkOrder.objects.get().batch.source, "subject": job.order.reference}
        Discrepancy.objects.create(
            wholesaler=wholesaler, retailer=retailer, amount_pence=-5000, cause="Twice.", **about
        )
        WorkOrder.objects.update(outcome={"samples": 150})
        assert notes() == [("finance has to decide whether to put this right. Twice.", -5000)]
        Discrepancy.objects.update(decision="leave")
        assert notes() == []

    def test_notes_beyond_the_limit_are_added_up(self, wholesaler, retailer, monkeypatch):
        monkeypatch.setattr(books, "MAX_FAULTS_OF_A_KIND", 1)
        for thing in [Water(wholesaler, retailer) for _ in range(3)]:
            read_meter(thing.point, {JULY: 190})
        assert printed()[1] == "Note: 2 more (-£20.00): not listed."


class TestRecurringItems:
    @pytest.fixture(autouse=True)
    def fen(self, wholesaler, retailer):
        tariff = test_corrections.TARIFF.replace("[survey, Survey, 50]", HIRE)
        return publish_document(document=engine.read_yaml(tariff), summary="Loaded", now=NOW)

    @pytest.fixture
    def item(self, wholesaler, retailer, water):
        hire = {"ref": "hire", "starts_on": JUNE, "spid": water.spid}
        return operations.start_recurring_item(wholesaler=wholesaler, retailer=retailer, **hire, **BY)

    def test_a_quantity_changed_behind_its_back_is_a_fault_in_each_period(self, item):
        RecurringItem.objects.update(quantity=2)
        assert len(check_books()) == 2
        assert f"{item.reference}, from 1 July 2022 comes to £60.00 today. The ledger has £30.00" in failure(
            "--month", "2022-07"
        )

    def test_a_backdated_switch_waits_for_the_months_end(self, item, water, other_retailer, invoice):
        change_supply_point(supply_point=water.point, day=JULY, retailer=other_retailer, **BY)
        assert sorted(pence for _, pence in notes()) == [-3000, 3000]
        invoice()
        assert notes() == []


class TestLimits:
    @pytest.fixture(params=["month", "job", "credit"])
    def wrong_in_june(self, request, wholesaler, retailer, invoice):
        (Water if request.param == "month" else Work)(wholesaler, retailer)
        credit(invoice(), "goodwill", 10)
        if request.param == "credit":
            CreditRequest.objects.update(kind="overcharge")
        else:
            Period.objects.update(services={"metered-water": {"band": "big"}})
            WorkOrder.objects.update(outcome={"samples": 150})

    def test_only_the_months_and_wholesaler_asked_for_are_checked(self, wrong_in_june):
        make_party(Wholesaler, "other", "Other Water")
        assert failure("--month", "2022-05", "2022-06", "--wholesaler", "AFFINITY") == failure()
        assert printed("--month", "2022-05", "--month", "2022-08") == printed("--wholesaler", "other")

    @pytest.mark.parametrize(
        ("flags", "cause"), [(["--wholesaler", "x"], "code “x”"), (["--month", "June"], "--month")]
    )
    def test_a_wrong_limit_is_refused(self, db, flags, cause):
        with pytest.raises(CommandError, match=cause):
            call_command("check_books", *flags)


def test_it_only_reads_and_asks_no_more_for_more_jobs(wholesaler, retailer, job, water):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            check_books()
        return [each["sql"] for each in captured]

    few = queries()
    for _ in range(3):
        Work(wholesaler, retailer)
    many = queries()
    assert len(many) == len(few)
    assert [sql for sql in many if "SELECT" not in sql or "UPDATE" in sql] == []
