"""Declaring a task, in an app's `tasks` module."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from portal.jobs.models import Job
from portal.jobs.schedules import Schedule

Work = Callable[[Job, datetime], str | None]
BatchWork = Callable[[list[Job], datetime], None]

MAX_WAIT = timedelta(hours=6)
# A job that has lost its worker this often is probably what is killing it.
MAX_INTERRUPTIONS = 20


class TryAgainError(Exception):
    """Something outside is not answering. The job is tried again, and the message is shown if it never does."""


@dataclass(frozen=True)
class Task:
    name: str
    label: str
    work: Callable[[Any, datetime], str | None]
    atomic: bool = True
    attempts: int = 5
    batch: int = 0
    schedule: Schedule | None = None

    def run(self, jobs: list[Job], now: datetime) -> str:
        return self.work(jobs if self.batch else jobs[0], now) or ""

    def wait_after(self, attempts: int) -> timedelta:
        return min(timedelta(seconds=5 * 3 ** min(attempts - 1, 10)), MAX_WAIT)


TASKS: dict[str, Task] = {}


def task(
    name: str, label: str, *, atomic: bool = True, attempts: int = 5, schedule: Schedule | None = None
) -> Callable[[Work], Task]:
    """Declares `work(job, now)`, which may return a sentence saying what it did.

    `name` is stored in job rows, and `label` is what people see. A `RefusalError` fails the job at once, with its
    message; any other error is tried again, up to `attempts` times in all.

    An atomic task commits together with its job's row, so it takes effect exactly once. Long work, and work that talks
    to the outside, says `atomic=False`: it makes its own transactions, and must be safe to repeat.
    """
    return lambda work: _register(Task(name, label, work, atomic=atomic, attempts=attempts, schedule=schedule))


def batch_task(name: str, label: str, *, size: int = 100) -> Callable[[BatchWork], Task]:
    """Declares an atomic `work(jobs, now)` that takes up to `size` due jobs. If it raises, each is run alone."""
    return lambda work: _register(Task(name, label, work, batch=size))


def label_of(name: str) -> str:
    return TASKS[name].label if name in TASKS else name


def _register(declared: Task) -> Task:
    if TASKS.setdefault(declared.name, declared) is not declared:
        raise ValueError(f"Two tasks are named {declared.name}.")
    return declared
