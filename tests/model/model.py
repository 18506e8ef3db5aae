"""What each retailer should be billed, written from the page "When the past changes" and from nothing else.

It imports nothing of Sluice's. Change a rule here only where the page shows it to be wrong, never to suit the product.
A subject is (retailer, "job", name) or (retailer, supply point, first of the month). A charge is (subject, its name).
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from itertools import combinations, groupby, pairwise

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
    shown: dict | None = None  # for a group: what documents said was due for each charge when it was raised


@dataclass
class Invoice:
    amounts: dict  # charge: what this document adds to it, less the credits since raised on that
    levels: dict  # charge: what was due when this document was issued
    earlier: set  # the charges that other documents had carried already


def worth(credits, due):
    """What credits concede when this much is due, before any cap; and how much of the overcharges a fall has used."""
    used = NIL
    for credit in sorted((c for c in credits if c.kind == "overcharge"), key=lambda c: c.level):
        used += max(NIL, min(credit.level - due - used, credit.amount))
    return sum((c.amount for c in credits), NIL) - used, used


def most_given(worths, room):
    """What groups concede together, in any order: each gives its whole worth, or else empties all its charges."""
    totals = []
    for emptied in (some for size in range(len(worths) + 1) for some in combinations(worths, size)):
        whole = sum((amount for group, amount in worths.items() if group not in emptied), NIL)
        totals.append(whole + sum(room[charge] for charge in frozenset().union(*emptied)))
    return min(totals)


class Books:
    """The three sums. It is told what is due, and knows nothing of why."""

    def __init__(self):
        self.due = defaultdict(Decimal)  # charge: amount, before any waiver
        self.waivers = {}  # subject: the amount agreed
        self.credits = []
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
        room, worths = dict(owed), {}
        for group in dict.fromkeys(c.charges for c in self.credits if c.group):
            due = sum(self.due[c] + self.own(c, self.due[c])[1] for c in group)  # a fall is not used twice
            before = most_given(worths, room)
            worths[group] = worth([self.levelled(c) for c in self.credits if c.group and c.charges == group], due)[0]
            owed[group] = before - most_given(worths, room)  # nor is a charge given back twice
        return owed

    def levelled(self, credit):
        """Less the fall that had been invoiced. What own credits use of that is left out already, so not again."""
        invoiced = credit.level - sum(due + self.own(charge, due)[1] for charge, due in credit.shown.items())
        return replace(credit, level=credit.level - max(NIL, invoiced))

    def waive(self, subject, amount):
        self.waivers[subject] = self.waivers.get(subject, NIL) + amount
        self.correct()

    def correct(self, at_once=()):
        """Post due - conceded - billed. What is posted for `at_once` goes on a credit note, and the rest waits."""
        for key, amount in self.owed().items():
            if key not in at_once:
                self.waiting[key] += amount - self.billed[key]
            self.billed[key] = amount

    def invoice(self, retailer, wanted=lambda key: True):
        keys = [key for key in self.waiting if whose(key) == retailer and wanted(key)]
        invoice = Invoice({key: self.waiting.pop(key) for key in keys}, dict(self.due), set(self.shown))
        self.shown |= {key: self.due[key] for key in keys if key in self.due}
        return invoice

    def credit(self, invoice, charge, amount, kind="overcharge"):
        """Also an upheld query, whose level is that of its line however long it was open."""
        self.credits.append(Credit(kind, frozenset([charge]), amount, invoice.levels[charge]))
        invoice.amounts[charge] -= amount
        self.correct(at_once=[charge])

    def shown_for(self, charges):
        return {charge: self.shown.get(charge, NIL) for charge in charges}

    def credit_group(self, invoice, charges, amount, kind="overcharge", shown=None):
        """For a query, `shown` is as it was when the query was raised."""
        level = sum(invoice.levels[c] for c in charges)
        self.credits.append(Credit(kind, frozenset(charges), amount, level, True, shown or self.shown_for(charges)))
        self.correct(at_once=[frozenset(charges)])

    def cancel(self, invoice):
        for charge in invoice.amounts.keys() & self.due.keys():
            if charge not in invoice.earlier:
                self.credits.append(Credit("cancelled", frozenset([charge])))
            elif (rise := invoice.amounts[charge]) > 0:  # money that it returned stays returned
                self.credit(invoice, charge, rise, "goodwill")
        self.correct(at_once=invoice.amounts)


def whose(key):
    return (min(key) if isinstance(key, frozenset) else key)[0][0]


class Market(Books):
    """The facts, and what they make due. A month's facts reach the books when it is run, and a job's at once."""

    def __init__(self, prices):
        super().__init__()
        self.retailer, self.band = defaultdict(dict), defaultdict(dict)  # supply point: {day: value}
        self.reads = defaultdict(dict)  # supply point: {day: what the meter showed as the day began}
        self.jobs = {}  # subject: its kind of survey, and its number of tests. Reopening one changes neither.
        self.first_prices = prices  # for a day's standing, a cubic metre in each band, each kind of survey, and a test
        self.corrections = []  # in the order published: the day that it takes effect, and the prices that it names
        self.submitted = {}  # job: its day
        self.counted = {}  # month or job: the prices that count for it

    def published(self, day):
        """Each price is the one named for the latest day so far. Of two for one day, the second holds."""
        prices = dict(self.first_prices)
        for first, named in sorted(self.corrections, key=lambda correction: correction[0]):
            prices |= named if first <= day else {}
        return prices

    def volume(self, point, wanted):
        total = Fraction()
        for (first, low), (stop, high) in pairwise(sorted(self.reads[point].items())):
            total += Fraction(high - low, (stop - first).days) * sum(first <= day < stop for day in wanted)
        return rounded(Decimal(total.numerator) / total.denominator, 4)

    def run(self, month):
        prices = self.counted.setdefault(month, self.published(month))
        self.due |= {charge: NIL for charge in self.due if charge[0][2] == month}
        for point in self.retailer:
            terms = {day: (self.retailer[point][day], self.band[point][day]) for day in days_of(month)}
            for (retailer, band), alike in groupby(terms, terms.get):
                subject, line = (retailer, point, month), list(alike)
                self.due[subject, "volume"] += rounded(self.volume(point, line) * prices[band], 2)
                self.due[subject, "standing"] += rounded(len(line) * prices["standing"], 2)
        self.correct()

    def job(self, subject, survey, tests):
        """Completed, corrected, or completed again."""
        prices = self.counted.setdefault(subject, self.published(self.submitted[subject]))
        self.jobs[subject] = (survey, tests)
        found = {(subject, "survey"): prices.get(survey, NIL), (subject, "test"): tests * prices["test"]}
        self.due |= {charge: amount for charge, amount in found.items() if amount or charge in self.due}
        self.correct()

    def accept(self):
        """The last correction counts, for all that was charged from its day."""
        dates = {each: self.submitted.get(each, each) for each in self.counted}
        self.counted |= {each: self.published(day) for each, day in dates.items() if day >= self.corrections[-1][0]}

    def rebill(self):
        self.accept()
        for each in self.counted:
            self.job(each, *self.jobs[each]) if each in self.jobs else self.run(each)
