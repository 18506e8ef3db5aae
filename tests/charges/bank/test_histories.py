"""A made-up account's July, exported as overlapping statements in any layouts, and imported in any order."""

from collections import Counter
from random import Random

import pytest

from charges.bank.models import Transaction
from charges.bank.operations.matching import match_refund
from charges.billing.books import check_books
from charges.billing.models import Account, Payment
from charges.billing.operations import record_refund
from tests.charges.bank.exports import LAYOUTS, Move, camt
from tests.charges.bank.helpers import BY_OPERATOR, cash, errors, july, load, reconciled
from tests.fixtures.billing import bill, pay
from tests.fixtures.jobs import run_jobs

OPENING = 9_000_000
LAST_DAY = 28


class History:
    """`paid` is each retailer's money at the bank. `nobodys` came from strangers, and `typed` was also typed."""

    def __init__(self, random, invoices, *, mistypes):
        self.random, self.moves, self.typed, self.refunds = random, [], [], []
        self.paid, self.nobodys = Counter(), 0
        for number in range(10):
            invoice, other = random.sample(invoices, 2)
            # Amounts recur, but only under one reference.
            pence = random.choice([1000, 2000]) + invoices.index(invoice)
            if mistypes and number % 3 == 0 and other.retailer != invoice.retailer:
                self._add(random.randint(8, 22), 500 + number, _name(invoice), other.number)
                self.nobodys += 500 + number
            else:
                self._receipt(invoice, pence)
        for invoice in invoices[:2]:
            self._refund(invoice)
        self._add(random.randint(8, LAST_DAY), 333, "A STRANGER", "NO IDEA")
        self.nobodys += 333
        self._add(random.randint(8, LAST_DAY), 57, "", "GROSS INTEREST")
        self._add(random.randint(8, LAST_DAY), -450, "", "BANK CHARGES")
        self._add(random.randint(8, LAST_DAY), -1000, "GAS CO", "DD 77")
        self.moves.sort(key=lambda each: each.day)

    def _add(self, day, pence, payer, reference):
        self.moves.append(Move(july(day), pence, payer, reference, f"ID{len(self.moves) + 1}"))

    def _receipt(self, invoice, pence):
        day = self.random.randint(13, 22)
        self._add(day, pence, _name(invoice), invoice.number)
        if self.random.random() < 0.4:
            self.typed.append((pence, invoice.number, july(day - self.random.randint(0, 5))))
        if self.random.random() < 0.3:
            self._add(day + self.random.randint(0, 5), -pence, "UNPAID", invoice.number)
        else:
            self.paid[invoice.retailer_id] += pence

    def _refund(self, invoice):
        """The invoice is overpaid, and the excess goes back."""
        day = self.random.randint(10, 25)
        self._add(8, invoice.gross_pence + 7000, _name(invoice), invoice.number)
        self._add(day, -7000, _name(invoice), "REFUND")
        self.refunds.append((invoice.retailer, july(day + self.random.randint(-2, 3))))
        self.paid[invoice.retailer_id] += invoice.gross_pence

    def exports(self):
        """Spans of days that cover the month between them, and two more anywhere."""
        cuts = [8, *sorted(self.random.sample(range(9, LAST_DAY), 3)), LAST_DAY]
        spans = [(cuts[n], cuts[n + 1] + self.random.randint(0, 3)) for n in range(4)]
        spans += [sorted(self.random.sample(range(8, LAST_DAY), 2)) for _ in range(2)]
        self.random.shuffle(spans)
        for first, last in spans:
            if some := [each for each in self.moves if first <= each.day.day <= last]:
                yield self.random.choice(LAYOUTS)(self.balance(first - 1), some)

    def balance(self, day):
        return OPENING + sum(each.pence for each in self.moves if each.day.day <= day)


def _name(invoice):
    return invoice.retailer.name.upper().removesuffix(" (SPECIMEN)")


def live_through(seed, wholesaler, retailers, *, mistypes=False):
    invoices = [bill(wholesaler, retailer, "500") for retailer in retailers * 2]
    history = History(Random(seed), invoices, mistypes=mistypes)
    for pence, reference, day in history.typed:
        pay(wholesaler, pence, reference, on=day)
    for text in history.exports():
        assert errors(load(text)) == []
        _record_refunds(history, wholesaler)
    return history


def _record_refunds(history, wholesaler):
    """Each as soon as its overpayment is in, which may be before or after its own row."""
    for retailer, day in list(history.refunds):
        if Payment.objects.filter(retailer=retailer, amount_pence__gt=7000).exists():
            account = Account.objects.get(wholesaler=wholesaler, retailer=retailer)
            record_refund(account=account, amount_pence=7000, paid_on=day, **BY_OPERATOR)
            run_jobs(match_refund)
            history.refunds.remove((retailer, day))


def money_by_retailer():
    held = Counter()
    for retailer_id, pence in Payment.objects.values_list("retailer", "amount_pence"):
        held[retailer_id] += pence
    return held


@pytest.mark.parametrize("seed", range(12))
def test_sluices_cash_is_the_banks_and_each_retailer_has_its_own(
    seed, wholesaler, retailer, other_retailer, bank_account
):
    history = live_through(seed, wholesaler, [retailer, other_retailer])
    assert cash() == history.paid.total() + history.nobodys
    assert money_by_retailer() == {**history.paid, None: history.nobodys}
    held = Transaction.objects.values_list("day", "amount_pence")
    assert sorted(held) == sorted((each.day, each.pence) for each in history.moves)

    assert load(camt(OPENING, history.moves)).rows_to_save == []
    for day in (8, 15, 22, 31):
        found = reconciled(wholesaler, day)
        assert (found.bank_pence, found.unexplained_pence, found.gaps) == (history.balance(day), 0, [])
    assert ([("GAS CO" in each.words.upper(), each.pence) for each in found.waiting], found.not_at_bank) == (
        [(True, -1000)],
        [],
    )
    assert check_books() == []


@pytest.mark.parametrize("seed", range(3))
def test_a_mistyped_number_gives_no_retailer_anothers_money(seed, wholesaler, retailer, other_retailer, bank_account):
    history = live_through(seed, wholesaler, [retailer, other_retailer], mistypes=True)
    assert history.nobodys > 333
    assert money_by_retailer() == {**history.paid, None: history.nobodys}
