"""Late-payment interest on one retailer's account, added up day by day. It imports nothing of Sluice's.

Tell it events in date order, giving each document its own name. Money is in pence, and rates are percentages a year.
"""

from collections import Counter
from datetime import date, timedelta
from fractions import Fraction
from math import floor

DAY = timedelta(days=1)
NEVER_OWED = ("overcharge", "cancellation")


def in_force(rates, day):
    return Fraction(rates[max(start for start in rates if start <= day)])


class Account:
    def __init__(self):
        self.base_rates, self.margins = {}, {}  # by first day
        self.invoices = {}  # name: (due date, pence)
        self.events = []  # (day, kind, payment or credit, pence, {invoice: its share})
        self.returned = set()

    def invoice(self, name, due, pence):
        self.invoices[name] = (due, pence)

    def pay(self, day, name, pence, invoices=(), kind="payment"):
        """The named invoices are settled in turn, and the rest stays on the account."""
        owed, _ = self.balances(date.max)
        shares = {}
        for invoice in invoices:
            shares[invoice] = min(pence - sum(shares.values()), owed[invoice])
        self.events.append((day, kind, name, pence, shares))

    def return_payment(self, day, name):
        """What it settled is owed again, unless a payment that names the invoice still has money unused."""
        refunded = sum(pence for _, kind, source, pence, _ in self.events if (kind, source) == ("refund", name))
        self.returned.add(name)
        for _, kind, other, _, shares in self.events:
            for invoice in shares if kind == "payment" else ():
                owed, unused = self.balances(date.max)
                shares[invoice] += min(owed[invoice], unused[other])
        self.events.append((day, "refund owed", None, refunded, {}))

    def credit(self, day, name, pence, invoice, kind):
        """The kind is overcharge, cancellation or goodwill."""
        self.pay(day, name, pence, [invoice], kind)

    def use(self, day, name, pence, invoice):
        self.events.append((day, "use", name, 0, {invoice: pence}))

    def refund(self, day, name, pence):
        self.events.append((day, "refund", name, pence, {}))

    def balances(self, day):
        """What each invoice owed, and each payment or credit had unused, as the day began."""
        owed = {name: pence for name, (_, pence) in self.invoices.items()}
        unused, refunds_owed = Counter(), 0
        for when, kind, name, pence, shares in self.events:
            # A day's events count from the next, and a returned payment paid nothing.
            if when >= day or name in self.returned:
                continue
            if kind == "refund owed":
                refunds_owed += pence
            else:
                unused[name] += -pence if kind == "refund" else pence
            for invoice, share in shares.items():
                settled = min(share, owed[invoice])
                owed[invoice] -= settled
                unused[name] -= settled
            for source in unused:
                met = min(refunds_owed, unused[source])
                unused[source] -= met
                refunds_owed -= met
        return owed, unused

    def bearing(self, day):
        """The sum that bears interest on this day, for each overdue invoice."""
        owed, unused = self.balances(day)
        spare = sum(unused.values())
        for when, kind, name, pence, shares in self.events:
            for invoice in shares if kind in NEVER_OWED else ():
                # Whatever part of the credit has not yet come off its invoice was never owed either.
                off = sum(its.get(invoice, 0) for on, _, by, _, its in self.events if by == name and on < day)
                never = min(pence - off, owed[invoice])
                owed[invoice] -= never
                if when < day:  # The same credit cannot also cover another debt.
                    spare -= min(never, spare)
        sums = {}
        # A pound covers only one pound of debt, the oldest first.
        for name, (due, _) in sorted(self.invoices.items(), key=lambda item: item[1][0]):
            if due < day:
                covered = min(spare, owed[name])
                spare -= covered
                sums[name] = owed[name] - covered
        return sums

    def interest(self, today):
        """Each invoice's simple interest up to and including today, rounded once, half up."""
        totals = dict.fromkeys(self.invoices, Fraction(0))
        day = min((due for due, _ in self.invoices.values()), default=today)
        while (day := day + DAY) <= today:
            rate = in_force(self.base_rates, day) + in_force(self.margins, day)
            for name, pence in self.bearing(day).items():
                totals[name] += pence * rate / 100 / 365
        return {name: floor(total + Fraction(1, 2)) for name, total in totals.items()}
