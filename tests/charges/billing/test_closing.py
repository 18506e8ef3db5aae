import threading
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date, timedelta

import pytest
from django.db import IntegrityError, connection, transaction

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.ledger import locks
from charges.billing.models import Account, AccountCodeChange, Accrual, ClosedMonth, Payment, WriteOff
from charges.billing.operations import documents
from charges.billing.queries import names
from charges.billing.queries.journal import journal
from charges.billing.queries.positions import position_of
from charges.billing.queries.reports import revenue, vat_summary
from charges.billing.queries.statements import statement_of
from portal.accounts.models import Retailer
from portal.core.errors import RefusalError
from tests.fixtures.billing import JULY, JUNE, at, bill, close, credit, issue, pay, post, post_water, postings

JUNE_30, JULY_31 = date(2022, 6, 30), date(2022, 7, 31)


def on(month, day):
    return {"actor": None, "now": at(2022, month, day)}


def insert_payment(wholesaler, day):
    return Payment.objects.create(
        wholesaler=wholesaler,
        key=str(day),
        received_on=day,
        accounted_on=day,
        amount_pence=1,
        recorded_at=at(2022, 8, 1),
    )


def test_months_close_in_order_once_and_only_when_they_have_ended(wholesaler, invoice):
    with pytest.raises(RefusalError, match="June 2022 has not ended"):
        close(wholesaler, 6, now=at(2022, 6, 30))
    with pytest.raises(RefusalError, match="Close June 2022 first"):
        close(wholesaler, 7)
    close(wholesaler, 6, now=at(2022, 7, 1))
    with pytest.raises(RefusalError, match="June 2022 is already closed"):
        close(wholesaler, 6)
    with pytest.raises(RefusalError, match="Close July 2022 first"):
        close(wholesaler, 8)


def test_nothing_that_happens_later_changes_a_closed_months_reports(wholesaler, retailer, invoice, monkeypatch):
    account = Account.objects.get()
    paid, waiting = pay(wholesaler, 1000, invoice.number), pay(wholesaler, 700)
    pay(wholesaler, 300, retailer=retailer)
    dispute = operations.raise_dispute(line=invoice.lines.last(), query="Why?", **on(7, 21))
    post(wholesaler, retailer, "40", day=JULY)
    close(wholesaler, 6, 7)

    def reports():
        return (
            [journal(wholesaler, month) for month in (JUNE, JULY)],
            [report(wholesaler, JUNE, JULY) for report in (revenue, vat_summary)],
            statement_of(account, JUNE, JULY_31),
            position_of(account, JULY_31).debt,
        )

    before = reports()
    operations.decline_dispute(dispute=dispute, answer="It is right.", **on(8, 11))
    operations.match_payment(payment=waiting, retailer=retailer, invoices=[invoice], **on(8, 11))
    operations.reverse_payment(payment=paid, reason="Bounced", **on(8, 11))
    operations.apply_credit(account=account, **on(8, 11))
    operations.write_off_debt(invoice=invoice, amount_pence=50, reason="Small", **on(8, 11))
    operations.change_terms(
        wholesaler=wholesaler, changes={"debtors_code": "D", "time_of_supply": "month-end"}, **on(8, 11)
    )
    operations.record_payment(wholesaler=wholesaler, amount_pence=5, received_on=JULY, from_bank=True, **on(8, 11))
    credit(invoice, 500, now=at(2022, 8, 11))
    post(wholesaler, retailer, "9", now=at(2022, 8, 11))
    issue(wholesaler, retailer, month=JULY, now=at(2022, 8, 12))
    Retailer.objects.filter(pk=retailer.pk).update(code="beck", name="Beck")
    monkeypatch.setattr(names, "service_names", lambda _: {"job": "Renamed"})

    assert reports() == before
    assert {p.retailer for p in journal(wholesaler, date(2022, 8, 1))} == {"beck", ""}
    assert check_books() == []


def test_the_journals_debtors_the_statement_and_aged_debt_agree_on_every_day(wholesaler, retailer, invoice):
    account, waiting = Account.objects.get(), pay(wholesaler, 700, on=date(2022, 7, 10))
    paid = pay(wholesaler, 1000, invoice.number, on=date(2022, 7, 5))
    operations.match_payment(payment=waiting, retailer=retailer, invoices=[invoice], **on(7, 12))
    operations.reverse_payment(payment=paid, reason="Bounced", **on(7, 14))
    operations.write_off_debt(invoice=invoice, amount_pence=260, reason="Small", **on(7, 16))
    debtors = postings(wholesaler, 7, "1100")

    for day, owed in {
        4: 0,
        5: -1000,
        6: -1000,
        7: 26960,
        11: 26960,
        12: 26260,
        13: 26260,
        14: 27260,
        15: 27260,
        16: 27000,
    }.items():
        last = JUNE_30 + timedelta(day)
        assert sum(pence for posted, _, pence in debtors if posted <= day) == owed
        assert statement_of(account, JUNE, last).closing_pence == position_of(account, last).debt.balance_pence == owed
        assert statement_of(account, last + timedelta(1), JULY_31).opening_pence == owed
    assert postings(wholesaler, 7, "2900") == [(10, f"PAY-{waiting.pk}", -700), (12, f"MATCH-{waiting.pk}", 700)]


def test_a_person_cannot_date_an_entry_in_a_closed_month(wholesaler, retailer):
    pay(wholesaler, 900, retailer=retailer, on=JUNE_30, key="first")
    close(wholesaler, 6)
    refusal = r"June 2022 is closed, so £5\.00 cannot be dated 30 June 2022\. Date it 1 July 2022 or later"
    with pytest.raises(RefusalError, match=refusal):
        pay(wholesaler, 500, on=JUNE_30)
    with pytest.raises(RefusalError, match=refusal):
        operations.record_refund(account=Account.objects.get(), amount_pence=500, paid_on=JUNE_30, **on(7, 11))
    assert pay(wholesaler, 900, retailer=retailer, on=JUNE_30, key="first") == Payment.objects.get()
    assert pay(wholesaler, 500, on=JULY).accounted_on == JULY


def test_a_bank_row_for_a_closed_month_takes_the_first_open_day_and_interest_keeps_the_banks(wholesaler, invoice):
    close(wholesaler, 6, 7)
    payment = pay(wholesaler, 500, invoice.number, from_bank=True)
    assert (payment.accounted_on, payment.allocations.get().effective_on) == (date(2022, 8, 1), date(2022, 7, 20))


def test_the_database_refuses_an_entry_in_a_closed_month(wholesaler, other_wholesaler, retailer, invoice, monkeypatch):
    waiting, batch = pay(wholesaler, 5), post(wholesaler, retailer, "1", day=date(2022, 8, 1))
    close(wholesaler, 6, 7)
    monkeypatch.setattr(documents, "accounting_date", lambda *_: JULY_31)
    dated = {"wholesaler": wholesaler, "accounted_on": JULY_31}
    debt = {"retailer": retailer, "invoice": invoice, "amount_pence": 1, "recorded_at": at(2022, 8, 1)}

    for write in (
        lambda: insert_payment(wholesaler, JULY_31),
        lambda: Payment.objects.filter(pk=waiting.pk).update(retailer=retailer, matched_on=JULY_31),
        lambda: Payment.objects.filter(pk=waiting.pk).update(retailer=retailer),
        lambda: bill(wholesaler, retailer, "1"),
        lambda: WriteOff.objects.create(**dated, **debt),
        lambda: Accrual.objects.create(**dated, batch=batch),
        lambda: AccountCodeChange.objects.create(**dated, account="bank_code", former_code="1"),
        lambda: ClosedMonth.objects.update(ends_on=JUNE),
    ):
        with pytest.raises(IntegrityError, match="closed"), transaction.atomic():
            write()
    assert insert_payment(wholesaler, date(2022, 8, 1)).pk
    assert insert_payment(other_wholesaler, JULY_31).pk


class TestRacingAClose:
    pytestmark = pytest.mark.django_db(transaction=True)

    def race(self, first, second, seconds=0.4):
        """What `second` returns or raises, if it starts while `first` is done and not yet committed."""
        done, commit = threading.Event(), threading.Event()

        def run(call, *, holds=False):
            try:
                with transaction.atomic():
                    result = call()
                    if holds:
                        done.set()
                        commit.wait(30)
                    return result
            except IntegrityError as error:
                return error
            finally:
                connection.close()

        with ThreadPoolExecutor(2) as pool:
            pool.submit(run, first, holds=True)
            assert done.wait(30)
            later = pool.submit(run, second)
            wait([later], seconds)
            commit.set()
        return later.result()

    def test_an_entry_that_meets_a_close_under_way_is_refused_by_the_database(self, wholesaler):
        result = self.race(lambda: close(wholesaler, 6), lambda: insert_payment(wholesaler, JUNE_30))
        assert "That month is closed" in str(result)

    def test_a_close_waits_for_an_entry_under_way_and_includes_it(self, wholesaler):
        self.race(lambda: insert_payment(wholesaler, JUNE_30), lambda: close(wholesaler, 6))
        assert (ClosedMonth.objects.count(), Payment.objects.count(), check_books()) == (1, 1, [])

    @pytest.mark.postgres
    def test_without_the_lock_the_entry_slips_in(self, wholesaler, monkeypatch):
        monkeypatch.setattr(locks, "lock_periods", lambda *_, **__: None)
        self.race(lambda: close(wholesaler, 6), lambda: insert_payment(wholesaler, JUNE_30), seconds=20)
        assert "has changed since the month was closed" in check_books()[0]


class TestAccruedIncome:
    def test_it_stays_on_the_books_until_it_is_invoiced(self, wholesaler, retailer):
        batch = post_water(wholesaler, retailer, {"A": 25})
        close(wholesaler, 6, 7)
        issue(wholesaler, retailer, kind="primary", now=at(2022, 8, 12))
        assert [postings(wholesaler, month, "1150") for month in (6, 7, 8)] == [
            [(30, f"ACC-{batch.pk}", 5000)],
            [],
            [(12, f"REV-{batch.pk}", -5000)],
        ]

    def test_a_charge_for_a_closed_month_accrues_on_the_first_open_day(self, wholesaler, retailer):
        close(wholesaler, 6)
        batch = post(wholesaler, retailer, "10", now=at(2022, 7, 20))
        assert (postings(wholesaler, 6, "1150"), postings(wholesaler, 7, "1150")) == (
            [],
            [(1, f"ACC-{batch.pk}", 1000)],
        )

    def test_a_correction_accrues_in_the_month_that_it_was_made(self, wholesaler, retailer):
        first = post_water(wholesaler, retailer, {"A": 25})
        later = post_water(wholesaler, retailer, {"A": -5}, corrects=first, now=at(2022, 8, 3))
        assert postings(wholesaler, 6, "4000") == [(30, f"ACC-{first.pk}", -5000)]
        assert postings(wholesaler, 8, "4000") == [(31, f"ACC-{later.pk}", 1000)]

    def test_nothing_accrues_before_the_month_is_over_or_if_it_is_invoiced_by_then(self, wholesaler, retailer):
        post(wholesaler, retailer, "10", now=at(2022, 6, 15))
        assert (len(journal(wholesaler, JUNE, JUNE_30)), len(journal(wholesaler, JUNE, JULY))) == (0, 2)
        issue(wholesaler, retailer, now=at(2022, 6, 30))
        assert postings(wholesaler, 6, "1150") == []


def test_a_new_account_code_applies_from_the_day_that_it_was_given(wholesaler):
    for day in (9, 10, 20):
        pay(wholesaler, 100, on=date(2022, 7, day))
    for day, code in ((10, "B1"), (20, "B2")):
        operations.change_terms(wholesaler=wholesaler, changes={"bank_code": code}, **on(7, day))
    assert [p.account_code for p in journal(wholesaler, JULY) if p.account_name == "Bank"] == ["1200", "B1", "B2"]
