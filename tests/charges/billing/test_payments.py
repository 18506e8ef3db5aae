from datetime import date

import pytest

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Account, Payment
from charges.billing.queries.balances import outstanding_pence
from charges.billing.queries.positions import position_of
from charges.billing.queries.statements import statement_of
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import at, bill, credit, issue, pay, post

ACT = {"actor": None, "now": at(2022, 8, 1)}


def position(today=date(2022, 8, 1)):
    return position_of(Account.objects.get(), today)


@pytest.mark.parametrize(
    "reference", ["AFF-INV-000001", "aff inv 000001", "BROOKAFFINV000001 JUNE", "BGC AFF/INV/000001."]
)
def test_a_reference_is_matched_however_the_bank_passes_it_on(invoice, reference):
    assert pay(invoice.wholesaler, 27960, reference).retailer == invoice.retailer
    assert outstanding_pence(invoice) == 0


@pytest.mark.parametrize(
    "reference", ["", "AFF-INV-00001", "AFF-INV-0000011", "THA-INV-000001", "000001", "AFF-INV-" + "9" * 400]
)
def test_a_payment_that_matches_nothing_waits(invoice, reference):
    assert list(Payment.objects.unmatched()) == []
    assert [pay(invoice.wholesaler, 27960, reference)] == list(Payment.objects.unmatched())
    assert outstanding_pence(invoice) == 27960


def test_a_number_that_is_only_digits_is_not_found_inside_a_date(wholesaler, retailer):
    operations.continue_series(wholesaler=wholesaler, document_type="invoice", next_number="2022", **ACT)
    bill(wholesaler, retailer, "1")
    assert pay(wholesaler, 1, "PAID 01/07/2022").retailer is None
    assert pay(wholesaler, 1, "INVOICE 2022").retailer == retailer


def test_a_reference_that_names_two_retailers_invoices_waits(invoice, other_retailer):
    other = bill(invoice.wholesaler, other_retailer, "1")
    assert pay(invoice.wholesaler, 100, f"{invoice.number} {other.number}").retailer is None
    with pytest.raises(RefusalError, match="was issued to Brook"):
        pay(invoice.wholesaler, 100, invoice.number, retailer=other_retailer)


def test_invoices_are_settled_in_the_order_that_they_are_named(invoice):
    second = bill(invoice.wholesaler, invoice.retailer, "100")
    pay(invoice.wholesaler, 20000, f"{second.number}, {invoice.number}")
    assert (outstanding_pence(second), outstanding_pence(invoice)) == (0, 19960)


def test_an_overpayment_stays_on_the_account_until_it_is_used_or_refunded(invoice):
    pay(invoice.wholesaler, 30000, invoice.number)
    account = Account.objects.get()
    assert (position().debt.credit_pence, position().debt.balance_pence) == (2040, -2040)
    second = bill(invoice.wholesaler, invoice.retailer, "10")
    assert (operations.apply_credit(account=account, **ACT), outstanding_pence(second)) == (1200, 0)
    with pytest.raises(RefusalError, match=r"only £8\.40"):
        operations.record_refund(account=account, amount_pence=841, paid_on=date(2022, 8, 1), **ACT)
    operations.record_refund(account=account, amount_pence=840, paid_on=date(2022, 8, 1), **ACT)
    assert (position().debt.balance_pence, check_books()) == (0, [])


def test_a_waiting_payment_is_matched_once_and_only_to_its_retailers_invoices(invoice, other_retailer):
    payment = pay(invoice.wholesaler, 10000, "JUNE")
    with pytest.raises(RefusalError, match="not an invoice to Weir"):
        operations.match_payment(payment=payment, retailer=other_retailer, invoices=[invoice], **ACT)
    operations.match_payment(payment=payment, retailer=invoice.retailer, invoices=[invoice], **ACT)
    with pytest.raises(ConflictError, match="no longer waiting"):
        operations.match_payment(payment=payment, retailer=invoice.retailer, invoices=[invoice], **ACT)
    assert outstanding_pence(invoice) == 17960


def test_a_reversed_payment_is_owed_again(invoice):
    payment = pay(invoice.wholesaler, 30000, invoice.number)
    operations.reverse_payment(payment=payment, reason="Bounced", **ACT)
    with pytest.raises(ConflictError, match="only once"):
        operations.reverse_payment(payment=payment, reason="Bounced", **ACT)
    assert (position().debt.overdue_pence, position().debt.credit_pence, check_books()) == (27960, 0, [])


def test_a_payment_that_is_nobodys_leaves_the_list_when_it_is_reversed(wholesaler):
    operations.reverse_payment(payment=pay(wholesaler, 5, "RENT"), reason="Not ours", **ACT)
    assert (list(Payment.objects.unmatched()), check_books()) == ([], [])


def test_nothing_and_the_future_are_not_payments(wholesaler):
    with pytest.raises(RefusalError, match="above zero"):
        pay(wholesaler, 0)
    with pytest.raises(RefusalError, match="future"):
        operations.record_payment(wholesaler=wholesaler, amount_pence=1, received_on=date(2022, 8, 2), **ACT)


def test_a_statement_brings_forward_and_runs_its_balance(invoice):
    pay(invoice.wholesaler, 10000, invoice.number)
    credit(invoice, 1000, now=at(2022, 7, 15))
    statement = statement_of(Account.objects.get(), date(2022, 7, 8), date(2022, 7, 31))
    assert (statement.opening_pence, statement.closing_pence) == (27960, 16760)
    assert [(each.amount_pence, each.balance_pence) for each in statement.entries] == [(-1200, 26760), (-10000, 16760)]


@pytest.mark.parametrize(
    ("today", "column"),
    [
        (date(2022, 7, 30), 0),
        (date(2022, 7, 31), 1),
        (date(2022, 8, 29), 1),
        (date(2022, 8, 30), 2),
        (date(2022, 10, 28), 3),
        (date(2022, 10, 29), 4),
    ],
)
def test_debt_ages_from_the_day_after_it_falls_due(invoice, today, column):
    debt = position(today).debt
    assert [debt.not_due_pence, *debt.aged_pence] == [27960 if index == column else 0 for index in range(5)]


def test_a_past_days_exposure_counts_what_was_unbilled_then(wholesaler, retailer):
    post(wholesaler, retailer, "100", now=at(2022, 7, 2))
    issue(wholesaler, retailer, now=at(2022, 7, 7))
    post(wholesaler, retailer, "1000", now=at(2022, 7, 9))
    days = [position(date(2022, 7, day)) for day in (1, 2, 6, 7, 8, 9)]
    assert [each.unbilled_pence for each in days] == [0, 12000, 12000, 0, 0, 120000]
    assert [each.exposure_pence for each in days] == [0, 12000, 12000, 12000, 12000, 132000]


def test_exposure_counts_what_is_unbilled_against_fifty_days_charges(wholesaler, retailer):
    bill(wholesaler, retailer, "2500")
    post(wholesaler, retailer, "1000")
    operations.set_credit_support(wholesaler=wholesaler, retailer=retailer, amount_pence=400000, **ACT)
    now = position()
    assert (now.exposure_pence, now.headroom_pence) == (420000, -20000)
    assert (now.support_needed_pence, now.shortfall_pence) == (500000, 100000)
