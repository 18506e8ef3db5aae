from datetime import date
from decimal import Decimal

import pytest

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Account, WriteOff
from charges.billing.queries.balances import balances_of, standing_of
from charges.billing.queries.interest import interest_on
from charges.billing.queries.positions import position_of
from charges.billing.queries.reports import vat_summary
from charges.billing.queries.statements import statement_of
from portal.core.errors import RefusalError
from tests.fixtures.billing import JULY, JUNE, at, close, pay, postings

TODAY = date(2022, 8, 20)
ACT = {"actor": None, "now": at(2022, 8, 20)}


def write_off(invoice, pence=None, **more):
    return operations.write_off_debt(invoice=invoice, amount_pence=pence, **{"reason": "Insolvent", **ACT, **more})


def recover(invoice, pence=None, **more):
    return operations.recover_debt(invoice=invoice, amount_pence=pence, reason="Dividend", **ACT, **more)


def test_a_debt_written_off_goes_to_bad_debts_and_is_not_chased(wholesaler, invoice):
    pay(wholesaler, 7960, invoice.number)
    entry, account = write_off(invoice), Account.objects.get()

    assert postings(wholesaler, 8, "8100") == [(20, f"DEBT-{entry.pk}", 20000)]
    last = statement_of(account, JUNE, TODAY).entries[-1]
    assert (last.description, last.amount_pence, last.balance_pence) == ("Written off: AFF-INV-000001", -20000, 0)
    assert standing_of(balances_of(invoice), TODAY).label == "Written off"
    assert operations.send_due_reminders(wholesaler=wholesaler, now=ACT["now"]) == []
    assert [(row.month, row.vat_pence) for row in vat_summary(wholesaler, JUNE, TODAY)] == [(JULY, 4660)]
    assert check_books() == []


def test_a_debt_cannot_be_written_off_on_a_day_when_it_stood_paid(wholesaler, invoice):
    operations.reverse_payment(payment=pay(wholesaler, 27960, invoice.number), reason="Bounced", **ACT)

    with pytest.raises(RefusalError, match="has an entry on 20 August 2022"):
        write_off(invoice, day=date(2022, 8, 19))
    assert write_off(invoice).amount_pence == 27960


def test_what_is_left_after_part_is_written_off_is_still_chased_and_bears_interest(wholesaler, invoice):
    operations.set_base_rate(wholesaler=wholesaler, starts_on=JUNE, percent=Decimal(1), **ACT)
    write_off(invoice, 7960, day=date(2022, 8, 9))
    assert operations.send_reminder(account=Account.objects.get(), **ACT).overdue_pence == 20000
    assert [(p.owed_pence, p.days) for p in interest_on(invoice, TODAY).periods] == [(27960, 10), (20000, 11)]


def test_a_recovery_takes_the_money_that_came_and_leaves_the_rest_owed(wholesaler, invoice):
    write_off(invoice, day=date(2022, 8, 1))
    pay(wholesaler, 3000, invoice.number, on=date(2022, 8, 15))
    account = Account.objects.get()
    with pytest.raises(RefusalError, match=r"£279\.60 is written off on this account"):
        operations.record_refund(account=account, amount_pence=1, paid_on=TODAY, **ACT)
    recover(invoice, 5000)

    before, after = (position_of(account, day).debt for day in (date(2022, 8, 19), TODAY))
    assert [(debt.overdue_pence, debt.credit_pence) for debt in (before, after)] == [(0, 3000), (2000, 0)]
    assert [pence for *_, pence in postings(wholesaler, 8, "8100")] == [27960, -5000]
    assert (recover(invoice).amount_pence, check_books()) == (-22960, [])


def test_no_more_is_written_off_than_is_undisputed_or_recovered_than_was_written_off(invoice):
    operations.raise_dispute(line=invoice.lines.first(), net_pence=10000, query="Why?", **ACT)
    with pytest.raises(RefusalError, match="Nothing of AFF-INV-000001 is written off"):
        recover(invoice)
    for pence in (15961, 0):
        with pytest.raises(RefusalError, match=r"£159\.60 of AFF-INV-000001 is unpaid and undisputed"):
            write_off(invoice, pence)
    write_off(invoice, 15960)
    with pytest.raises(RefusalError, match=r"£159\.60 of AFF-INV-000001 is written off"):
        recover(invoice, 15961)
    with pytest.raises(RefusalError, match="has an entry on 20 August 2022"):
        recover(invoice, day=date(2022, 8, 19))


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"day": date(2022, 6, 30)}, r"June 2022 is closed, so £279\.60 cannot"),
        ({"day": date(2022, 7, 6)}, "has an entry on 7 July 2022"),
        ({"day": date(2022, 8, 21)}, "cannot be in the future"),
        ({"reason": " "}, "Give a reason"),
    ],
)
def test_a_write_off_needs_a_reason_and_a_possible_date(wholesaler, invoice, more, words):
    close(wholesaler, 6)
    with pytest.raises(RefusalError, match=words):
        write_off(invoice, **more)
    assert not WriteOff.objects.exists()


def test_a_second_click_does_nothing(invoice):
    assert write_off(invoice, 100, key="a") == write_off(invoice, 100, key="a")
    assert recover(invoice, 10, key="b") == recover(invoice, 10, key="b")
    assert balances_of(invoice).written_off_pence == 90
