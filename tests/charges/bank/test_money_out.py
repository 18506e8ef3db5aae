from decimal import Decimal
from itertools import permutations

import pytest

from charges.approvals.models import Approval
from charges.approvals.operations import approve
from charges.bank.models import Transaction
from charges.bank.operations import match_transaction, reopen_transaction, set_aside_transactions
from charges.bank.operations.matching import match_refund
from charges.billing.models import Account, Payment
from charges.billing.operations import record_refund, reverse_payment
from charges.billing.queries.balances import outstanding_pence
from portal.core.errors import ConflictError
from tests.charges.bank.helpers import BY_OPERATOR, NOW, cash, july, reconciled, statement, states
from tests.fixtures.billing import credit, pay
from tests.fixtures.jobs import run_jobs

pytestmark = pytest.mark.usefixtures("invoice")

RECEIPT, RETURN = "20,BROOK AFF-INV-000001 TRACE 1,279.60", "22,UNPAID AFF-INV-000001 TRACE 2,-279.60"
AGAIN = "21,BROOK AFF-INV-000001,279.60"


def refund(pence=27_960, *, day=25, actor=None, reference=""):
    account = Account.objects.get()
    record_refund(account=account, amount_pence=pence, paid_on=july(day), reference=reference, actor=actor, now=NOW)
    run_jobs(match_refund)


def money_out():
    return Transaction.objects.get(amount_pence__lt=0)


@pytest.mark.parametrize("rows", list(permutations([RECEIPT, RETURN, "29,BROOK AFF-INV-000001,279.60"])))
@pytest.mark.parametrize("is_typed", [False, True])
def test_a_return_takes_back_its_receipt_whatever_the_order(invoice, rows, is_typed):
    if is_typed:
        pay(invoice.wholesaler, 27_960, invoice.number, on=july(19))
    for row in rows:
        statement(row)
    assert (cash(), states()) == (27_960, ["receipt", "return", "receipt"])
    reversal = money_out().payment
    assert (reversal.received_on, reversal.reverses) == (july(22), Transaction.objects.first().payment)


def test_what_a_returned_receipt_settled_is_owed_again_and_it_is_returned_once(invoice):
    statement(RECEIPT, RETURN, RETURN)
    assert (outstanding_pence(invoice), states()) == (27_960, ["receipt", "return", "waiting"])


def test_a_return_that_finance_has_already_recorded_is_not_recorded_twice():
    statement(RECEIPT)
    reverse_payment(payment=Payment.objects.get(), reason="Bounced", **BY_OPERATOR)
    statement(RETURN)
    assert (cash(), states()) == (0, ["receipt", "return"])


@pytest.mark.parametrize("row", ["22,GAS CO,-279.60", "22,UNPAID AFF-INV-000001,-279.00", "19,AFF-INV-000001,-279.60"])
def test_other_money_out_waits(row):
    statement(RECEIPT, row)
    assert (cash(), money_out().state) == (27_960, "waiting")


def test_money_out_that_could_return_either_of_two_retailers_receipts_waits(wholesaler, retailer, other_retailer):
    for payer in (retailer, other_retailer):
        pay(wholesaler, 1000, "JUNE WATER", retailer=payer)
    statement("22,UNPAID JUNE WATER,-10")
    assert states() == ["waiting"]


@pytest.mark.parametrize("words", ["REFUND AFF-INV-000001", "BROOK AFF-INV-000001", "BROOK RETAIL", "RF 77"])
def test_a_recorded_refund_is_no_return(invoice, words):
    statement(RECEIPT, AGAIN)
    refund(reference="RF77")
    statement(f"27,{words},-279.60")
    assert (cash(), money_out().state, outstanding_pence(invoice)) == (27_960, "refund", 0)


def test_a_row_of_a_refunds_amount_to_somebody_else_waits():
    statement(RECEIPT, AGAIN)
    refund()
    statement("25,GAS CO,-279.60")
    assert money_out().state == "waiting"


def test_a_refund_that_is_recorded_after_its_row_finds_it():
    statement(RECEIPT, AGAIN, "25,REFUND AFF-INV-000001,-279.60")
    assert money_out().state == "waiting"
    refund()
    assert (cash(), money_out().state) == (27_960, "refund")


def test_a_return_that_turns_out_to_be_a_refund_gives_the_receipt_back(invoice):
    statement(RECEIPT)
    credit(invoice, now=NOW)
    statement("25,BROOK AFF-INV-000001,-279.60")
    assert money_out().state == "return"
    pay(invoice.wholesaler, 30_000, retailer=invoice.retailer)
    refund()
    assert (cash(), states()) == (30_000, ["receipt", "refund"])
    assert not hasattr(Transaction.objects.first().payment, "reversal")


def test_a_row_waits_for_a_refund_that_awaits_approval(settings, finance_user, second_finance_user):
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(100)
    statement(RECEIPT, AGAIN)
    refund(actor=finance_user)
    statement("25,BROOK AFF-INV-000001,-279.60")
    assert (cash(), money_out().state) == (55_920, "waiting")
    approve(approval=Approval.objects.pending().get(), actor=second_finance_user, now=NOW)
    run_jobs(match_refund)
    assert (cash(), money_out().state) == (27_960, "refund")


def test_finance_can_say_which_receipt_money_out_returns_and_undo_that(invoice):
    statement(RECEIPT, "22,CHEQUE 100234,-279.60")
    match_transaction(transaction=money_out(), payment=Payment.objects.get(), **BY_OPERATOR)
    assert (cash(), outstanding_pence(invoice)) == (0, 27_960)
    reopen_transaction(transaction=money_out(), **BY_OPERATOR)
    assert (cash(), outstanding_pence(invoice), states()) == (27_960, 0, ["receipt", "waiting"])
    assert reconciled(invoice.wholesaler).not_at_bank == []


def test_a_return_that_was_undone_is_not_made_again_by_the_next_statement():
    statement(RECEIPT, RETURN)
    reopen_transaction(transaction=money_out(), **BY_OPERATOR)
    statement(RECEIPT, RETURN, "23,WHO,1")
    assert (cash(), money_out().state) == (28_060, "waiting")


def test_money_out_cannot_be_matched_with_another_amount():
    statement(RECEIPT, "22,CHEQUE,-1")
    with pytest.raises(ConflictError, match="another amount"):
        match_transaction(transaction=money_out(), payment=Payment.objects.get(), **BY_OPERATOR)


def test_a_receipt_that_was_typed_in_other_words_can_be_made_to_count_once(invoice):
    typed = pay(invoice.wholesaler, 27_960, "Remittance 12", retailer=invoice.retailer)
    statement(RECEIPT)
    match_transaction(transaction=Transaction.objects.get(), payment=typed, **BY_OPERATOR)
    assert (cash(), reconciled(invoice.wholesaler).not_at_bank) == (27_960, [])


def test_setting_a_receipt_aside_takes_it_off_the_books_until_that_is_undone():
    statement("20,INSURANCE CLAIM,50")
    set_aside_transactions(transactions=Transaction.objects.all(), reason="other", **BY_OPERATOR)
    assert (cash(), Payment.objects.unmatched().count()) == (0, 0)
    reopen_transaction(transaction=Transaction.objects.get(), **BY_OPERATOR)
    assert (cash(), Payment.objects.unmatched().count()) == (5000, 1)


def test_what_was_taken_for_the_banks_interest_can_be_made_a_receipt():
    statement("20,INTEREST,5")
    assert reopen_transaction(transaction=Transaction.objects.get(), **BY_OPERATOR).payment.amount_pence == 500


def test_nothing_is_set_aside_if_one_of_the_rows_cannot_be():
    statement("19,GAS,-1", RECEIPT, RETURN)
    with pytest.raises(ConflictError, match="Undo the return first"):
        set_aside_transactions(transactions=Transaction.objects.all(), reason="other", **BY_OPERATOR)
    assert states() == ["waiting", "receipt", "return"]
