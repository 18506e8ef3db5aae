"""What credits leave to be billed, worked out without the code that posts it.

This says the rule of `subjects` a second time on purpose. An audit that called that code would agree with its mistakes.
Only the naming of charges, and the reading of their rows, is shared.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from charges.billing.models import Concession, CreditKind, Explanation
from charges.billing.subjects import History
from charges.billing.subjects.history import Entry


@dataclass
class Figures:
    """One charge of a subject. `left` is what is due less what is conceded."""

    explanation: Explanation
    prices: list[Entry] = field(default_factory=list)
    credits: list[Concession] = field(default_factory=list)
    billed: int = 0
    held_back: int = 0
    left: int = 0

    def add(self, entry: Entry, explanation: Explanation) -> None:
        self.billed += entry.pence
        if not explanation.concedes_id:
            self.prices.append(entry)

    @property
    def due(self) -> int:
        return sum(each.pence for each in self.prices if each.stands)

    def due_on(self, invoice_id: int) -> int:
        return sum(each.pence for each in self.prices if each.stands and each.invoice_id <= invoice_id)

    def met_at(self, due: int) -> int:
        """How much of its overcharges a fall to `due` has met."""
        overcharges = (each for each in self.credits if each.kind == CreditKind.OVERCHARGE)
        return met_by_falls((self._level(each) - due, each.amount_pence) for each in overcharges)

    def _level(self, credit: Concession) -> int:
        replaced = {
            each.batch_id for each in self.prices if each.charge_id == credit.line.charge_id and not each.stands
        }
        if replaced:
            return sum(each.pence for each in self.prices if each.batch_id in replaced)
        return self.due_on(credit.line.invoice_id)


def between(pence: int, one_end: int, other_end: int) -> int:
    return sorted((pence, one_end, other_end))[1]


def met_by_falls(overcharges: Iterable[tuple[int, int]]) -> int:
    """Given each overcharge's fall since its invoice, and its amount. No part of a fall meets two of them."""
    met = 0
    for fall, amount in sorted(overcharges):
        met = max(met, min(fall, met + amount))
    return met


def figures_of(history: History) -> dict[int, Figures]:
    """By each charge's name."""
    charges: dict[int, Figures] = {}

    def charge_of(explanation_id: int) -> Figures:
        name = history.name_of(explanation_id)
        return charges.setdefault(name, Figures(history.explanations[name]))

    for entry in history.entries:
        charge_of(entry.explanation_id).add(entry, history.explanations[entry.explanation_id])
    for explanation_id, *_ in history.due_rows:
        charge_of(explanation_id).explanation = history.explanations[explanation_id]
    for explanation_id, pence in history.credited.items():
        charge_of(explanation_id).billed += pence
    for credit in history.concessions:
        charge_of(credit.line.explanation_id).credits.append(credit)
    for explanation_id, pence in history.held.items():
        charge_of(explanation_id).held_back += pence
    _work_out_what_is_left(list(charges.values()))
    for explanation_id, pence in history.held_fixed.items():
        charge_of(explanation_id).left -= pence
    return charges


def _work_out_what_is_left(charges: Sequence[Figures]) -> None:
    for charge in charges:
        charge.left = _left_by_credits(charge)
        if charge.held_back and not charge.explanation.is_waiver:
            charge.left = between(charge.left - charge.held_back, 0, charge.due)
    _limit_waivers(charges)


def _left_by_credits(charge: Figures) -> int:
    if any(each.kind == CreditKind.CANCELLED for each in charge.credits):
        return 0
    unmet = sum(each.amount_pence for each in charge.credits) - charge.met_at(charge.due)
    return max(charge.due - unmet, min(charge.due, 0))


def _limit_waivers(charges: Iterable[Figures]) -> None:
    """At each rate of VAT, waivers take off no more than is left. Deposits and payments to the retailer stand apart."""
    room: Counter[str] = Counter()
    waivers = defaultdict(list)
    for charge in charges:
        line = charge.explanation
        if line.is_waiver:
            waivers[line.vat].append(charge)
        elif not line.deposit and (line.ref or charge.due >= 0):
            room[line.vat] += charge.left
    for vat, some in waivers.items():
        for waiver in some:
            waiver.left = max(waiver.due, -max(room[vat], 0))
            room[vat] += waiver.left
