"""Real work, runs, invoices, credits and payments in a seeded random order, with the books checked throughout."""

from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Account, Charge, CreditRequest, Dispute, Invoice, InvoiceLine, Payment, RecurringItem
from charges.billing.queries.journal import journal
from charges.billing.queries.positions import positions_of
from charges.billing.queries.statements import statement_of
from charges.supply.operations import charge_month, record_read
from portal.core.errors import RefusalError
from tests.fixtures.billing import JULY, JUNE, at
from tests.fixtures.requests import B7_FACTS, accepted, complete
from tests.fixtures.supply import UNMEASURED, make_supply_point, read_meter
from workorders.models import WorkOrder
from workorders.operations import correct_facts

picks, pence, months = st.integers(0, 50), st.integers(1, 90_000), st.sampled_from([JUNE, JULY])


def pick(rows, index):
    rows = list(rows.order_by("id") if hasattr(rows, "order_by") else rows)
    if not rows:
        raise RefusalError("There is none yet.")
    return rows[index % len(rows)]


STEPS = {}


def step(**arguments):
    def declare(method):
        STEPS[method.__name__] = st.fixed_dictionaries(arguments)
        return method

    return declare


class Market:
    def __init__(self, points, people):
        self.points, (self.clerk, self.approver) = points, people
        self.wholesaler, self.now = self.clerk.wholesaler, at(2022, 7, 2)
        # What each retailer has paid, kept here and not read back from the books.
        self.paid, self.shares = Counter(), {}

    @property
    def act(self):
        return {"actor": self.clerk, "now": self.now}

    def job(self, point, size):
        return complete(
            accepted(point, "B7", B7_FACTS | {"meter_size_mm": size}, now=self.now),
            {"new_meter_serial": str(self.now.date()), "new_meter_digits": 5},
        )

    def bill_the_first_month(self):
        self.job(self.points[0], 15)
        charge_month(wholesaler=self.wholesaler, month=JUNE, **self.act)
        operations.invoice_month(wholesaler=self.wholesaler, month=JULY, **self.act)
        # So that there is something to approve, whatever is drawn.
        line = Invoice.objects.get(kind="non-primary").lines.get()
        operations.request_credit(invoice=line.invoice, amounts={line.pk: 5000}, reason="Too much", **self.act)

    @step(index=picks, size=st.sampled_from([15, 20]))
    def work(self, index, size):
        self.job(pick(self.points[:2], index), size)

    @step(index=picks)
    def correct_work(self, index):
        order = pick(WorkOrder.objects, index)
        size = pick([each for each in (15, 20, 25) if each != int(order.known_facts["meter_size_mm"])], index)
        facts = B7_FACTS | {"meter_size_mm": size, "meter_type": "inline"}
        correct_facts(order=order, facts=facts, text="Wrong meter", **self.act)

    @step(month=months, value=st.integers(1010, 1200))
    def read_and_run(self, month, value):
        record_read(meter=self.points[0].meters.earliest("id"), day=JULY, value=value, actor=None, now=self.now)
        charge_month(wholesaler=self.wholesaler, month=month, **self.act)

    @step(index=picks)
    def start_or_end_a_hire(self, index):
        if item := RecurringItem.objects.filter(ends_on=None).first():
            operations.end_recurring_item(item=item, ends_on=item.starts_on + timedelta(index % 3), **self.act)
        else:
            hire = {"ref": "13.03", "deposit_ref": "13.01", "starts_on": self.now.date()}
            operations.start_recurring_item(
                wholesaler=self.wholesaler, retailer=self.retailer(index), **hire, **self.act
            )

    @step()
    def invoice(self):
        month = self.now.date().replace(day=1)
        assert not operations.invoice_month(wholesaler=self.wholesaler, month=month, **self.act).failures
        assert not Charge.objects.filter(batch__invoice=None, batch__month__lte=month).exists()

    @step(index=picks, amount=st.none() | st.integers(1, 3000))
    def credit(self, index, amount):
        line = pick(InvoiceLine.objects.filter(invoice__type="invoice"), index)
        operations.request_credit(
            invoice=line.invoice, amounts=amount and {line.pk: amount}, reason="Error", **self.act
        )

    @step(index=picks, upheld=st.booleans())
    def raise_or_decide_a_dispute(self, index, upheld):
        if dispute := Dispute.objects.filter(state="open").first():
            decide = operations.uphold_dispute if upheld else operations.decline_dispute
            decide(dispute=dispute, answer="Decided", **self.act)
        else:
            operations.raise_dispute(line=pick(InvoiceLine.objects, index), query="Why?", **self.act)

    @step(index=picks)
    def approve(self, index):
        request = pick(CreditRequest.objects.filter(state="pending"), index)
        operations.approve_credit(request=request, actor=self.approver, now=self.now)

    @step(index=picks, amount=pence, quoted=st.booleans())
    def pay(self, index, amount, quoted):
        invoice = pick(Invoice.objects.invoices(), index)
        received = {"amount_pence": amount, "received_on": self.now.date(), "reference": invoice.number * quoted}
        payment = operations.record_payment(wholesaler=self.wholesaler, **received, **self.act)
        if not quoted:
            operations.match_payment(payment=payment, retailer=invoice.retailer, **self.act)
        self.paid[invoice.retailer] += amount
        self.shares[payment] = {invoice.retailer: amount}

    @step(index=picks)
    def bounce(self, index):
        payment = pick(Payment.objects, index)
        operations.reverse_payment(payment=payment, reason="Bounced", **self.act)
        self.paid.subtract(self.shares.pop(payment))

    @step(index=picks, amount=pence)
    def move(self, index, amount):
        payment = self.receipt(index, amount)
        shares = {self.retailer(index + 1): min(amount, payment.amount_pence)}
        operations.split_payment(payment=payment, shares=shares, reason="Theirs", **self.act)
        self.paid.subtract(self.shares[payment])
        self.paid.update(shares)
        self.shares[payment] = shares

    @step(index=picks, amount=st.integers(0, 3000))
    def allocate(self, index, amount):
        payment = Payment.objects.entries_of(self.receipt(index, amount + 1)).filter(amount_pence__gt=0).latest("id")
        invoice = pick(Invoice.objects.invoices().filter(retailer=payment.retailer), index)
        operations.allocate_payment(payment=payment, amounts={invoice.pk: amount}, **self.act)

    @step(index=picks, refund=st.integers(0, 300))
    def use_credit(self, index, refund):
        account = pick(Account.objects, index)
        if refund % 2:
            operations.record_refund(account=account, amount_pence=refund, paid_on=self.now.date(), **self.act)
            self.paid[account.retailer] -= refund
        else:
            operations.apply_credit(account=account, **self.act)

    def receipt(self, index, amount):
        """One that has not been reversed, which is made if there is none."""
        if not self.shares:
            self.pay(index, amount, quoted=True)
        return pick(self.shares, index)

    def retailer(self, index):
        return pick(Account.objects, index).retailer

    def the_books_are_in_order(self):
        assert check_books() == []
        assert sum(posting.pence for posting in journal(self.wholesaler, self.now.date().replace(day=1))) == 0

    def every_statement_is_invoices_less_credits_less_payments(self):
        for position in positions_of(Account.objects.all(), self.now.date()):
            account = position.account
            totals = dict(account.retailer.invoices.values_list("type").annotate(Sum("gross_pence")).order_by())
            owed = totals.get("invoice", 0) - abs(totals.get("credit-note", 0)) - self.paid[account.retailer]
            assert statement_of(account, date(2022, 7, 10), date(2023, 1, 1)).closing_pence == owed
            assert position.debt.balance_pence == owed


def test_the_books_hold_whatever_happens_in_whatever_order(
    affinity_year, retailer, other_retailer, finance_user, second_finance_user, request
):
    request.getfixturevalue("settings").SLUICE_SECOND_APPROVER_ABOVE = Decimal(50)
    wholesaler, done = affinity_year.wholesaler, Counter()
    points = [make_supply_point(wholesaler, each) for each in (retailer, other_retailer)]
    points.append(make_supply_point(wholesaler, other_retailer, UNMEASURED))
    for point in points[:2]:
        read_meter(point, {JUNE: 1000, JULY: 1100})

    # Every step twice, shuffled, so that a few examples are enough to exercise them all.
    @settings(max_examples=3, suppress_health_check=list(HealthCheck))
    @given(order=st.permutations([*STEPS] * 2), data=st.data())
    def trade(order, data):
        with transaction.atomic():
            market = Market(points, (finance_user, second_finance_user))
            market.bill_the_first_month()
            for name in order:
                market.now += timedelta(days=2)
                with suppress(RefusalError):
                    getattr(market, name)(**data.draw(STEPS[name], label=name))
                    done[name] += 1
                market.the_books_are_in_order()
                market.every_statement_is_invoices_less_credits_less_payments()
            transaction.set_rollback(True)

    trade()
    assert {"work", "correct_work", "read_and_run", "invoice", "credit", "approve", "pay", "move"} <= set(done), done
