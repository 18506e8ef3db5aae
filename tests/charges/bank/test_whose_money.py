"""A retailer's money stays its own, and none hides in a total."""

from charges.bank import operations
from charges.bank.models import Transaction
from charges.bank.queries.reconciliation import reconcile
from charges.billing import operations as billing
from charges.billing.models import Payment
from charges.billing.queries.balances import outstanding_pence
from tests.charges.bank.helpers import BY_OPERATOR, july, statement
from tests.fixtures.billing import at, bill, pay

WITH_NAMES = "date,name,reference,amount"


def test_a_typed_payment_is_not_another_retailers_row(wholesaler, retailer, other_retailer):
    typed = pay(wholesaler, 50000, "July", retailer=retailer, on=july(12))

    statement("11,Weir Utilities,July,500", "14,Brook Retail,July,500", headings=WITH_NAMES)

    assert Transaction.objects.get(payment=typed).day == july(14)


def test_nor_is_one_that_is_typed_afterwards(wholesaler, retailer, other_retailer):
    statement("11,Weir Utilities,July,500", headings=WITH_NAMES)

    pay(wholesaler, 50000, "July", retailer=retailer, on=july(12))

    assert Transaction.objects.get().payment.is_waiting


def test_undoing_a_return_restores_the_split(wholesaler, retailer, other_retailer):
    invoices = [bill(wholesaler, retailer, "100"), bill(wholesaler, other_retailer, "200")]
    statement("11,Agent,Group,360", headings=WITH_NAMES)
    shares = {retailer: 12000, other_retailer: 24000}
    billing.split_payment(payment=Payment.objects.get(), shares=shares, reason="Advice", **BY_OPERATOR)
    statement("14,Agent,Group,-360", headings=WITH_NAMES)
    assert [outstanding_pence(each) for each in invoices] == [12000, 24000]

    operations.reopen_transaction(transaction=Transaction.objects.get(amount_pence=-36000), **BY_OPERATOR)

    assert [outstanding_pence(each) for each in invoices] == [0, 0]


def test_a_payment_backdated_to_before_the_statements_is_listed(wholesaler, retailer):
    statement("11,Agent,Group,360", headings=WITH_NAMES)
    details = {"amount_pence": 200000, "received_on": july(1), "retailer": retailer}
    billing.record_payment(wholesaler=wholesaler, **details, actor=None, now=at(2022, 8, 2))

    found = reconcile(wholesaler.pk, july(31))
    assert (found.earlier_pence, found.not_at_bank.pence, found.unexplained_pence) == (0, -200000, 0)
