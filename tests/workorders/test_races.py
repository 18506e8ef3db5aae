"""Races on one work order. Each has a control that turns its guard off and sees the fault."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal

import pytest
from django.db import OperationalError, connection, transaction
from django.db.models import QuerySet

from charges.billing.ledger.locks import lock_account
from charges.billing.models import Account, ChargeBatch
from charges.billing.operations import approve_credit
from portal.accounts.roles import Role
from tests.fixtures.parties import make_user
from tests.fixtures.requests import complete
from tests.workorders.test_charging import JULY, finished, invoice
from workorders import operations
from workorders.models import WorkOrder, WorkOrderQuerySet
from workorders.moves import Move
from workorders.operations import charging, timeline
from workorders.queries.rebills import pending_rebill

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*tasks):
    """Runs each on a connection of its own, and raises what any of them raised."""

    def run(task):
        try:
            task()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(tasks)) as pool:
        list(pool.map(run, tasks))


@pytest.fixture
def price_with_three_workers(accepted_request, monkeypatch):
    """Each worker that has taken the order waits for the others, who come only if nothing keeps them out."""
    order, all_in, posting = complete(accepted_request, price=False), threading.Barrier(3), charging._posting

    def posting_together(*args):
        with suppress(threading.BrokenBarrierError):
            all_in.wait(patience[0])
        return posting(*args)

    def race(seconds):
        patience.append(seconds)
        at_once(*[lambda: operations.price_orders(order_ids=[order.pk], now=JULY)] * 3)
        return ChargeBatch.objects.count(), order.events.filter(move=Move.PRICE).count()

    patience = []
    monkeypatch.setattr(charging, "_posting", posting_together)
    return race


def test_three_workers_pricing_one_order_at_once_charge_it_once(price_with_three_workers):
    assert price_with_three_workers(1) == (1, 1)


@pytest.mark.postgres
def test_without_the_lock_all_three_price_it_and_only_the_ledgers_key_saves_the_charge(
    price_with_three_workers, monkeypatch
):
    monkeypatch.setattr(WorkOrderQuerySet, "select_for_update", lambda orders, **_: orders)
    assert price_with_three_workers(30) == (1, 3)


def wait_until_somebody_is_blocked():
    with connection.cursor() as cursor:
        for _ in range(600):
            cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            if cursor.fetchone():
                return
            time.sleep(0.05)
    raise AssertionError("Nobody waited for the account.")


@pytest.fixture
def waive_during_an_approval(affinity_year, metered_point, finance_user, desk_user, settings):
    """The approver has the account's lock, and goes on only when the waiver is waiting for it."""
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(400)
    order, has_account = finished(metered_point, facts={"survey_hours": 8}), threading.Event()
    invoice(order.wholesaler)
    operations.correct_facts(order=order, facts={"survey_hours": 1}, text="A slip", actor=finance_user, now=JULY)
    rebill, second = pending_rebill(order), make_user(order.wholesaler, Role.FINANCE, name="Two")

    @transaction.atomic
    def approve():
        lock_account(order.wholesaler_id, order.retailer_id)
        has_account.set()
        wait_until_somebody_is_blocked()
        approve_credit(request=rebill, actor=second, now=JULY)

    def waive():
        has_account.wait(30)
        operations.adjust_price(
            order=order, kind="waiver", amount=Decimal(21), reason="Late", actor=desk_user, now=JULY
        )

    return lambda: at_once(approve, waive)


@pytest.mark.postgres
def test_a_waiver_made_while_a_rebill_is_being_approved_waits_its_turn(waive_during_an_approval):
    waive_during_an_approval()
    assert WorkOrder.objects.get().net_pence == 12100 - 2100


@pytest.mark.postgres
def test_with_the_order_locked_before_the_account_they_deadlock(waive_during_an_approval, monkeypatch):
    monkeypatch.setattr(timeline, "lock_accounts", lambda orders: None)
    monkeypatch.setattr(charging, "pending_rebill", lambda order: None)
    with pytest.raises(OperationalError, match="deadlock"):
        waive_during_an_approval()


def test_pricing_a_reopened_order_locks_its_account_first_as_billing_does(priced_request, monkeypatch):
    operations.reopen_request(order=priced_request, text="Look again", actor=None, now=JULY)
    order = complete(priced_request, {}, price=False)
    locked, select_for_update = [], QuerySet.select_for_update

    def note_lock(rows, **options):
        locked.append(rows.model)
        return select_for_update(rows, **options)

    monkeypatch.setattr(QuerySet, "select_for_update", note_lock)
    assert operations.price_orders(order_ids=[order.pk], now=JULY) == []
    assert locked[:2] == [Account, WorkOrder]
