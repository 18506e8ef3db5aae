"""Two people book one technician for the same time. The control turns the lock off and sees the clash."""

import threading
from contextlib import suppress
from functools import partial

import pytest

from portal.core.errors import ConflictError
from tests.fixtures.desk import new_request
from tests.fixtures.requests import SUBMITTED, london
from tests.workorders.test_races import at_once
from workorders import operations
from workorders.operations import technicians
from workorders.queries.rota import Rota

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.postgres]


@pytest.fixture
def book_twice(affinity_year, wholesaler, retailer, technician, monkeypatch):
    """Each, having found the technician free, waits for the other, who comes only if nothing keeps them out."""
    acting, both_in, obstacle = {"actor": None, "now": SUBMITTED}, threading.Barrier(2), Rota.obstacle
    orders = [operations.accept_request(order=new_request(wholesaler, retailer), **acting) for _ in range(2)]
    technicians.set_working_days(technician=technician, days=["tue"], **acting)

    def book(order):
        with suppress(ConflictError):
            at = london("2022-06-14 10:00")
            operations.book_visit(order=order, purpose="work", starts_at=at, assigned_to=technician, **acting)

    def race(seconds):
        def look_together(*args):
            found = obstacle(*args)
            with suppress(threading.BrokenBarrierError):
                both_in.wait(seconds)
            return found

        monkeypatch.setattr(Rota, "obstacle", look_together)
        at_once(*(partial(book, order) for order in orders))
        return technician.visits.count()

    return race


def test_only_one_of_two_bookings_at_once_gets_the_technician(book_twice):
    assert book_twice(1) == 1


def test_without_the_lock_both_do(book_twice, monkeypatch):
    monkeypatch.setattr(technicians, "lock_diary", lambda technician: None)
    assert book_twice(30) == 2
