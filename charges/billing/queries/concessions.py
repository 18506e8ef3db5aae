"""What a credit would concede, charge by charge."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from django.db.models import Max

from charges.billing.models import ChargeBatch, Concession, CreditKind, CreditRequest, Dispute, Invoice, InvoiceLine
from charges.billing.queries.credits import creditable, creditable_pence, lines_of_price, refuse_void
from charges.billing.queries.lines import charges_of
from charges.billing.subjects import History, Subject, histories_of
from charges.billing.subjects.groups import changed_members
from portal.core.errors import RefusalError
from portal.core.money import format_pence

INSTEAD = "To give back more, credit the invoice that charged the rest, or correct what it was priced on."


class Part(NamedTuple):
    """A line of an invoice, or one supply point's part of a primary line."""

    line_id: int
    spid: str = ""


# Net pence, by a line's id or by a part.
Amounts = Mapping[int, int] | Mapping[Part, int]


class Target(NamedTuple):
    """A part, found. `line` is on the invoice that first carried it. A primary subject with no SPID is a group."""

    line: InvoiceLine
    subject: Subject
    pence: int

    @property
    def is_group(self) -> bool:
        return not (self.line.charge_id or self.subject.spid)


def as_parts(amounts: Amounts) -> dict[Part, int]:
    return {part if isinstance(part, Part) else Part(part): pence for part, pence in amounts.items()}


def amounts_of(request: CreditRequest) -> dict[Part, int] | None:
    """What it asks for, or None for all that is left of its invoice."""
    parts = ((key.partition(":"), pence) for key, pence in request.amounts.items())
    return {Part(int(line), spid): pence for (line, _, spid), pence in parts} or None


def part_queried(dispute: Dispute, net_pence: int | None = None) -> dict[Part, int]:
    """What upholding a query asks for: `net_pence`, or else all that is disputed."""
    pence = dispute.net_pence if net_pence is None else net_pence
    if not 0 < pence <= dispute.net_pence:
        raise RefusalError(f"Give an amount above zero and up to {format_pence(dispute.net_pence)}.", field="amount")
    return {Part(dispute.line_id, dispute.charge.spid if dispute.charge else ""): pence}


def kind_for(amounts: Amounts | None, kind: str = "") -> str:
    """Unless it is given, amounts are overcharges and a whole invoice is cancelled."""
    return kind or (CreditKind.CANCELLED if amounts is None else CreditKind.OVERCHARGE)


def last_invoice_id() -> int:
    return Invoice.objects.aggregate(last=Max("pk", default=0))["last"]


def concessions_for(
    invoice: Invoice, amounts: Amounts | None, kind: str, since_invoice_id: int
) -> list[tuple[Subject, Concession]]:
    """Unsaved concessions of `amounts`, or else of all that is left. It refuses more than is left on any line."""
    if invoice.is_credit_note:
        raise RefusalError("A credit note cannot be credited.")
    if kind not in CreditKind.values:
        raise RefusalError("Say whether it is an overcharge, goodwill or a cancellation.", field="kind")
    refuse_void(invoice)
    targets = _whole(invoice) if amounts is None else _chosen(invoice, as_parts(amounts))
    _refuse_part_cancellation(invoice, amounts, kind)
    agreed = cancelling(targets) if kind == CreditKind.CANCELLED else [(t, kind) for t in targets if t.pence > 0]
    if not any(target.pence > 0 for target, _ in agreed):
        raise RefusalError(f"There is nothing left to credit on {invoice.number}.")
    return [(target.subject, concession_of(target, its_kind, since_invoice_id)) for target, its_kind in agreed]


def concession_of(target: Target, kind: str, since_invoice_id: int) -> Concession:
    subject = target.subject
    return Concession(
        wholesaler_id=subject.wholesaler_id,
        retailer_id=subject.retailer_id,
        source=subject.source,
        subject=subject.name,
        spid=subject.spid,
        line=target.line,
        kind=kind,
        amount_pence=target.pence,
        last_invoice_id=since_invoice_id,
    )


def _whole(invoice: Invoice) -> list[Target]:
    charges = ("charge__batch", "charge__explanation", "original__charge__batch", "original__charge__explanation")
    lines = lines_of_price(invoice).select_related("explanation", "original__explanation", *charges)
    return targets_of((line, "", min(line.unconceded_pence, line.remaining_pence)) for line in lines)


def _chosen(invoice: Invoice, amounts: Mapping[Part, int]) -> list[Target]:
    lines = creditable(invoice).in_bulk({part.line_id for part in amounts})
    for part, pence in amounts.items():
        if not (line := lines.get(part.line_id)):
            raise RefusalError(f"There is nothing left to credit on that line. {INSTEAD}")
        if part.spid and not charges_of(line, part.spid).exists():
            raise RefusalError(f"Line {line.position} has no charge for {part.spid}.", field="spid")
        on_line = sum(each for other, each in amounts.items() if other.line_id == line.pk)
        for asked, spid in ((pence, part.spid), (on_line, "")):
            left = creditable_pence(line, spid)
            if not 0 < asked <= left:
                limit = f"{format_pence(left)} left to credit{spid and f' for {spid}'}, before VAT"
                raise RefusalError(f"Line {line.position} has {limit}. {INSTEAD}", field="amount")
    return targets_of((lines[part.line_id], part.spid, pence) for part, pence in sorted(amounts.items()))


def targets_of(parts: Iterable[tuple[InvoiceLine, str, int]]) -> list[Target]:
    """Finds the subject of each line, SPID and amount."""

    @cache
    def month_on(invoice_id: int, month: date) -> Subject:
        batch = ChargeBatch.objects.filter(invoice=invoice_id, month=month).earliest("pk")
        # One of the first release's offsets belongs to the month that it corrects.
        return Subject.of(batch.corrects or batch)._replace(starts_on=month)

    def subject_of(line: InvoiceLine, spid: str) -> Subject:
        if line.charge:
            return Subject.of(line.charge.batch, line.charge)
        return month_on(line.invoice_id, line.month)._replace(spid=spid)

    return [Target(line.first, subject_of(line.first, spid), pence) for line, spid, pence in parts]


def _changed_members(groups: Sequence[Target]) -> dict[Target, list[Subject]]:
    members: dict[int, list[Subject]] = {}
    for month in {each.subject for each in groups}:
        members |= changed_members(month, [each.line for each in groups if each.subject == month])
    return {each: members[each.line.pk] for each in groups}


def cancelling(targets: list[Target]) -> list[tuple[Target, str]]:
    """A charge that the invoice first billed is cancelled. A rise is conceded as goodwill, and a fall stands."""
    groups = _changed_members([each for each in targets if each.is_group])
    earlier = Concession.objects.filter(line__in=[each.line for each in groups], spid="", kind=CreditKind.CANCELLED)
    cancelled = set(earlier.values_list("line", flat=True))
    single = [each for each in targets if not each.is_group]
    histories = histories_of({*(each.subject for each in single), *(s for some in groups.values() for s in some)})
    agreed: list[tuple[Target, str]] = []
    for group, members in groups.items():
        corrected = [each for each in members if histories[each].was_billed_before(group.line)]
        rows = {each: histories[each].on_line(group.line) for each in corrected}
        single += [Target(group.line, each, sum(rows[each])) for each in corrected]
        if sum(map(len, rows.values())) < group.line.charge_count and group.line.pk not in cancelled:
            pence = group.pence - sum(map(sum, rows.values()))
            agreed.append((group._replace(pence=max(pence, 0)), CreditKind.CANCELLED))
    rises: dict[tuple[Subject, int], Target] = {}
    for target in sorted(single, key=lambda each: -each.pence):
        history = histories[target.subject]
        name = history.name_of(target.line.explanation_id)
        if history.was_billed_before(target.line):
            rises.setdefault((target.subject, name), target)
        elif history.due_by(name, target.line.invoice_id) >= 0 and not _is_cancelled(history, target.line):
            agreed.append((target._replace(pence=max(target.pence, 0)), CreditKind.CANCELLED))
    return [*agreed, *_goodwill(rises, histories)]


def _goodwill(
    rises: Mapping[tuple[Subject, int], Target], histories: Mapping[Subject, History]
) -> Iterator[tuple[Target, str]]:
    for (subject, name), target in rises.items():
        history, invoice_id = histories[subject], target.line.invoice_id
        rise = sum(each.pence for each in history.entries_of(name) if each.invoice_id == invoice_id)
        earlier = (each for each in history.concessions if each.line.invoice_id == invoice_id)
        rise -= sum(each.amount_pence for each in earlier if history.name_of(each.line.explanation_id) == name)
        if rise > 0:
            yield target._replace(pence=rise), CreditKind.GOODWILL


def _is_cancelled(history: History, line: InvoiceLine) -> bool:
    return any(each.line_id == line.pk and each.kind == CreditKind.CANCELLED for each in history.concessions)


def _refuse_part_cancellation(invoice: Invoice, amounts: Amounts | None, kind: str) -> None:
    """Cancelling gives back the whole charge, so somebody who types less has not asked for that."""
    parts = as_parts(amounts or {}) if kind == CreditKind.CANCELLED else {}
    lines = invoice.lines.in_bulk({part.line_id for part in parts})
    for (line_id, spid), pence in parts.items():
        if (line := lines.get(line_id)) and pence < (left := creditable_pence(line, spid)):
            raise RefusalError(
                f"Cancelling takes all {format_pence(left)} that is left{spid and f' for {spid}'} on line "
                f"{line.position}. Give that amount, or choose overcharge or goodwill to credit part of it.",
                field="kind",
            )
