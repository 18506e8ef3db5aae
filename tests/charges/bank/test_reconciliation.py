import pytest

from charges.bank.models import Statement, Transaction
from charges.bank.operations import set_aside_transactions
from charges.billing.books import audit_books
from charges.billing.operations import reverse_payment
from tests.charges.bank.helpers import BY_OPERATOR, july, reconciled, statement
from tests.fixtures.billing import pay

pytestmark = pytest.mark.usefixtures("invoice")


def gaps(wholesaler):
    return [(gap.first_day.day, gap.last_day.day, gap.missing_pence) for gap in reconciled(wholesaler).gaps]


def test_every_penny_of_the_difference_is_explained_on_any_day(wholesaler):
    pay(wholesaler, 700, "OLD", on=july(8))
    pay(wholesaler, 10_000, "AFF-INV-000001", on=july(19))
    pay(wholesaler, 500, "CHEQUE IN THE POST", on=july(20))
    statement("18,INTEREST,2,1002", "20,GAS,-40,962", "21,BROOK AFF-INV-000001,100,1062")
    found = reconciled(wholesaler, 20)
    assert (found.bank_pence, found.sluice_pence, found.opening_pence) == (96_200, 11_200, 100_000)
    lists = [found.waiting, found.not_at_bank, found.timing, found.set_aside]
    assert (found.earlier_pence, [each.pence for each in lists]) == (-700, [-4000, -500, -10_000, 200])
    assert (reconciled(wholesaler, 21).bank_pence, reconciled(wholesaler, 21).timing) == (106_200, [])
    assert {reconciled(wholesaler, day).unexplained_pence for day in range(18, 24)} == {0}
    assert reconciled(wholesaler, 17) is None


def test_a_mistyped_payment_and_its_reversal_drop_out_together(wholesaler):
    statement("18,GAS,-1,99")
    reverse_payment(payment=pay(wholesaler, 500), reason="Mistyped", returned_on=july(22), **BY_OPERATOR)
    assert [len(reconciled(wholesaler, day).not_at_bank) for day in (19, 21, 22)] == [0, 1, 0]


def test_a_missing_statement_is_a_gap_and_is_unexplained_until_it_comes(wholesaler):
    statement("11,A,10,110")
    statement("18,C,5,145")
    assert (gaps(wholesaler), reconciled(wholesaler).unexplained_pence) == ([(12, 17, 3000)], 3000)
    assert "£30.00 is unexplained" in " ".join(map(str, audit_books().notes))
    statement("14,B,30")
    assert reconciled(wholesaler).unexplained_pence == 0


def test_quiet_days_between_balances_that_join_are_no_gap(wholesaler):
    statement("11,A,10,110")
    statement("18,B,5,115")
    assert gaps(wholesaler) == []


def test_without_balances_a_weekday_between_statements_is_a_gap_and_a_weekend_is_not(wholesaler):
    for day in (15, 18, 20):
        statement(f"{day},A,10")
    assert (gaps(wholesaler), reconciled(wholesaler).has_balances) == ([(19, 19, None)], False)


@pytest.mark.parametrize("step", [1, -1])
def test_statements_taken_during_one_day_give_its_opening_and_closing_balances(wholesaler, step):
    for rows in [("20,A,1,101", "20,B,2,103"), ("20,B,2,103", "20,C,4,107"), ("20,D,8,115",)][::step]:
        statement(*rows)
    found = reconciled(wholesaler)
    assert (found.opening_pence, found.bank_pence, found.unexplained_pence, found.gaps) == (10_000, 11_500, 0, [])


def test_a_row_that_came_twice_is_unexplained_until_one_is_set_aside_as_a_repeat(wholesaler):
    statement("20,BROOK,10,110")
    statement("20,BROOK IN OTHER WORDS,10")
    assert reconciled(wholesaler).unexplained_pence == -1000
    set_aside_transactions(transactions=[Transaction.objects.last()], reason="repeat", **BY_OPERATOR)
    assert (reconciled(wholesaler).unexplained_pence, reconciled(wholesaler).sluice_pence) == (0, 1000)


def test_check_books_finds_a_statement_or_a_match_that_has_been_tampered_with():
    statement("20,BROOK,10,110")
    assert audit_books().faults == []
    Transaction.objects.update(amount_pence=999)
    first, second = audit_books().faults
    assert f"statement for {Statement.objects.get().period} do not add up" in first
    assert "a payment of another amount" in second
