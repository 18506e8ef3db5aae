"""Late-payment interest on one retailer's account, added up day by day. It imports nothing of Sluice's.

Tell it events in date order. Money is in pence and rates are percentages a year. Invoices, payments and credits go by
any names that differ.
"""

from collections import Counter
from datetime import timedelta
from fractions import Fraction
from math import floor

DAY = timedelta(days=1)
NEVER_OWED = ("overcharge", "cancellation")


def in_force(rates, day):
    return Fraction(rates[max(start for start in rates if start <= day)])


class Account:
    def __init__(self):
        self.base_rates = {}  # by first day
        self.margins = {}  # by first day
        self.invoices = {}  # name: (due date, pence)
        self.events = []  # (day, kind, payment or credit, invoices, pence)
        self.returned = set()

    def invoice(self, name, due, pence):
        self.invoices[name] = (due, pence)

    def pay(self, day, name, pence, invoices=()):
        """The named invoices are settled in turn, and the rest stays on the account."""
        self.events.append((day, "payment", name, invoices, pence))

    def return_payment(self, name):
        self.returned.add(name)

    def credit(self, day, name, pence, invoice, kind):
        """The kind is overcharge, cancellation or goodwill."""
        self.events.append((day, kind, name, [invoice], pence))

    def use(self, day, name, pence, invoice):
        self.events.append((day, "use", name, [invoice], pence))

    def refund(self, day, name, pence):
        self.events.append((day, "refund", name, [], pence))

    def balances(self, day):
        """What each invoice owed, and each payment or credit had unused, as the day began."""
        owed = {name: pence for name, (_, pence) in self.invoices.items()}
        unused = Counter()
        for when, kind, name, invoices, pence in self.events:
            # A day's events count from the next, and a returned payment paid nothing.
            if when >= day or name in self.returned:
                continue
            if kind == "refund":
                unused[name] -= min(pence, unused[name])
                continue
            if kind != "use":
                unused[name] += pence
            for invoice in invoices:
                settled = min(pence, unused[name], owed[invoice])
                owed[invoice] -= settled
                unused[name] -= settled
        return owed, unused

    def bearing(self, day):
        """The sum that bears interest on this day, for each overdue invoice."""
        owed, unused = self.balances(day)
        for when, kind, _, invoices, pence in self.events:
            if kind in NEVER_OWED and when >= day:
                owed[invoices[0]] -= min(pence, owed[invoices[0]])
        spare = sum(unused.values())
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
