"""What each retailer should be billed, written from the page "When the past changes" and from nothing else.

It imports nothing of Sluice's. Change a rule here only where the page shows it to be wrong, never to suit the product.
A subject is (retailer, "job", name) or (retailer, supply point, first of the month). A charge is (subject, its name).
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

NIL = Decimal(0)


def rounded(number, places):
    return Decimal(number).quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def days(first, stop):
    return [first + timedelta(n) for n in range((stop - first).days)]


def days_of(month):
    return days(month, (month + timedelta(31)).replace(day=1))


@dataclass
class Credit:
    kind: str  # "overcharge", "goodwill" or "cancelled"
    charges: frozenset  # one if it is named; all of its line's if it is not
    amount: Decimal = NIL
    level: Decimal = NIL
    group: bool = False


@dataclass
class Invoice:
    retailer: str
    amounts: dict  # charge: what this document adds to it
    levels: dict  # charge: what was due when this document was issued
    raises: set = field(default_factory=set)  # the charges that an earlier document had billed already


def worth(credits, due):
    """What credits concede when this much is due, before any cap; and how much of the overcharges a fall has used."""
    used = NIL
    for credit in sorted((c for c in credits if c.kind == "overcharge"), key=lambda c: c.level):
        used += max(NIL, min(credit.level - due - used, credit.amount))
    return sum((c.amount for c in credits), NIL) - used, used


class Books:
    """The three sums. It is told what is due, and knows nothing of why."""

    def __init__(self):
        self.due = defaultdict(Decimal)  # charge: amount, before any waiver
        self.waivers = {}  # subject: the amount agreed
        self.credits, self.invoices = [], []
        self.billed = defaultdict(Decimal)  # charge, or a group of them: everything posted
        self.waiting = defaultdict(Decimal)  # the part of that which is on no document yet
        self.shown = {}  # charge: what was due at its latest invoice

    def own(self, charge, due):
        """What a charge's own credits concede, and what they have used."""
        credits = [c for c in self.credits if not c.group and charge in c.charges]
        amount, used = worth(credits, due)
        return (due if any(c.kind == "cancelled" for c in credits) else min(due, amount)), used

    def owed(self):
        """Due less conceded, for every charge, waiver and group."""
        owed = {charge: due - self.own(charge, due)[0] for charge, due in self.due.items()}
        for subject, amount in self.waivers.items():
            owed[subject, "waiver"] = -min(amount, sum((v for (s, _), v in owed.items() if s == subject), NIL))
        room = dict(owed)
        for group in dict.fromkeys(c.charges for c in self.credits if c.group):
            due = sum(self.due[c] + self.own(c, self.due[c])[1] for c in group)  # a fall is not used twice
            left = worth([c for c in self.credits if c.group and c.charges == group], due)[0]
            owed[group] = NIL
            for charge in sorted(group):  # nor is a charge given back twice
                taken = min(left, room[charge])
                left, room[charge], owed[group] = left - taken, room[charge] - taken, owed[group] - taken
        return owed

    def correct(self, at_once=()):
        """Post due - conceded - billed. What is posted for `at_once` goes on a credit note, and the rest waits."""
        for key, amount in self.owed().items():
            if key not in at_once:
                self.waiting[key] += amount - self.billed[key]
            self.billed[key] = amount

    def invoice(self, retailer, wanted=lambda key: True):
        keys = [key for key in self.waiting if whose(key) == retailer and wanted(key)]
        amounts = {key: amount for key in keys if (amount := self.waiting.pop(key))}
        invoice = Invoice(retailer, amounts, dict(self.due), set(amounts) & set(self.shown))
        self.shown |= {key: self.due[key] for key in keys if key in self.due and (key in amounts or key in self.shown)}
        self.invoices.append(invoice)
        return invoice

    def credit(self, invoice, charge, amount, kind="overcharge"):
        """Also an upheld query, whose level is that of its line however long it was open."""
        self.credits.append(Credit(kind, frozenset([charge]), amount, invoice.levels[charge]))
        self.correct(at_once=[charge])

    def invoiced_fall(self, invoice, charges):
        return max(NIL, sum(invoice.levels[c] - self.shown[c] for c in charges))

    def credit_group(self, invoice, charges, amount, kind="overcharge"):
        level = sum(invoice.levels[c] for c in charges) - self.invoiced_fall(invoice, charges)
        self.credits.append(Credit(kind, frozenset(charges), amount, level, group=True))
        self.correct(at_once=[frozenset(charges)])

    def cancel(self, invoice):
        for charge, amount in invoice.amounts.items():
            if amount > 0 and charge in self.due:  # money that it returned stays returned
                kind, amount = ("goodwill", amount) if charge in invoice.raises else ("cancelled", NIL)
                self.credits.append(Credit(kind, frozenset([charge]), amount))
        self.correct(at_once=invoice.amounts)

    def total(self, retailer, sums=None):
        """What a retailer has been billed; or its part of other sums, such as `owed()`."""
        return sum((v for key, v in (self.billed if sums is None else sums).items() if whose(key) == retailer), NIL)


def whose(key):
    return (min(key) if isinstance(key, frozenset) else key)[0][0]


class Market(Books):
    """The facts, and what they make due. A month's facts reach the books when it is run, and a job's at once."""

    def __init__(self, rate, standing):
        super().__init__()
        self.retailer = defaultdict(dict)  # supply point: {day: retailer}
        self.reads = defaultdict(dict)  # supply point: {day: what the meter showed as the day began}
        self.published = (rate, standing)  # for a cubic metre, and for a day
        self.counted = {}  # month: the prices that count for it

    def switch(self, point, retailer, first, stop):
        self.retailer[point] |= dict.fromkeys(days(first, stop), retailer)

    def volume(self, point, wanted):
        total = NIL
        for (first, low), (stop, high) in pairwise(sorted(self.reads[point].items())):
            total += Decimal(high - low) * sum(first <= day < stop for day in wanted) / (stop - first).days
        return rounded(total, 4)

    def correct_tariff(self, rate, standing):
        self.published = (rate, standing)

    def rebill(self):
        self.counted = dict.fromkeys(self.counted, self.published)

    def run(self, month):
        rate, standing = self.counted.setdefault(month, self.published)
        self.due |= {charge: NIL for charge in self.due if charge[0][2] == month}
        for point, holders in self.retailer.items():
            for retailer in {holders.get(day) for day in days_of(month)} - {None}:
                held = [day for day in days_of(month) if holders.get(day) == retailer]
                self.due[(retailer, point, month), "volume"] = rounded(self.volume(point, held) * rate, 2)
                self.due[(retailer, point, month), "standing"] = rounded(len(held) * standing, 2)
        self.correct()

    def job(self, retailer, name, survey=NIL, test=NIL):
        """Completed, or corrected. A job that is reopened has nothing due until it is completed again."""
        self.due[(retailer, "job", name), "survey"], self.due[(retailer, "job", name), "test"] = survey, test
        self.correct()

    def waive(self, retailer, name, amount):
        self.waivers[retailer, "job", name] = amount
        self.correct()
