"""Sluice and `interest.py` are told the same seeded events, and must agree on each invoice's interest to the penny."""

import os
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest
from django.db import transaction

from charges.billing import models, operations
from charges.billing.queries.interest import interest_on
from tests.fixtures.billing import at, bill, credit, issue, pay, post
from tests.model.interest import DAY, Account

HISTORIES = int(os.environ.get("INTEREST_HISTORIES", "20"))
FIRST_SEED = int(os.environ.get("INTEREST_SEED", "0"))
START, RATES_START = date(2022, 7, 7), date(2022, 1, 1)
PAYMENTS = ["exact", "short", "over", "on account"]
CREDITS = ["overcharge", "goodwill", "cancellation"]
KINDS = ["invoice", *PAYMENTS, *CREDITS, "return", "use", "refund", "base rate", "margin"]
WEIGHTS = [4, 2, 2, 2, 1.5, 2, 2, 1, 2, 3, 2, 1, 1]


def history(seed):
    """Each step has a seed for its details, so that it still makes sense when others are left out."""
    random, day = Random(seed), START
    steps = [(day, "invoice", random.randrange(10**6))]
    for kind in ["invoice", *random.choices(KINDS, WEIGHTS, k=13)]:
        day += timedelta(days=random.choice([0, 1, 2, 5, 9, 14, 23, 31]))
        steps.append((day, kind, random.randrange(10**6)))
    return steps


class Both:
    """Tells each event to both sides. Amounts are chosen from the model's balances, never from Sluice's."""

    def __init__(self, wholesaler, retailer):
        self.wholesaler, self.retailer, self.model = wholesaler, retailer, Account()
        self.invoices, self.payments, self.creditable = {}, {}, {}
        self.seen, self.log = Counter(), []
        self.day, self.now = START, at(2022, 7, 7)
        self.set_rate("base rate", RATES_START, Decimal("1.25"))
        self.set_rate("margin", RATES_START, Decimal(4))

    def call(self, operation, **arguments):
        return operation(actor=None, now=self.now, **arguments)

    def account(self):
        return models.Account.objects.get(wholesaler=self.wholesaler, retailer=self.retailer)

    def step(self, day, kind, random, entered):
        self.day, self.now = day, at(day.year, day.month, day.day)
        if kind in [*PAYMENTS, "return"]:
            # The bank's date counts, not the day that finance hears of it.
            self.now = at(entered.year, entered.month, entered.day)
        self.owed, self.unused = self.model.balances(day + DAY)
        others = {"invoice": self.bill, "return": self.give_back, "use": self.use, "refund": self.refund}
        action = self.pay if kind in PAYMENTS else self.credit if kind in CREDITS else others.get(kind, self.rate)
        if told := action(kind, random):
            self.seen[kind] += 1
            self.log.append(f"{day} {kind}: {told}")

    def bill(self, kind, random):
        # Net sums are multiples of 5p, so that VAT needs no rounding.
        net = 5 * random.randrange(10_000, 200_000)
        month = (self.day.replace(day=1) - DAY).replace(day=1)
        post(self.wholesaler, self.retailer, Decimal(net) / 100, day=month, now=self.now)
        invoice = issue(self.wholesaler, self.retailer, month=month, now=self.now)
        name = f"I{len(self.invoices) + 1}"
        self.invoices[name], self.creditable[name] = invoice, net
        self.model.invoice(name, invoice.due_on, net * 6 // 5)
        return f"{name} {net * 6 // 5}p due {invoice.due_on}"

    def pay(self, kind, random):
        unpaid = [name for name, pence in self.owed.items() if pence > 1]
        if kind == "on account":
            named, pence = [], random.randrange(10_000, 900_000)
        elif unpaid:
            named = random.sample(unpaid, min(len(unpaid), random.choice([1, 1, 2])))
            due = sum(self.owed[name] for name in named)
            pence = {"exact": due, "short": random.randrange(1, due), "over": due + random.randrange(1, 500_000)}[kind]
        else:
            return None
        name = f"P{len(self.log)}"
        self.payments[name] = self.call(
            operations.record_payment,
            wholesaler=self.wholesaler,
            retailer=None if named else self.retailer,
            amount_pence=pence,
            received_on=self.day,
            reference=" ".join(self.invoices[each].number for each in named),
            from_bank=True,
        )
        self.model.pay(self.day, name, pence, named)
        return f"{name} {pence}p naming {named}"

    def give_back(self, kind, random):
        if not self.payments:
            return None
        name = random.choice(list(self.payments))
        self.call(operations.reverse_payment, payment=self.payments.pop(name), reason="Unpaid", returned_on=self.day)
        self.model.return_payment(self.day, name)
        return name

    def credit(self, kind, random):
        names = [name for name, net in self.creditable.items() if net > 5]
        if not names:
            return None
        name, note = random.choice(names), f"C{len(self.log)}"
        invoice, net, amounts = self.invoices[name], self.creditable[name], None
        if kind != "cancellation":
            net = 5 * random.randrange(1, net // 5)
            amounts = {invoice.lines.get().pk: net}
        # A credit with no amounts cancels the invoice.
        said = kind if amounts else ""
        self.call(operations.request_credit, invoice=invoice, amounts=amounts, kind=said, reason="Agreed")
        self.creditable[name] -= net
        self.model.credit(self.day, note, net * 6 // 5, name, kind)
        self.seen["credit after payment" if net * 6 // 5 > self.owed[name] else "credit before payment"] += 1
        return f"{note} {net * 6 // 5}p on {name}"

    def take(self, pence):
        """Up to so much of the unused money, the oldest first."""
        for name, left in self.unused.items():
            if part := min(pence, left):
                self.unused[name] -= part
                pence -= part
                yield name, part

    def use(self, kind, random):
        if not (self.unused.total() and sum(self.owed.values())):
            return None
        self.call(operations.apply_credit, account=self.account())
        told = []
        for invoice in sorted(self.owed, key=lambda name: self.invoices[name].due_on):
            for name, pence in self.take(self.owed[invoice]):
                self.model.use(self.day, name, pence, invoice)
                told.append(f"{pence}p of {name} on {invoice}")
        return ", ".join(told)

    def refund(self, kind, random):
        if not (spare := self.unused.total()):
            return None
        pence = random.choice([spare, random.randint(1, spare)])
        self.call(operations.record_refund, account=self.account(), amount_pence=pence, paid_on=self.day)
        parts = list(self.take(pence))
        for name, part in parts:
            self.model.refund(self.day, name, part)
        return ", ".join(f"{part}p of {name}" for name, part in parts)

    def rate(self, kind, random):
        start, percent = self.day + timedelta(days=random.randint(-20, 10)), Decimal(random.randrange(1, 33)) / 4
        self.set_rate(kind, start, percent)
        return f"{percent}% from {start}"

    def set_rate(self, kind, start, percent):
        if kind == "base rate":
            self.call(operations.set_base_rate, wholesaler=self.wholesaler, starts_on=start, percent=percent)
            self.model.base_rates[start] = percent
        else:
            changes = {"interest_margin": percent, "interest_margin_from": start}
            self.call(operations.change_terms, wholesaler=self.wholesaler, changes=changes)
            # A margin replaces any that starts later.
            self.model.margins = {day: old for day, old in self.model.margins.items() if day < start} | {start: percent}

    def difference(self, today):
        expected = self.model.interest(today)
        found = {name: interest_on(fresh(each), today).accrued_pence for name, each in self.invoices.items()}
        self.seen.update("interest" if pence else "no interest" for pence in expected.values())
        return "" if found == expected else "\n".join([*self.log, f"To {today}: Sluice {found}, model {expected}"])


def fresh(invoice):
    return type(invoice).objects.get(pk=invoice.pk)


def play(wholesaler, retailer, steps, every=4):
    """The first disagreement, if any, and a count of what happened. The database is left as it was."""
    with transaction.atomic():
        both, difference = Both(wholesaler, retailer), ""
        for number, (day, kind, seed) in enumerate(steps, 1):
            last = number == len(steps)
            until = day + 40 * DAY if last else steps[number][0]
            both.step(day, kind, Random(seed), entered=min(day + seed % 4 * DAY, until))
            if (last or number % every == 0) and (difference := both.difference(until)):
                break
        transaction.set_rollback(True)
    return difference, both.seen


def shortened(wholesaler, retailer, steps):
    for step in reversed(steps[1:]):
        fewer = [each for each in steps if each != step]
        if play(wholesaler, retailer, fewer)[0]:
            steps = fewer
    return play(wholesaler, retailer, steps)[0]


@pytest.fixture(autouse=True)
def no_second_approver(settings):
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(10**9)


def test_interest_is_what_the_model_adds_up(wholesaler, retailer):
    seen, failures = Counter(), []
    for seed in range(FIRST_SEED, FIRST_SEED + HISTORIES):
        difference, happened = play(wholesaler, retailer, history(seed))
        seen += happened
        if difference:
            if os.environ.get("SHORTEN"):
                difference = shortened(wholesaler, retailer, history(seed))
            failures.append(f"Seed {seed}\n{difference}")
    print(*failures, dict(seen), sep="\n\n")
    assert not failures, f"{len(failures)} histories disagree, and are printed in full"
    assert [kind for kind in [*KINDS, "credit before payment", "credit after payment"] if not seen[kind]] == []
    assert seen["interest"] > max(HISTORIES, seen["no interest"] / 2)


def test_unused_money_covers_a_real_debt_though_later_used_on_a_cancelled_invoice(wholesaler, retailer):
    both = Both(wholesaler, retailer)
    for name in ["I1", "I2"]:
        both.invoices[name] = bill(wholesaler, retailer, "1000")
        both.model.invoice(name, date(2022, 7, 30), 120_000)
    pay(wholesaler, 100_000, retailer=retailer, on=date(2022, 7, 20))
    both.model.pay(date(2022, 7, 20), "P", 100_000)
    operations.apply_credit(account=both.account(), actor=None, now=at(2022, 8, 30))
    both.model.use(date(2022, 8, 30), "P", 100_000, "I1")
    credit(both.invoices["I1"], now=at(2022, 8, 31))
    both.model.credit(date(2022, 8, 31), "C", 120_000, "I1", "cancellation")
    assert both.difference(date(2022, 8, 31)) == ""
