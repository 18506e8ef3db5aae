from datetime import datetime, timedelta

import pytest

from portal.jobs.models import Job
from portal.jobs.operations import Daily, Every, Monthly
from portal.jobs.registry import Task
from portal.jobs.workers.sweep import start_periodic_tasks
from tests.threads import at_once

at = datetime.fromisoformat


@pytest.fixture
def schedule(db, monkeypatch):
    def use(when):
        monkeypatch.setattr("portal.jobs.workers.sweep.TASKS", {"test": Task("test", "Test", print, schedule=when)})

    return use


def turns():
    return [job.payload["turn"] for job in Job.objects.order_by("id")]


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        # 01:30 never comes on 29 March, and comes twice on 25 October.
        ("2026-03-28T12:00Z", ["2026-03-29T01:30:00Z", "2026-03-30T00:30:00Z"]),
        ("2026-10-24T12:00Z", ["2026-10-25T00:30:00Z", "2026-10-26T01:30:00Z"]),
    ],
)
def test_a_daily_task_has_one_turn_a_day_as_the_clocks_change(schedule, start, expected):
    schedule(Daily(hour=1, minute=30))

    for quarter in range(48 * 4):
        start_periodic_tasks(now=at(start) + timedelta(minutes=15 * quarter))

    assert turns() == expected


def test_a_turn_that_the_scheduler_slept_through_is_taken_late_and_once(schedule):
    schedule(Monthly(day=1, hour=6))

    for now in (
        "2026-05-18T09:00Z",
        "2026-06-04T09:00Z",
        "2026-06-04T09:00Z",
        "2026-05-31T09:00Z",
        "2026-06-05T09:00Z",
    ):
        start_periodic_tasks(now=at(now))

    assert turns() == ["2026-06-01T05:00:00Z"]


def test_several_schedulers_at_once_start_one_job(transactional_db, schedule):
    schedule(Every(minutes=15))
    start_periodic_tasks(now=at("2026-06-01T09:14Z"))

    at_once(4, lambda: start_periodic_tasks(now=at("2026-06-01T09:16Z")))

    assert turns() == ["2026-06-01T09:15:00Z"]


@pytest.mark.parametrize(
    ("day", "now", "latest"),
    [(31, "2028-03-05T12:00Z", "2028-02-29T06:00Z"), (1, "2027-01-01T05:59Z", "2026-12-01T06:00Z")],
)
def test_a_monthly_turn_crosses_short_months_and_years(day, now, latest):
    assert Monthly(day=day).latest(at(now)) == at(latest)


def test_a_schedule_that_raises_is_one_failed_job_and_the_others_have_their_turns(db, monkeypatch):
    tasks = [Task("bad", "Bad", print, schedule=Monthly(day=32)), Task("good", "Good", print, schedule=Every(15))]
    monkeypatch.setattr("portal.jobs.workers.sweep.TASKS", {task.name: task for task in tasks})

    for now in ("2026-06-01T09:14Z", "2026-06-01T09:16Z", "2026-06-01T09:17Z"):
        start_periodic_tasks(now=at(now))

    bad, good = Job.objects.order_by("id")
    assert (bad.task, bad.state, good.task, good.state) == ("bad", "failed", "good", "waiting")
    assert "could not be scheduled" in bad.error
