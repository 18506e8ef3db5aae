import threading
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import OperationalError, transaction
from django.utils import timezone

from portal.accounts.models import AuditEntry
from portal.core.errors import RefusalError
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, enqueue_many, run_pending, send_email
from portal.jobs.registry import TASKS, Task
from portal.jobs.tasks import tidy
from portal.jobs.workers.locks import job_lock
from portal.jobs.workers.sweep import sweep
from tests.fixtures.jobs import run_jobs, wait_for_jobs
from tests.fixtures.parties import client_for
from tests.threads import at_once, together


def write(job, now):
    AuditEntry.objects.create(at=now, summary=job.payload.get("text", ""), actor_id=job.payload.get("actor"))
    if fault := job.payload.get("fault"):
        raise {
            "refusal": RefusalError("There is no tariff."),
            "bug": KeyError("a secret"),
            "restart": OperationalError(),
        }[fault]
    return "Written."


def write_all(jobs, now):
    for job in jobs:
        write(job, now)


def written():
    return sorted(AuditEntry.objects.filter(action="").values_list("summary", flat=True))


def state_of(job):
    return Job.objects.get(pk=job.pk).state


SHORT = Task("test.short", "Write", write, attempts=2)
LONG = replace(SHORT, name="test.long", atomic=False)
BATCH = replace(SHORT, name="test.batch", work=write_all, batch=10)


@pytest.fixture(autouse=True)
def tasks(db, monkeypatch):
    for task in (SHORT, LONG, BATCH):
        monkeypatch.setitem(TASKS, task.name, task)


@pytest.mark.parametrize("task", [SHORT, LONG, BATCH], ids=lambda task: task.name)
def test_workers_that_race_run_each_job_once(transactional_db, task):
    enqueue_many(task, [{"text": f"{number:02}"} for number in range(30)])

    assert sum(at_once(4, run_jobs)) == 30
    assert written() == [f"{number:02}" for number in range(30)]


def test_a_real_worker_runs_what_is_committed_and_not_what_is_rolled_back(worker):
    with transaction.atomic():
        enqueue(SHORT, payload={"text": "rolled back"})
        transaction.set_rollback(True)
    enqueue(SHORT, payload={"text": Decimal("0.10")})

    wait_for_jobs()

    assert written() == ["0.10"]


def test_a_key_is_taken_until_its_job_finishes_or_with_once_for_ever():
    first, only = enqueue(SHORT, key="a"), enqueue(SHORT, key="b", once=True)
    assert enqueue(SHORT, key="a") == first

    run_jobs()

    assert enqueue(SHORT, key="a") != first
    assert enqueue(SHORT, key="b", once=True) == only


@pytest.mark.postgres
def test_a_change_made_while_its_job_is_in_a_workers_hands_gets_another_job(transactional_db, monkeypatch):
    started, queued = threading.Event(), threading.Event()
    slow = replace(SHORT, work=lambda job, now: started.set() or (queued.wait(30) and None))
    monkeypatch.setitem(TASKS, SHORT.name, slow)
    first = enqueue(SHORT, key="a")

    def queue_again():
        started.wait(30)
        try:
            return enqueue(SHORT, key="a")
        finally:
            queued.set()

    _, second = together(run_jobs, queue_again)

    assert second != first


def test_a_refusal_fails_the_job_at_once_with_its_words_and_undoes_its_work():
    enqueue(SHORT, payload={"fault": "refusal"})

    run_jobs()

    assert list(Job.objects.values_list("state", "attempts", "error")) == [("failed", 1, "There is no tariff.")]
    assert written() == []


@pytest.mark.parametrize("task", [SHORT, LONG], ids=lambda task: task.name)
def test_an_unexpected_error_is_tried_again_later_then_fails_without_its_details(task):
    job = enqueue(task, payload={"fault": "bug"})

    assert (run_pending(), run_pending(), state_of(job)) == (1, 0, "waiting")
    run_pending(now=timezone.now() + timedelta(seconds=6))

    job.refresh_from_db()
    assert (job.state, job.attempts) == ("failed", 2)
    assert "secret" not in job.error


def test_a_database_restart_neither_uses_up_a_jobs_attempts_nor_delays_it_long():
    job = enqueue(LONG, payload={"fault": "restart"})
    Job.objects.update(attempts=10)

    run_pending()

    job.refresh_from_db()
    assert job.state == "waiting"
    assert job.run_at < timezone.now() + timedelta(minutes=1)


@pytest.mark.parametrize("fault", [{"fault": "bug"}, {"actor": 999_999}], ids=["raised", "found at commit"])
def test_one_bad_job_does_not_hold_up_its_batch(transactional_db, fault):
    enqueue_many(BATCH, [fault, {"text": "a"}, {"text": "b"}])

    run_pending()

    assert written() == ["a", "b"]
    assert list(Job.objects.order_by("id").values_list("state", "attempts")) == [
        ("waiting", 1),
        ("done", 1),
        ("done", 1),
    ]


def test_the_sweep_restarts_a_job_whose_worker_died_but_not_a_slow_one(transactional_db):
    job = enqueue(LONG)
    Job.objects.update(state="running", attempts=1, started_at=timezone.now() - timedelta(days=1))

    with job_lock(job.pk):
        at_once(1, lambda: sweep(now=timezone.now()))
        assert state_of(job) == "running"
    sweep(now=timezone.now())

    assert (run_jobs(), state_of(job)) == (1, "done")


def test_old_finished_jobs_are_cleared_but_failures_and_keys_for_ever_are_kept():
    enqueue(SHORT)
    kept = [enqueue(SHORT, key="a", once=True), enqueue(SHORT, payload={"fault": "refusal"})]
    run_jobs()

    kept.append(enqueue(tidy))
    run_jobs(now=timezone.now() + timedelta(days=31))

    assert list(Job.objects.order_by("id")) == kept


def test_the_jobs_page_shows_the_stuck_and_failed_and_retries_them(wholesaler, other_wholesaler, wholesaler_admin):
    failed, others = (
        enqueue(SHORT, payload={"fault": "refusal"}, wholesaler=w) for w in (wholesaler, other_wholesaler)
    )
    run_jobs()
    stuck = enqueue(SHORT, wholesaler=wholesaler, run_at=timezone.now() - timedelta(minutes=11))
    enqueue(SHORT, wholesaler=wholesaler)
    admin = client_for(wholesaler_admin)

    page = admin.get("/jobs/?state=stuck")
    assert page.context["counts"] == {"stuck": 1, "failed": 1, "waiting": 2, "running": 0}
    assert [row.record for row in page.context["table"].paginated_rows] == [stuck]
    assert "There is no tariff." in admin.get("/jobs/?state=failed").text

    admin.post("/jobs/retry-failed/")
    assert (state_of(failed), state_of(others)) == ("waiting", "failed")


def test_a_job_that_serves_every_wholesaler_is_listed_without_its_words_or_link(wholesaler_admin):
    enqueue(SHORT, payload={"fault": "refusal"}, url="/requests/RQ-1/")
    send_email(to=["someone@retail.example"], subject="Hello", template="email/base.txt")
    run_jobs()

    page = client_for(wholesaler_admin).get("/jobs/")

    assert [row.record.task for row in page.context["table"].paginated_rows] == [SHORT.name]
    assert "no tariff" not in page.text
    assert "RQ-1" not in page.text


def test_progress_shows_until_the_job_ends_and_then_reloads_the_page(desk_user):
    job = enqueue(LONG, wholesaler=desk_user.wholesaler)
    job.report(1200, 5000, "Checking rows")
    client = client_for(desk_user)

    assert "1,200 of 5,000" in client.get(f"/jobs/{job.pk}/progress/").text
    run_jobs()
    assert client.get(f"/jobs/{job.pk}/progress/")["HX-Refresh"] == "true"
