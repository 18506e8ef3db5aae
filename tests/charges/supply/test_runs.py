import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from charges.billing.models import Charge, ChargeBatch
from charges.supply import operations, tasks
from charges.supply.charge_source import PrimaryCharges
from charges.supply.charging import posting
from charges.supply.models import Chunk, Hold, Run, Tranche
from charges.supply.queries.runs import jobs_of
from portal.core.errors import RefusalError
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, run_pending
from tests.charges.supply.helpers import BY, forgotten, june, lines, net
from tests.fixtures.jobs import run_jobs, wait_for_jobs
from tests.fixtures.supply import JUNE, LATER, UNMEASURED, make_supply_point, read_meter, run_month

# £30.10 a year and £0.6865 in the pound on £2,234, for 30 days.
EACH = Decimal("128.52")


@pytest.fixture
def five_points(affinity_year, wholesaler, retailer, settings):
    settings.SLUICE_RUN_CHUNK_SIZE = 2
    return [make_supply_point(wholesaler, retailer, UNMEASURED) for _ in range(5)]


def start(wholesaler):
    return operations.start_run(wholesaler=wholesaler, month=JUNE, **BY)


def test_a_run_is_a_job_for_each_chunk_and_starting_it_twice_is_one_run(wholesaler, five_points):
    run = start(wholesaler)

    assert start(wholesaler) == run
    assert "has not finished" in PrimaryCharges().unfinished(wholesaler=wholesaler, month=JUNE)
    assert run_jobs() == 3
    assert run.progress() == (3, 3, 5, 10, 5 * 12852, 0)
    assert PrimaryCharges().unfinished(wholesaler=wholesaler, month=JUNE) == ""


def test_a_worker_finishes_a_run(wholesaler, worker, five_points):
    start(wholesaler)
    wait_for_jobs()

    assert net() == 5 * EACH


def test_a_run_resumes_after_a_crash_without_repeating_what_was_done(wholesaler, five_points, monkeypatch):
    run, real = start(wholesaler), posting.post_tranche

    def crash_after_writing_the_second_chunk(tranche, **keywords):
        posted = real(tranche, **keywords)
        if tranche.first_id <= five_points[2].pk <= tranche.last_id:
            raise RefusalError("The disk is full.")
        return posted

    with monkeypatch.context() as patch:
        patch.setattr(operations.runs, "post_tranche", crash_after_writing_the_second_chunk)
        run_pending()
    assert (run.progress().chunks_done, net()) == (2, 3 * EACH)

    operations.resume_run(run=run)

    assert (run_jobs(), net(), forgotten()) == (1, 5 * EACH, [])


def test_the_command_finishes_a_run_that_was_left_half_done(wholesaler, five_points):
    run = start(wholesaler)
    operations.charge_chunk(chunk_id=run.chunks.first().pk, now=LATER)

    run_month(wholesaler)

    assert (net(), Run.objects.unfinished().count(), Job.objects.unfinished().count()) == (5 * EACH, 0, 0)


def test_a_later_run_takes_in_new_supply_points_whatever_the_chunk_size(wholesaler, retailer, five_points, settings):
    run_month(wholesaler)
    settings.SLUICE_RUN_CHUNK_SIZE = 3
    make_supply_point(wholesaler, retailer, UNMEASURED)

    assert run_month(wholesaler).lines == 2
    assert net() == 6 * EACH


def test_a_run_leaves_another_wholesalers_supply_points_alone(wholesaler, other_wholesaler, retailer, affinity_year):
    make_supply_point(other_wholesaler, retailer, UNMEASURED)
    ours = make_supply_point(wholesaler, retailer, UNMEASURED)

    run_month(wholesaler)

    assert set(Charge.objects.values_list("spid", flat=True)) == {ours.spid}


def test_a_chunk_makes_the_same_queries_however_many_supply_points_it_has(wholesaler, retailer, affinity_year):
    counts = []
    for month in (4, 5, 6):
        for _ in range(month - 3):
            read_meter(make_supply_point(wholesaler, retailer), {"2022-04-01": 0, "2022-07-01": 91})
        with CaptureQueriesContext(connection) as queries:
            run_month(wholesaler, date(2022, month, 1))
        counts.append(len(queries))

    assert counts[1] == counts[2]


@pytest.mark.parametrize(
    ("month", "cause"), [(date(2023, 4, 1), "no published tariff"), (date(2100, 1, 1), "too early")]
)
def test_a_month_that_cannot_be_run_is_refused(wholesaler, five_points, month, cause):
    with pytest.raises(RefusalError, match=cause):
        run_month(wholesaler, month)
    assert not Run.objects.exists()


def test_a_supply_point_that_becomes_unchargeable_keeps_what_it_was_charged(wholesaler, affinity_year, metered_point):
    read = read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 60})
    run_month(wholesaler)

    operations.reject_read(read=read, **BY)
    run_jobs()

    assert (net(), Hold.objects.count()) == (Decimal("61.12"), 1)
    assert [held.what for held in PrimaryCharges().held(wholesaler=wholesaler, month=JUNE)] == [
        f"{metered_point.spid}, June 2022"
    ]


def test_a_backdated_switch_moves_the_days_from_one_retailer_to_the_other(wholesaler, five_points, other_retailer):
    run_month(wholesaler)

    operations.change_supply_point(supply_point=five_points[0], day=june(1), retailer=other_retailer, **BY)
    run_jobs()

    assert (net(), net(batch__retailer=other_retailer)) == (5 * EACH, EACH)
    assert run_month(wholesaler).lines == 0


def test_an_estimate_is_put_right_when_the_read_comes(wholesaler, affinity_year, metered_point):
    read_meter(metered_point, {"2022-05-01": 0, "2022-06-01": 62})
    run_month(wholesaler)
    read_meter(metered_point, {"2022-07-01": 162})

    run_month(wholesaler)

    assert lines(days=None) == [(1, 30, 60, "59.74"), (1, 30, 40, "39.83")]


def test_the_first_of_the_month_runs_last_month_and_those_being_settled_again(wholesaler, five_points):
    for month in (5, 6):
        run_month(wholesaler, date(2022, month, 1))
    turn = datetime(2022, 9, 1, 0, 0, tzinfo=UTC)

    enqueue(tasks.begin_month, payload={"turn": turn})
    run_jobs(now=turn)

    assert [run.month.month for run in Run.objects.order_by("pk")] == [5, 6, 6, 8]
    assert not Job.objects.exclude(state="done").exists()


def test_the_books_notice_a_run_that_the_ledger_does_not_bear_out(wholesaler, five_points):
    run = start(wholesaler)
    Chunk.objects.filter(pk=run.chunks.order_by("pk").last().pk).update(done_at=LATER)
    run_jobs()
    Tranche.objects.filter(line_count=0).update(net_pence=1)

    assert forgotten() == [
        "Affinity Water (specimen)'s runs for June 2022 posted 8 lines worth £514.09, "
        "but the ledger has 8 worth £514.08.",
        f"{five_points[4].spid} was neither charged nor held in the run for June 2022.",
    ]


def in_two_threads(work):
    def then_close(index):
        try:
            return work(index)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(then_close, range(2)))


@pytest.mark.django_db(transaction=True)
def test_two_runs_at_once_charge_everything_once(wholesaler, five_points):
    runs = in_two_threads(lambda _: run_month(wholesaler))

    assert (sum(run.lines for run in runs), net(), forgotten()) == (10, 5 * EACH, [])


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("locked", "is_sound"), [(True, True), (False, False)])
def test_it_is_the_lock_on_a_tranche_that_keeps_a_recharge_from_being_lost(
    wholesaler, five_points, other_retailer, monkeypatch, locked, is_sound
):
    run_month(wholesaler)
    for point in five_points[:2]:
        operations.change_supply_point(supply_point=point, day=june(1), retailer=other_retailer, **BY)
    both_have_read, real = threading.Barrier(2), posting.store_explanations

    def wait_for_the_other(keys):
        with suppress(threading.BrokenBarrierError):
            both_have_read.wait(0.5 if locked else 30)
        return real(keys)

    monkeypatch.setattr(posting, "store_explanations", wait_for_the_other)
    if not locked:
        monkeypatch.setattr(operations.recharging, "lock_tranches", list)

    in_two_threads(lambda index: operations.recharge(supply_point=five_points[index], since=JUNE, now=LATER))

    assert (ChargeBatch.objects.filter(retailer=other_retailer).count() == 2) is is_sound


def test_a_run_lists_only_its_own_jobs(wholesaler, five_points):
    runs = [start(wholesaler), operations.start_run(wholesaler=wholesaler, month=date(2022, 7, 1), **BY)]

    for run in runs:
        assert sorted(job.payload["chunk"] for job in jobs_of(run)) == sorted(chunk.pk for chunk in run.chunks.all())


def test_charging_one_month_leaves_another_months_jobs_waiting(wholesaler, five_points):
    july = operations.start_run(wholesaler=wholesaler, month=date(2022, 7, 1), **BY)

    run_month(wholesaler)

    assert (july.progress().chunks_done, net()) == (0, 5 * EACH)


def test_a_run_that_finds_nothing_to_add_counts_no_posting(wholesaler, five_points):
    run_month(wholesaler)

    assert run_month(wholesaler).lines == 0
    totals = Tranche.objects.order_by("first_id").values_list("postings", "line_count", "net_pence")
    assert list(totals) == [(1, 4, 2 * 12852), (1, 4, 2 * 12852), (1, 2, 12852)]
