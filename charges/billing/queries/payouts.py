"""What a credit would do, before it is given: what it pays back at once, and what goes on the next invoice."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from charges.billing.models import Concession, CreditKind, Invoice, InvoiceLine
from charges.billing.queries.concessions import Amounts, concessions_for, last_invoice_id
from charges.billing.queries.credits import CreditableLine, with_remaining, with_vat_back
from charges.billing.subjects import History, Subject, histories_of
from charges.billing.subjects.groups import group_sums
from charges.billing.subjects.rules import clamp
from charges.billing.vat import Sums, VatRate, total, with_vat
from portal.core.errors import RefusalError


class Payout(NamedTuple):
    """A line of the credit note. `pence` has the sign of the line that it comes off."""

    line: InvoiceLine
    spid: str
    pence: int


@dataclass(frozen=True)
class Credit:
    """`sums` are the credit note's totals, and `later` is what no line of this invoice has left to give back."""

    concessions: list[tuple[Subject, Concession]]
    payouts: list[Payout]
    sums: dict[VatRate, Sums]
    later: Sums
    # The part of what is agreed that falls in the charges have already met.
    met_pence: int

    @property
    def lines(self) -> list[tuple[InvoiceLine, int]]:
        return [(line, pence) for line, _, pence in self.payouts]

    @property
    def gross_pence(self) -> int:
        return total(self.sums.values()).gross_pence

    @property
    def given_pence(self) -> int:
        """All that it gives back, before VAT."""
        return total(self.sums.values()).net_pence + self.later.net_pence

    @property
    def agreed(self) -> Sums:
        return _total([(each.line, each.amount_pence) for _, each in self.concessions])


def work_out_credit(
    invoice: Invoice, amounts: Amounts | None, kind: str = CreditKind.OVERCHARGE, since_invoice_id: int | None = None
) -> Credit:
    """Of `amounts`, or else of all that is left. `since_invoice_id` was the newest document when it was raised."""
    concessions = concessions_for(invoice, amounts, kind, since_invoice_id or last_invoice_id())
    by_subject, by_month = defaultdict(list), defaultdict(list)
    for subject, concession in concessions:
        if concession.line.charge_id or subject.spid:
            by_subject[subject].append(concession)
        if not concession.line.charge_id:
            by_month[subject._replace(spid="")].append(concession)
    histories = histories_of(by_subject)
    lines = with_remaining(InvoiceLine.objects.filter(invoice=invoice.first_id)).select_related("explanation")
    if amounts is not None and not by_month:
        # An invoice of jobs may have a hundred thousand lines.
        lines = lines.filter(charge__in=[entry.charge_id for each in histories.values() for entry in each.entries])
    note = _Note(list(lines))
    for subject, history in histories.items():
        note.add_subject(subject, history, by_subject[subject])
    for month, proposed in by_month.items():
        note.add_groups(month, proposed)
    note.net_off()
    payouts = sorted(note.payouts, key=lambda each: (each.line.position, each.spid))
    sums = with_vat_back(invoice, ((line, pence) for line, _, pence in payouts))
    if total(sums.values()).gross_pence <= 0:
        later = [*note.later, *((line, pence) for line, _, pence in payouts)]
        return Credit(concessions, [], {}, _total(later), note.met_pence)
    return Credit(concessions, payouts, sums, _total(note.later), note.met_pence)


def whole_of(invoice: Invoice) -> dict[int, int]:
    """What cancelling the invoice would take off each of its lines."""
    taken: Counter[int] = Counter()
    with suppress(RefusalError):
        for line, pence in work_out_credit(invoice, None, CreditKind.CANCELLED).lines:
            taken[line.pk] += pence
    return dict(taken)


class _Note:
    """Shares what a credit gives back among the invoice's lines, none of which gives more than it charged."""

    def __init__(self, lines: Sequence[CreditableLine]) -> None:
        self.payouts: list[Payout] = []
        self.later: list[tuple[InvoiceLine, int]] = []
        self.met_pence = 0
        self._left = {line.pk: line.remaining_pence for line in lines}
        self._by_charge = {line.charge_id: line for line in lines}
        self._summarised = {(line.month, line.explanation_id): line for line in lines if not line.charge_id}

    def add_subject(self, subject: Subject, history: History, proposed: Sequence[Concession]) -> None:
        after, raised_on = history.with_concessions(proposed), {each.line_id for each in proposed}
        for name, before in history.sums.items():
            self.met_pence += after.sums[name].used_pence - before.used_pence
            if pence := before.to_post_pence - after.sums[name].to_post_pence:
                charged = self._lines_of(subject, history, name, proposed[0].line.invoice_id)
                for line in sorted(charged, key=lambda each: each.pk not in raised_on):
                    pence -= self._take(line, subject.spid, clamp(pence, *sorted((0, charged[line]))))
                self.later.append((next(iter(charged), proposed[0].line), pence))

    def add_groups(self, month: Subject, proposed: Sequence[Concession]) -> None:
        before = group_sums(month)
        for explanation, group in group_sums(month, proposed).items():
            pence = group.conceded_pence - (before[explanation].conceded_pence if explanation in before else 0)
            raised_on = (each for each in proposed if not each.spid and each.line.explanation_id == explanation)
            if credit := next(raised_on, None):
                self.met_pence += credit.amount_pence - pence if credit.kind == CreditKind.OVERCHARGE else 0
                pence -= self._take(credit.line, "", pence)
            self.later.append((group.line, pence))

    def net_off(self) -> None:
        """Holds back what the next invoice would only take again, as when a waiver on another invoice shrinks."""
        excess = -sum(pence for _, pence in self.later)
        rising = {line for line, pence in self.later if pence < 0}
        rates = {line.vat for line in rising}
        payouts = sorted(self.payouts, key=lambda each: (each.line not in rising, each.line.vat not in rates))
        self.payouts = []
        for line, spid, pence in payouts:
            if held := clamp(excess, 0, pence):
                excess -= held
                self.later.append((line, held))
            if pence != held:
                self.payouts.append(Payout(line, spid, pence - held))

    def _lines_of(self, subject: Subject, history: History, name: int, invoice_id: int) -> Mapping[InvoiceLine, int]:
        """What each of the invoice's lines charged for one charge."""
        charged: Counter[InvoiceLine] = Counter()
        for entry in history.entries_of(name):
            if entry.invoice_id == invoice_id:
                summarised = subject.starts_on and self._summarised.get((subject.starts_on, entry.explanation_id))
                charged[summarised or self._by_charge[entry.charge_id]] += entry.pence
        return charged

    def _take(self, line: InvoiceLine, spid: str, pence: int) -> int:
        if taken := clamp(pence, *sorted((0, self._left[line.pk]))):
            self._left[line.pk] -= taken
            self.payouts.append(Payout(line, spid, taken))
        return taken


def _total(amounts: Iterable[tuple[InvoiceLine, int]]) -> Sums:
    return total(with_vat((VatRate(line.vat, line.vat_percent), pence) for line, pence in amounts).values())
