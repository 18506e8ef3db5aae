"""Real threads on their own connections. Each race has a control on PostgreSQL, which takes the guard away.

A race is made to happen by a meeting point just after the read that it depends on. With the guard on, only one
thread can get there, and it goes on alone when nobody joins it.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.ledger import locks
from charges.billing.models import Account, Charge, ChargeBatch, Invoice, NumberSeries
from charges.billing.operations import allocating, credits, documents, issuing, reissuing
from charges.billing.queries.balances import outstanding_pence
from charges.billing.queries.drafts import drafts_for
from portal.accounts.models import Retailer
from portal.core.errors import RefusalError
from tests.fixtures.billing import ISSUED_AT, JUNE, bill, credit, issue, pay, post
from tests.fixtures.database import truncation_allowed
from tests.fixtures.parties import make_party

pytestmark = pytest.mark.django_db(transaction=True)
GUARDED_WAIT, UNGUARDED_WAIT = 0.4, 20


def at_once(*calls, workers=None):
    """What each call returned or raised."""

    def run(call):
        try:
            return call()
        except Exception as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(workers or len(calls)) as pool:
        return list(pool.map(run, calls))


def meet_after(monkeypatch, module, name, seconds):
    barrier, function = threading.Barrier(2), getattr(module, name)

    def meeting(*args, **kwargs):
        result = function(*args, **kwargs)
        with suppress(threading.BrokenBarrierError):
            barrier.wait(seconds)
        return result

    monkeypatch.setattr(module, name, meeting)


def unlock_accounts(monkeypatch):
    monkeypatch.setattr(locks, "lock_account", lambda w, r: Account.objects.get(wholesaler=w, retailer=r))


def kinds(results):
    return sorted(type(result).__name__ for result in results)


class TestNumbering:
    def test_four_workers_number_a_hundred_invoices_from_1_to_100(self, wholesaler, monkeypatch):
        retailers = [make_party(Retailer, f"r{n}", f"Retailer {n}") for n in range(104)]
        for retailer in retailers:
            post(wholesaler, retailer, "1")
        discarded, doomed, save_lines = retailers[10:13], retailers[50], documents.save_lines

        def fail_once_numbered(document, lines):
            if document.retailer == doomed:
                raise RuntimeError
            save_lines(document, lines)

        def work(retailer):
            if retailer in discarded:
                return drafts_for(wholesaler, JUNE)
            return issue(wholesaler, retailer)

        monkeypatch.setattr(issuing, "save_lines", fail_once_numbered)
        results = at_once(*(lambda r=retailer: work(r) for retailer in retailers), workers=4)
        assert kinds(results) == ["Invoice"] * 100 + ["RuntimeError"] + ["list"] * 3
        assert sorted(Invoice.objects.values_list("number", flat=True)) == [f"AFF-INV-{n:06}" for n in range(1, 101)]
        assert check_books() == []

    def race(self, invoice, other_retailer, monkeypatch, seconds):
        for retailer in (invoice.retailer, other_retailer):
            post(invoice.wholesaler, retailer, "1")
        meet_after(monkeypatch, documents, "lock_series", seconds)
        return kinds(
            at_once(
                lambda: issue(invoice.wholesaler, invoice.retailer), lambda: issue(invoice.wholesaler, other_retailer)
            )
        )

    def test_two_workers_cannot_hold_the_same_number(self, invoice, other_retailer, monkeypatch):
        assert self.race(invoice, other_retailer, monkeypatch, GUARDED_WAIT) == ["Invoice", "Invoice"]

    @pytest.mark.postgres
    def test_control_without_the_counters_lock_they_clash(self, invoice, other_retailer, monkeypatch):
        monkeypatch.setattr(documents, "lock_series", lambda *_: NumberSeries.objects.get())
        assert self.race(invoice, other_retailer, monkeypatch, UNGUARDED_WAIT) == ["IntegrityError", "Invoice"]


class TestRunningAMonthTwice:
    def run(self, wholesaler):
        return str(operations.invoice_month(wholesaler=wholesaler, month=JUNE, actor=None, now=ISSUED_AT))

    def race(self, wholesaler, retailer, monkeypatch, seconds):
        post(wholesaler, retailer, "1")
        meet_after(monkeypatch, issuing, "sums_of", seconds)
        return sorted(at_once(*[lambda: self.run(wholesaler)] * 2))

    def test_one_invoice_is_issued_and_the_other_runs_have_nothing_to_do(self, wholesaler, retailer, monkeypatch):
        assert self.race(wholesaler, retailer, monkeypatch, GUARDED_WAIT) == [
            "Issued 1 document.",
            "There was nothing to invoice.",
        ]
        assert (self.run(wholesaler), Invoice.objects.count()) == ("There was nothing to invoice.", 1)

    @pytest.mark.postgres
    def test_control_without_the_accounts_lock_only_the_trigger_stops_a_second_invoice(self, invoice, monkeypatch):
        unlock_accounts(monkeypatch)
        outcomes = self.race(invoice.wholesaler, invoice.retailer, monkeypatch, UNGUARDED_WAIT)
        assert outcomes == ["Issued 0 documents. 1 could not be issued.", "Issued 1 document."]

    @pytest.mark.postgres
    def test_a_batch_that_arrives_while_an_invoice_is_added_up_waits_for_the_next(
        self, wholesaler, retailer, monkeypatch
    ):
        sums_of = issuing.sums_of

        def interrupted(*args):
            at_once(lambda: post(wholesaler, retailer, "20"))
            return sums_of(*args)

        monkeypatch.setattr(issuing, "sums_of", interrupted)
        assert bill(wholesaler, retailer, "1").net_pence == 100
        assert (ChargeBatch.objects.unbilled().get().net_pence, check_books()) == (2000, [])


class TestCreditingTwice:
    def race(self, invoice, monkeypatch, seconds):
        credit(invoice, 1, position=2)
        meet_after(monkeypatch, credits, "work_out_credit", seconds)
        return at_once(*[lambda: credit(invoice, 12100)] * 2)

    def test_the_second_credit_is_refused(self, invoice, monkeypatch):
        assert kinds(self.race(invoice, monkeypatch, GUARDED_WAIT)) == ["CreditRequest", RefusalError.__name__]
        assert check_books() == []

    @pytest.mark.postgres
    def test_control_without_the_accounts_lock_the_line_is_credited_twice(self, invoice, monkeypatch):
        unlock_accounts(monkeypatch)
        self.race(invoice, monkeypatch, UNGUARDED_WAIT)
        assert "credited for more than it charged" in " ".join(check_books())


class TestPayingTwice:
    def race(self, invoice, monkeypatch, seconds):
        meet_after(monkeypatch, allocating, "outstanding_pence", seconds)
        assert kinds(at_once(*[lambda: pay(invoice.wholesaler, 27960, invoice.number)] * 2)) == ["Payment"] * 2
        return outstanding_pence(invoice)

    def test_the_second_payment_stays_on_the_account(self, invoice, monkeypatch):
        assert self.race(invoice, monkeypatch, GUARDED_WAIT) == 0

    @pytest.mark.postgres
    def test_control_without_its_locks_the_invoice_is_settled_twice(self, invoice, monkeypatch):
        monkeypatch.setattr("charges.billing.ledger.locks.lock_cash", id)
        unlock_accounts(monkeypatch)
        assert self.race(invoice, monkeypatch, UNGUARDED_WAIT) == -27960


class TestOneMessageThreeTimes:
    def race(self, wholesaler, retailer):
        assert kinds(at_once(*[lambda: post(wholesaler, retailer, "1", key="job")] * 3)) == ["ChargeBatch"] * 3
        return Charge.objects.count()

    def test_it_is_charged_once(self, wholesaler, retailer):
        assert self.race(wholesaler, retailer) == 1

    @pytest.mark.postgres
    def test_control_without_the_unique_key_it_is_charged_three_times(self, wholesaler, retailer):
        (unique_key,) = ChargeBatch._meta.constraints
        with connection.schema_editor() as editor:
            editor.remove_constraint(ChargeBatch, unique_key)
        try:
            assert self.race(wholesaler, retailer) == 3
        finally:
            with truncation_allowed(), connection.schema_editor() as editor:
                editor.execute("TRUNCATE billing_chargebatch CASCADE")
                editor.add_constraint(ChargeBatch, unique_key)


class TestReissuing:
    def twice(self, invoice, monkeypatch, seconds):
        meet_after(monkeypatch, reissuing, "_refuse_unless_voidable", seconds)
        return at_once(
            *[lambda: operations.void_and_reissue(invoice=invoice, reason="Address", actor=None, now=ISSUED_AT)] * 2
        )

    def test_two_clicks_at_once_get_the_same_reissue(self, invoice, monkeypatch):
        assert self.twice(invoice, monkeypatch, GUARDED_WAIT) == [invoice.reissues.get()] * 2
        assert check_books() == []

    @pytest.mark.postgres
    def test_without_the_lock_the_database_refuses_the_second(self, invoice, monkeypatch):
        unlock_accounts(monkeypatch)
        assert kinds(self.twice(invoice, monkeypatch, UNGUARDED_WAIT)) == ["IntegrityError", "Invoice"]
