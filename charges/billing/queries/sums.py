"""Subjects' three sums as a page or the API shows them, with the documents and credits behind them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.db.models import Q

from charges.billing.models import Concession, CreditKind, CreditRequest, Invoice, InvoiceLine
from charges.billing.queries.reissues import as_they_stand
from charges.billing.subjects import ChargeSums, History, Subject, histories_of
from charges.billing.subjects.groups import group_credits
from charges.billing.subjects.history import LATER
from portal.accounts.models import Retailer


class Billed(NamedTuple):
    """What one invoice or credit note billed for a subject, before VAT."""

    document: Invoice
    pence: int


class AgreedCredit(NamedTuple):
    request: CreditRequest
    kind: str
    pence: int


@dataclass(frozen=True)
class SubjectSums:
    """`documents` and what is not yet invoiced add up to what is billed.

    `group_credits` were given on a line that it shares, and name no supply point. They are in none of its sums,
    unless they cancel the line: its charges then show as conceded in full, and no document shows its share of that.
    """

    subject: Subject
    retailer: Retailer
    charges: list[ChargeSums]
    documents: list[Billed]
    credits: list[AgreedCredit]
    group_credits: list[AgreedCredit]

    @property
    def due_pence(self) -> int:
        return sum(charge.due_pence for charge in self.charges)

    @property
    def conceded_pence(self) -> int:
        return sum(charge.conceded_pence for charge in self.charges)

    @property
    def billed_pence(self) -> int:
        return sum(charge.billed_pence for charge in self.charges)

    @property
    def used_pence(self) -> int:
        return sum(charge.used_pence for charge in self.charges)

    @property
    def uninvoiced_pence(self) -> int:
        return sum(charge.uninvoiced_pence for charge in self.charges)


def sums_of(subjects: Iterable[Subject]) -> list[SubjectSums]:
    """In the order given, and in a fixed number of queries. The caller chooses subjects that its user may see."""
    histories = histories_of(subjects)
    billed, groups = _billed_by_document(histories), _group_credits_on(histories)
    documents = as_they_stand({pk for each in billed.values() for pk in each})
    concessions = [*groups.values(), *(history.concessions for history in histories.values())]
    requests = credits_by_id({each.request_id for some in concessions for each in some})
    retailers = Retailer.objects.in_bulk({subject.retailer_id for subject in histories})
    return [
        SubjectSums(
            subject,
            retailers[subject.retailer_id],
            _charges(history, groups[subject]),
            [Billed(documents[pk], pence) for pk, pence in sorted(billed[subject].items())],
            _agreed(history.concessions, requests),
            _agreed(groups[subject], requests),
        )
        for subject, history in histories.items()
    ]


def credits_by_id(ids: Collection[int]) -> dict[int, CreditRequest]:
    return CreditRequest.objects.select_related("credit_note").defer("amounts", "replacement").in_bulk(ids)


def _charges(history: History, on_its_lines: Iterable[Concession]) -> list[ChargeSums]:
    """A cancelled line covers each charge that it first billed, though the ledger gives that back as one sum."""
    cancelled = {
        history.name_of(each.line.explanation_id)
        for each in on_its_lines
        if each.kind == CreditKind.CANCELLED and not history.was_billed_before(each.line)
    }
    return [
        replace(charge, conceded_pence=charge.due_pence, billed_pence=0, uninvoiced_pence=0)
        if name in cancelled
        else charge
        for name, charge in history.sums.items()
    ]


def _billed_by_document(histories: Mapping[Subject, History]) -> dict[Subject, Counter[int]]:
    billed: dict[Subject, Counter[int]] = defaultdict(Counter)
    by_charge, by_point = {}, {}
    for subject, history in histories.items():
        for entry in (each for each in history.entries if each.invoice_id != LATER):
            billed[subject][entry.invoice_id] += entry.pence
            if history.is_primary:
                by_point[entry.invoice_id, subject.starts_on, subject.spid] = subject
            else:
                by_charge[entry.charge_id] = subject
    named = Q(credits__invoice__in={key[0] for key in by_point}, spid__in={key[2] for key in by_point})
    lines = InvoiceLine.objects.filter(Q(credits__charge__in=by_charge) | named).order_by()
    for note, pence, charge, invoice, month, spid in lines.values_list(
        "invoice", "net_pence", "credits__charge", "credits__invoice", "month", "spid"
    ):
        if credited := by_charge.get(charge) or by_point.get((invoice, month, spid)):
            billed[credited][note] += pence
    return billed


def _group_credits_on(histories: Mapping[Subject, History]) -> dict[Subject, list[Concession]]:
    members = defaultdict(set)
    for subject, history in histories.items():
        for entry in history.entries if history.is_primary else ():
            members[entry.invoice_id, subject.starts_on, entry.explanation_id].add(subject)
    found: dict[Subject, list[Concession]] = defaultdict(list)
    for credit in group_credits().filter(line__invoice__in={key[0] for key in members}).select_related("line"):
        for subject in members[credit.line.invoice_id, credit.line.month, credit.line.explanation_id]:
            found[subject].append(credit)
    return found


def _agreed(concessions: Sequence[Concession], requests: Mapping[int, CreditRequest]) -> list[AgreedCredit]:
    agreed: Counter[tuple[int, str]] = Counter()
    for each in concessions:
        agreed[each.request_id, each.kind] += each.amount_pence
    return [AgreedCredit(requests[pk], kind, pence) for (pk, kind), pence in agreed.items()]
