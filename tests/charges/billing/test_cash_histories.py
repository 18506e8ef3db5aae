"""Receipts, moves, refunds and returns in a seeded order, and at the same moment."""

import random
from contextlib import suppress
from datetime import date, timedelta

import pytest
from django.db.models import Sum

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Account, Invoice, Payment
from charges.billing.operations import reallocating
from charges.billing.queries.positions import positions_of
from charges.billing.queries.statements import statement_of
from portal.core.errors import RefusalError
from tests.charges.billing.test_races import GUARDED_WAIT, UNGUARDED_WAIT, at_once, meet_after
from tests.fixtures.billing import JULY, at, bill, close, pay

JULY_31 = date(2022, 7, 31)


class Cashier:
    """Each step that moves money through the bank adds it to `cash`, which is never read back from the books."""

    def __init__(self, seed, invoices):
        self.dice, self.invoices, self.today, self.cash = random.Random(seed), invoices, date(2022, 7, 15), 0

    @property
    def act(self):
        return {"actor": None, "now": at(2022, self.today.month, self.today.day)}

    def pick(self, rows):
        return self.dice.choice(list(rows.order_by("id")))

    def receive(self):
        self.cash += operations.record_payment(
            wholesaler=self.invoices[0].wholesaler,
            amount_pence=self.dice.randrange(1, 20000),
            received_on=self.today - timedelta(self.dice.randrange(6)),
            reference=self.dice.choice(["", *(each.number for each in self.invoices)]),
            from_bank=True,
            **self.act,
        ).amount_pence

    def send_back(self):
        receipt = self.pick(Payment.objects.at_bank().filter(amount_pence__gt=0))
        day = receipt.received_on + timedelta(self.dice.randint(0, (self.today - receipt.received_on).days))
        operations.reverse_payment(payment=receipt, reason="Unpaid", returned_on=day, **self.act)
        self.cash -= receipt.amount_pence

    def refund(self):
        pence = self.dice.randrange(1, 3000)
        operations.record_refund(account=self.pick(Account.objects), amount_pence=pence, paid_on=self.today, **self.act)
        self.cash -= pence

    def rearrange(self):
        entry = self.pick(Payment.objects.filter(amount_pence__gt=0))
        invoice, most = self.pick(Invoice.objects.invoices()), entry.amount_pence // 2 + 1
        shares = {each.retailer: self.dice.randint(1, most) for each in self.invoices if self.dice.random() < 0.6}
        operation, arguments = self.dice.choice(
            [
                *[(operations.split_payment, {"payment": entry, "shares": shares, "reason": "Advice"})] * 3,
                (operations.allocate_payment, {"payment": entry, "amounts": {invoice.pk: self.dice.randrange(most)}}),
                (operations.match_payment, {"payment": entry, "retailer": invoice.retailer, "invoices": [invoice]}),
                (operations.apply_credit, {"account": self.pick(Account.objects)}),
                (operations.void_and_reissue, {"invoice": invoice, "reason": "Address"}),
            ]
        )
        operation(**arguments, **self.act)


def debts(day):
    return [each.debt for each in positions_of(Account.objects.all(), day)]


@pytest.mark.parametrize("seed", range(3))
def test_cash_and_every_report_agree_on_every_day_whatever_is_done(wholesaler, retailer, other_retailer, seed):
    cashier = Cashier(seed, [bill(wholesaler, each, "100") for each in (retailer, retailer, other_retailer)])
    steps = [cashier.receive, cashier.send_back, cashier.refund, cashier.rearrange]
    for step in [cashier.receive, *cashier.dice.choices(steps, [3, 2, 2, 8], k=39)]:
        cashier.today += timedelta(1)
        if cashier.today == date(2022, 8, 3):
            close(wholesaler, 6, 7, now=cashier.act["now"])
            july = debts(JULY_31)
        with suppress(RefusalError):
            step()

    assert Payment.objects.exclude(part_of=None).exists()
    for rows in (Payment.objects.all(), Payment.objects.at_bank()):
        assert rows.aggregate(pence=Sum("amount_pence"))["pence"] == cashier.cash
    assert (check_books(), debts(JULY_31)) == ([], july)
    for day in (cashier.today - timedelta(days) for days in range(45)):
        for position in positions_of(Account.objects.all(), day):
            assert position.debt.balance_pence == statement_of(position.account, JULY, day).closing_pence


@pytest.mark.django_db(transaction=True)
class TestSplittingAWaitingPaymentTwoWays:
    def race(self, wholesaler, retailers, monkeypatch, seconds):
        payment, act = pay(wholesaler, 1000), {"reason": "Advice", "actor": None, "now": at(2022, 8, 1)}
        meet_after(monkeypatch, reallocating, "shares_of", seconds)
        at_once(
            *(lambda to=to: operations.split_payment(payment=payment, shares={to: 1000}, **act) for to in retailers)
        )
        return sorted(debt.credit_pence for debt in debts(date(2022, 8, 1)) if debt.credit_pence)

    def test_one_retailer_has_it(self, wholesaler, retailer, other_retailer, monkeypatch):
        assert self.race(wholesaler, (retailer, other_retailer), monkeypatch, GUARDED_WAIT) == [1000]
        assert check_books() == []

    @pytest.mark.postgres
    def test_control_without_the_receipts_lock_both_do(self, wholesaler, retailer, other_retailer, monkeypatch):
        monkeypatch.setattr(reallocating, "lock_receipt", lambda receipt, *_: receipt)
        assert self.race(wholesaler, (retailer, other_retailer), monkeypatch, UNGUARDED_WAIT) == [1000, 1000]
