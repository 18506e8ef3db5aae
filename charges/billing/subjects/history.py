"""All that the books hold about one subject, and its three sums."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, Self

from charges.billing.models import Charge, ChargeBatch, Concession, Explanation, InvoiceLine
from charges.billing.subjects import rules
from charges.billing.subjects.naming import name_charges

# A plain tuple, which is the cheapest thing to make by the million: the explanation's id, the SPID, the first and last
# days, the quantity, the days charged, the days in the year, and pence.
ChargeRow = tuple[int, str, date, date, Decimal, int | None, int | None, int]

# Stands for the id of a batch that is not yet posted, or of the invoice that one has yet to join.
LATER = sys.maxsize


class Entry(NamedTuple):
    """A row of the ledger. The first release corrected a job by reversing its batch: neither of those `stands`."""

    batch_id: int
    invoice_id: int
    stands: bool
    charge_id: int | None
    row: ChargeRow

    @property
    def explanation_id(self) -> int:
        return self.row[0]

    @property
    def pence(self) -> int:
        return self.row[-1]


class Explanations(dict[int, Explanation]):
    """By id. One that was not fetched with the rest is fetched when it is wanted."""

    def __missing__(self, pk: int) -> Explanation:
        return self.setdefault(pk, Explanation.objects.get(pk=pk))


@dataclass
class ChargeSums:
    """One charge of a subject. `billed_pence` counts what is posted and waits for the next invoice."""

    explanation: Explanation
    due_pence: int = 0
    conceded_pence: int = 0
    billed_pence: int = 0
    uninvoiced_pence: int = 0
    # The part of its overcharges that a fall has met.
    used_pence: int = 0

    @property
    def to_post_pence(self) -> int:
        return self.due_pence - self.conceded_pence - self.billed_pence


def differences(charged: Iterable[ChargeRow], due: Iterable[ChargeRow]) -> list[ChargeRow]:
    """A row for each change of quantity or amount. Days that are now split another way are reversed and recharged."""
    net: dict[tuple[int, str, date, date, int | None, int | None], tuple[Decimal, int]] = {}
    for sign, rows in ((-1, charged), (1, due)):
        for explanation, spid, first, last, quantity, days, days_in_year, pence in rows:
            key = (explanation, spid, first, last, days, days_in_year)
            net_quantity, net_pence = net.get(key, (Decimal(0), 0))
            net[key] = (net_quantity + sign * quantity, net_pence + sign * pence)
    return [(*key[:4], quantity, *key[4:], pence) for key, (quantity, pence) in net.items() if quantity or pence]


def keeping_unchanged(
    standing: Sequence[ChargeRow], due: Iterable[ChargeRow], explanations: Explanations
) -> list[ChargeRow]:
    """`due`, in which a line whose price stands keeps its row, though a newer tariff version now explains it."""

    def likeness(row: ChargeRow) -> tuple[object, ...]:
        line = explanations[row[0]]
        return line.ref, line.description, line.unit_price, line.vat, line.recurrence, *row[1:]

    rows = differences((), due)
    spare, kept = [row for row in standing if row not in rows], []
    for row in rows:
        same = None if row in standing else next((each for each in spare if likeness(each) == likeness(row)), None)
        if same:
            spare.remove(same)
        kept.append(same or row)
    return kept


@dataclass(frozen=True)
class History:
    """A charge is known by its name, which is the id of its first explanation."""

    is_primary: bool
    explanations: Explanations
    # Oldest first.
    batches: list[ChargeBatch] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    concessions: list[Concession] = field(default_factory=list)
    # By explanation: the net of credit notes' lines, and the two parts of the discrepancies that are held back.
    credited: Counter[int] = field(default_factory=Counter)
    held: Counter[int] = field(default_factory=Counter)
    held_fixed: Counter[int] = field(default_factory=Counter)

    def with_rows(self, rows: Iterable[ChargeRow]) -> Self:
        """The history as it would be with these rows posted."""
        return replace(self, entries=[*self.entries, *(Entry(LATER, LATER, True, None, row) for row in rows)])

    def with_concessions(self, concessions: Iterable[Concession]) -> Self:
        return replace(self, concessions=[*self.concessions, *concessions])

    @property
    def first_batch(self) -> ChargeBatch:
        """The batch that a correction corrects."""
        standing = {entry.batch_id for entry in self.entries if entry.stands}
        return next((batch for batch in self.batches if batch.pk in standing), self.batches[-1])

    @property
    def due_rows(self) -> list[ChargeRow]:
        """The price as it stands, with every correction netted off."""
        return differences((), (entry.row for entry in self._prices if entry.stands))

    @property
    def due_charges(self) -> list[Charge]:
        """The same as unsaved charges, to show."""
        names = ("spid", "starts_on", "ends_on", "quantity", "days", "days_in_year", "amount_pence")
        return [
            Charge(explanation=self.explanations[explanation], **dict(zip(names, rest, strict=True)))
            for explanation, *rest in self.due_rows
        ]

    def name_of(self, explanation_id: int) -> int:
        priced = self.explanations[explanation_id].concedes_id or explanation_id
        return self._names.get(priced, priced)

    def entries_of(self, name: int) -> list[Entry]:
        return [entry for entry in self.entries if self.name_of(entry.explanation_id) == name]

    def on_line(self, line: InvoiceLine) -> list[int]:
        """The pence of each of its rows that a primary line adds up."""
        rows = (each for each in self.entries if each.invoice_id == line.invoice_id)
        return [each.pence for each in rows if each.explanation_id == line.explanation_id]

    def was_billed_before(self, line: InvoiceLine) -> bool:
        """Whether the line only corrected its charge, which an earlier invoice had billed."""
        entries = self.entries_of(self.name_of(line.explanation_id))
        return any(each.stands and each.invoice_id < line.invoice_id for each in entries)

    def due_by(self, name: int, invoice_id: int) -> int:
        """What was due for a charge, as far as the documents up to this one said."""
        invoiced = (each for each in self._prices if each.stands and each.invoice_id <= invoice_id)
        return sum(each.pence for each in invoiced if self.name_of(each.explanation_id) == name)

    def credits_on(self, name: int) -> list[rules.Agreed]:
        return [
            rules.Agreed(each.kind, each.amount_pence, self._level(name, each))
            for each in self.concessions
            if self.name_of(each.line.explanation_id) == name
        ]

    @cached_property
    def sums(self) -> dict[int, ChargeSums]:
        """By each charge's name."""
        sums: dict[int, ChargeSums] = {}
        for entry in self.entries:
            explanation, name = self.explanations[entry.explanation_id], self.name_of(entry.explanation_id)
            charge = sums.setdefault(name, ChargeSums(self.explanations[name]))
            charge.billed_pence += entry.pence
            charge.uninvoiced_pence += entry.pence if entry.invoice_id == LATER else 0
            charge.due_pence += entry.pence if entry.stands and not explanation.concedes_id else 0
        for explanation_id, *_ in self.due_rows:
            sums[self.name_of(explanation_id)].explanation = self.explanations[explanation_id]
        for name, pence in self._by_name(self.credited).items():
            sums[name].billed_pence += pence
        for name, charge in sums.items():
            credits = self.credits_on(name)
            charge.conceded_pence = rules.conceded(charge.due_pence, credits)
            charge.used_pence = rules.used_up(charge.due_pence, credits)
        for name, pence in self._by_name(self.held).items():
            low, high = sorted((0, sums[name].due_pence))
            sums[name].conceded_pence = rules.clamp(sums[name].conceded_pence + pence, low, high)
        _shrink_waivers(list(sums.values()))
        for name, pence in self._by_name(self.held_fixed).items():
            sums[name].conceded_pence += pence
        return sums

    @cached_property
    def _prices(self) -> list[Entry]:
        return [entry for entry in self.entries if not self.explanations[entry.explanation_id].concedes_id]

    @cached_property
    def _names(self) -> dict[int, int]:
        prices = ([self.explanations[pk] for pk in ids] for ids in self._lines_after_each_posting())
        return name_charges(prices, is_primary=self.is_primary)

    def _lines_after_each_posting(self) -> Iterator[list[int]]:
        standing: list[ChargeRow] = []
        for (_, stands), entries in groupby(self._prices, lambda entry: (entry.batch_id, entry.stands)):
            rows = [entry.row for entry in entries]
            if stands:
                rows = standing = differences((), [*standing, *rows])
            yield list(dict.fromkeys(explanation_id for explanation_id, *_ in rows))

    def _level(self, name: int, concession: Concession) -> int:
        raised_on = next((each for each in self.entries if each.charge_id == concession.line.charge_id), None)
        if raised_on and not raised_on.stands:
            return sum(each.pence for each in self.entries_of(name) if each.batch_id == raised_on.batch_id)
        return self.due_by(name, concession.line.invoice_id)

    def _by_name(self, by_explanation: Mapping[int, int]) -> dict[int, int]:
        totals: dict[int, int] = defaultdict(int)
        for explanation_id, pence in by_explanation.items():
            totals[self.name_of(explanation_id)] += pence
        return totals


def _shrink_waivers(charges: Sequence[ChargeSums]) -> None:
    """A waiver comes off what credits have left at its rate of VAT. It never takes a deposit, or becomes a payment."""
    left: Counter[str] = Counter()
    for charge in charges:
        line = charge.explanation
        is_payment = charge.due_pence < 0 and not line.ref
        if not (line.deposit or is_payment):
            left[line.vat] += charge.due_pence - charge.conceded_pence
    for waiver in (charge for charge in charges if charge.explanation.is_waiver):
        taken = rules.clamp(left[waiver.explanation.vat], 0, -waiver.due_pence)
        left[waiver.explanation.vat] -= taken
        waiver.conceded_pence = waiver.due_pence + taken
