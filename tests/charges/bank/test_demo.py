from charges.bank.queries.reconciliation import reconcile
from portal.demo import bank
from tests.charges.bank.helpers import cash, july
from tests.fixtures.billing import pay


def test_the_demos_statement_adds_no_money_and_leaves_something_of_each_kind_to_see(invoice, finance_user, monkeypatch):
    monkeypatch.setattr(bank, "person", lambda *_: finance_user)
    pay(invoice.wholesaler, 27_960, invoice.number, on=july(12), payer="BROOK RETAIL")
    pay(invoice.wholesaler, 500, "WATER ACCT", on=july(29))
    list(bank.bank_statement(invoice.wholesaler, today=july(31)))
    found = reconcile(invoice.wholesaler_id, july(31))
    assert (cash(), found.unexplained_pence) == (28_460, 0)
    assert [len(each) for each in (found.waiting, found.not_at_bank, found.set_aside)] == [1, 1, 2]
