"""Choosing, moving and splitting money, and its return by the bank."""

from datetime import date

import pytest
from django.db import IntegrityError, transaction

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Account, Allocation, Payment
from charges.billing.operations.transfers import add_transfer
from charges.billing.queries.balances import outstanding_pence
from charges.billing.queries.holdings import settled_by, shares_of
from charges.billing.queries.positions import position_of, positions_of
from portal.accounts.models import AuditEntry
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.mail import deliver_email
from tests.fixtures.billing import at, bill, close, credit, pay, postings
from tests.fixtures.jobs import run_jobs


def on(month, day):
    return {"actor": None, "now": at(2022, month, day)}


ACT = on(8, 10)


def left(*documents):
    return [outstanding_pence(each) for each in documents]


def balances(month, day):
    positions = positions_of(Account.objects.all(), date(2022, month, day))
    return {each.account.retailer.code: each.debt.balance_pence for each in positions}


def allocate(payment, amounts):
    operations.allocate_payment(payment=payment, amounts={each.pk: pence for each, pence in amounts.items()}, **ACT)


def split(payment, shares, when=ACT):
    operations.split_payment(payment=payment, shares=shares, reason="Remittance advice", **when)


def bounce(payment, returned_on=date(2022, 8, 12)):
    return operations.reverse_payment(payment=payment, reason="Unpaid", returned_on=returned_on, **on(8, 15))


@pytest.fixture
def first(wholesaler, retailer):
    return bill(wholesaler, retailer, "100")


@pytest.fixture
def second(first):
    return bill(first.wholesaler, first.retailer, "200")


@pytest.fixture
def theirs(first, other_retailer):
    return bill(first.wholesaler, other_retailer, "50")


@pytest.fixture
def payment(first):
    """£150 on 20 July: all of the first invoice's £120, and £30 over."""
    return pay(first.wholesaler, 15000, first.number, key="bank:1", from_bank=True)


class TestAllocating:
    def test_a_payment_is_split_moved_and_undone(self, payment, first, second):
        for amounts, after in (
            ({first: 5000, second: 10000}, [7000, 14000]),
            ({second: 15000}, [12000, 9000]),
            ({}, [12000, 24000]),
        ):
            allocate(payment, amounts)
            assert (settled_by(payment), left(first, second), check_books()) == (amounts, after, [])

    def test_twice_is_once_and_the_audit_has_old_and_new(self, payment, first):
        for _ in range(2):
            allocate(payment, {first: 100})
        assert Allocation.objects.count() == 2
        assert "AFF-INV-000001 from “£120.00” to “£1.00”" in AuditEntry.objects.get(action="payment.allocated").summary

    def test_what_does_not_fit_is_refused_and_nothing_changes(self, payment, first, second, theirs):
        for amounts, words in (
            ({second: 15001}, r"come to £150\.01, and there is only £150\.00"),
            ({second: 1, first: 12001}, r"Only £120\.00 of AFF-INV-000001"),
            ({theirs: 1}, "has no invoice with the id"),
            ({second: -1}, "below zero"),
        ):
            with pytest.raises(RefusalError, match=words):
                allocate(payment, amounts)
        assert settled_by(payment) == {first: 12000}

    def test_money_that_is_waiting_or_reversed_cannot_be_allocated(self, payment, first):
        reversal = bounce(payment)
        for entry, words in ((pay(first.wholesaler, 5), "Match this"), (payment, "no money"), (reversal, "no money")):
            with pytest.raises(ConflictError, match=words):
                allocate(entry, {first: 1})

    def test_what_is_meant_for_a_void_invoice_goes_to_its_reissue(self, payment, first):
        reissue = operations.void_and_reissue(invoice=first, reason="Address", **ACT)
        allocate(payment, {first: 100})
        assert left(first, reissue) == [0, 11900]

    def test_a_closed_months_aged_debt_stays(self, payment, first, second):
        close(first.wholesaler, 6, 7, now=at(2022, 8, 1))
        before = position_of(Account.objects.get(), date(2022, 7, 31)).debt
        allocate(payment, {})
        assert position_of(Account.objects.get(), date(2022, 7, 31)).debt == before

    def test_a_credit_note_moves_too_but_never_off_the_invoice_that_it_credits(self, first, second):
        pay(first.wholesaler, 10000, first.number)
        note = credit(first, 5000, now=at(2022, 8, 1)).credit_note
        for amounts, after in (({second.pk: 4000}, [0, 20000, 0]), ({}, [0, 24000, -4000])):
            operations.allocate_credit_note(credit_note=note, amounts=amounts, **ACT)
            assert left(first, second, note) == after
        with pytest.raises(RefusalError, match="not a credit note"):
            operations.allocate_credit_note(credit_note=first, amounts={}, **ACT)


class TestMoving:
    def test_a_move_belongs_to_its_own_day_and_never_touches_the_bank(self, payment, first, theirs):
        close(first.wholesaler, 6, 7, now=at(2022, 8, 1))
        split(payment, {theirs.retailer: 15000})
        assert [balances(8, 9), balances(8, 10)] == [{"brook": -3000, "weir": 6000}, {"brook": 12000, "weir": -9000}]
        assert postings(first.wholesaler, 8, "1200") == []
        assert [pence for *_, pence in postings(first.wholesaler, 8, "1100")] == [15000, -15000]
        assert (list(Payment.objects.at_bank()), left(first), check_books()) == ([payment], [12000], [])

    def test_a_share_comes_first_from_what_is_unused_and_settles_what_it_equals(self, payment, first, theirs):
        for _ in range(2):
            split(payment, {first.retailer: 9000, theirs.retailer: 6000})
        assert (left(first, theirs), Payment.objects.count()) == ([3000, 0], 3)
        assert "from “£150.00” to “£90.00”" in AuditEntry.objects.get(action="payment.moved").summary

    def test_what_is_given_to_nobody_waits(self, first, theirs):
        waiting = pay(first.wholesaler, 20000, "GROUP")
        split(waiting, {first.retailer: 12000, theirs.retailer: 6000})
        rest = Payment.objects.unmatched().get()
        assert (rest.amount_pence, left(first, theirs)) == (2000, [0, 0])
        operations.match_payment(payment=rest, retailer=theirs.retailer, **ACT)
        assert shares_of(waiting) == {first.retailer: 12000, theirs.retailer: 8000}
        assert sum(pence for *_, pence in postings(first.wholesaler, 8, "2900")) == 20000
        assert (Payment.objects.unmatched().count(), check_books()) == (0, [])

    def test_a_match_can_be_undone(self, payment, first):
        split(payment, {})
        assert (Payment.objects.unmatched().get().amount_pence, balances(8, 10)) == (15000, {"brook": 12000})

    def test_shares_must_fit_a_receipt_that_stands(self, payment, retailer):
        for pence, words in ((15001, r"come to £150\.01, and the payment is £150\.00"), (0, "above zero")):
            with pytest.raises(RefusalError, match=words):
                split(payment, {retailer: pence})
        for entry in (bounce(payment), payment):
            with pytest.raises(ConflictError, match="has not been reversed"):
                split(entry, {retailer: 1})

    def test_the_books_notice_half_a_move(self, payment, retailer):
        add_transfer(payment, retailer, 5, date(2022, 8, 1), None, ACT["now"])
        assert check_books() == [
            f"The transfers of payment {payment.pk} on 1 August 2022 add up to £0.05, not to nothing."
        ]

    def test_the_database_will_not_turn_a_receipt_into_a_transfer(self, payment, retailer):
        waiting = pay(payment.wholesaler, 5)
        with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
            Payment.objects.filter(pk=waiting.pk).update(retailer=retailer, part_of=payment)


class TestAReturn:
    def test_it_takes_the_banks_date_or_else_the_first_open_day(self, payment, first):
        other = pay(first.wholesaler, 500, first.number)
        assert bounce(payment, date(2022, 7, 22)).accounted_on == date(2022, 7, 22)
        assert [balances(7, day)["brook"] for day in (21, 22)] == [-3500, 11500]
        close(first.wholesaler, 6, 7, now=at(2022, 8, 15))
        late = bounce(other, date(2022, 7, 22))
        assert (late.received_on, late.accounted_on, check_books()) == (date(2022, 7, 22), date(2022, 8, 1), [])

    @pytest.mark.parametrize(
        ("day", "words"), [(date(2022, 7, 19), "arrived on 20 July"), (date(2022, 8, 16), "future")]
    )
    def test_its_date_is_between_the_receipt_and_today(self, payment, day, words):
        with pytest.raises(RefusalError, match=words):
            bounce(payment, day)

    def test_it_is_one_entry_for_the_whole_however_that_was_split_and_reissued(self, payment, first, theirs):
        split(payment, {first.retailer: 7000, theirs.retailer: 6000})
        reissue = operations.void_and_reissue(invoice=theirs, reason="Address", **ACT)
        with pytest.raises(ConflictError, match="Reverse the receipt"):
            bounce(Payment.objects.unmatched().get())
        reversal = bounce(payment)
        assert (list(Payment.objects.at_bank()), reversal.amount_pence) == ([reversal, payment], -15000)
        assert (left(first, reissue), balances(8, 12)) == ([12000, 6000], {"brook": 12000, "weir": 6000})
        assert (Payment.objects.unmatched().count(), check_books()) == (0, [])

    def test_a_second_payment_that_was_recorded_first_then_settles_the_invoice_that_it_names(self, payment, first):
        again = pay(first.wholesaler, 12000, first.number, on=date(2022, 8, 14))
        pay(first.wholesaler, 500, retailer=first.retailer)
        bounce(payment)
        assert (settled_by(again), left(first), check_books()) == ({first: 12000}, [0], [])

    def test_money_that_went_back_before_it_was_matched_was_never_the_retailers(self, first):
        waiting = pay(first.wholesaler, 12000)
        operations.match_payment(payment=waiting, retailer=first.retailer, invoices=[first], **ACT)
        bounce(waiting, date(2022, 8, 5))
        assert {balances(8, day)["brook"] for day in range(1, 16)} == {12000}
        assert (left(first), check_books()) == ([12000], [])

    def test_what_was_refunded_is_owed_chased_and_met_by_later_money(self, payment, first, mailoutbox):
        account = Account.objects.get()
        operations.record_refund(account=account, amount_pence=3000, paid_on=date(2022, 8, 1), **ACT)
        bounce(payment)
        debts = [position_of(account, date(2022, 8, day)).debt for day in (11, 12, 13)]
        assert [(d.not_due_pence, d.overdue_pence, d.credit_pence) for d in debts] == [
            (0, 0, 0),
            (3000, 12000, 0),
            (0, 15000, 0),
        ]
        operations.send_reminder(account=account, **on(8, 15))
        run_jobs(deliver_email)
        assert "Refunded on 1 August 2022, from a payment since taken back: £30.00" in mailoutbox[0].body
        assert check_books() == []
        pay(first.wholesaler, 15000, first.number, on=date(2022, 8, 16))
        debt = position_of(account, date(2022, 8, 16)).debt
        assert (debt.overdue_pence, debt.credit_pence, check_books()) == (0, 0, [])

    def test_credit_meets_a_refund_that_is_owed_before_any_is_refunded_again(self, wholesaler, retailer):
        receipt, account = pay(wholesaler, 1000, retailer=retailer), Account.objects.get()
        operations.record_refund(account=account, amount_pence=1000, paid_on=date(2022, 8, 1), **ACT)
        pay(wholesaler, 1500, retailer=retailer)
        bounce(receipt)
        with pytest.raises(RefusalError, match=r"only £5\.00"):
            operations.record_refund(account=account, amount_pence=501, paid_on=date(2022, 8, 15), **on(8, 15))
        assert operations.apply_credit(account=account, **on(8, 15)) == 1000
